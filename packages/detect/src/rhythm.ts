import { ticksOf, type Clock } from './row-clock.js';

/** Quarters, working days, weeks and months, and a day or a week at the usual rates of logging. */
const PERIODS = [4, 5, 6, 7, 12, 24, 48, 52, 96, 144, 168, 288, 1440];
const HOUR = 3_600_000;
const MOST_PHASES = 168;
const MOST_RHYTHMS = 3;
const LEAST_CYCLES = 2.5;
/** In standard deviations of the variance that the phases' means explain by chance. */
const CLEAR = 3;
/** A week's phases also hold a day's, so the shorter goes first if it has this share of the longer's score. */
const NEARLY = 0.75;

export interface Cycle {
  readonly name: string;
  readonly positions: Float64Array;
  readonly length: number;
}

/** What repeats in a series. */
export interface Rhythm {
  /** For each row. They average to about 0. */
  readonly effects: Float64Array;
  /** The length of each cycle, in words. */
  readonly names: string[];
  /** The means that were fitted. */
  readonly phases: number;
  /** The longest cycle. */
  readonly longest: Cycle | undefined;
}

function cyclesOf(clock: Clock): Cycle[] {
  const { times, isCalendar, period } = clock;
  const ticks = ticksOf(clock);
  const spanOf = (positions: Float64Array): number => positions[positions.length - 1] - positions[0];
  const counted = (length: number): Cycle => ({ name: `${length} rows`, positions: ticks, length });
  if (period !== undefined) return period > 0 && spanOf(ticks) + 1 >= 2 * period ? [counted(period)] : [];
  const dated = isCalendar ? Object.entries({ 'a day': 24 * HOUR, 'a week': 168 * HOUR }) : [];
  // Where rows come at uneven times, the time's own unit is likelier to be the hour or the day than their usual gap is.
  const isUneven = !ticks.every(Number.isInteger);
  const timed =
    isUneven && !isCalendar
      ? [...PERIODS, 60, 3600, 86_400].map((length): [string, number] => [`${length} units of time`, length])
      : [];
  const byRows = isUneven && isCalendar ? [] : PERIODS.map(counted);
  return [...[...dated, ...timed].map(([name, length]) => ({ name, positions: times, length })), ...byRows].filter(
    ({ positions, length }) => {
      const cycles = spanOf(positions) / length;
      return cycles >= LEAST_CYCLES && cycles < times.length / 2;
    },
  );
}

/** Each value less the mean of the one cycle around it, which leaves no level and no trend. NaN near the ends. */
function localParts(values: Float64Array, { positions, length }: Cycle, parts: Float64Array): void {
  const [first, last] = [positions[0], positions[positions.length - 1]];
  for (let i = 0, from = 0, to = 0, sum = 0; i < values.length; i++) {
    const [low, high] = [positions[i] - length / 2, positions[i] + length / 2];
    while (to < values.length && positions[to] < high) sum += values[to++];
    while (positions[from] < low) sum -= values[from++];
    parts[i] = low < first || high > last ? NaN : values[i] - sum / (to - from);
  }
}

/** The number of phases into which a cycle is cut, and each row's. */
export function phasesOf({ positions, length }: Cycle): { size: number; phaseOf: (row: number) => number } {
  const perCycle = (positions.length * length) / (positions[positions.length - 1] - positions[0]);
  const size = length <= MOST_PHASES ? length : length === 24 * HOUR ? (perCycle > 90 ? 96 : 24) : MOST_PHASES;
  const phaseOf = (row: number): number => {
    const offset = positions[row] - positions[0];
    return Math.floor(((offset - length * Math.floor(offset / length)) * size) / length);
  };
  return { size, phaseOf };
}

/** The mean of each phase, and how far what those explain lies above chance. */
function profileOf(
  values: Float64Array,
  cycle: Cycle,
  parts: Float64Array,
): { score: number; phases: number; effectAt: (row: number) => number } {
  const { size, phaseOf } = phasesOf(cycle);
  localParts(values, cycle, parts);
  const [counts, means] = [new Float64Array(size), new Float64Array(size)];
  let [rows, total] = [0, 0];
  for (let i = 0; i < parts.length; i++) {
    if (Number.isNaN(parts[i])) continue;
    const phase = phaseOf(i);
    means[phase] += (parts[i] - means[phase]) / ++counts[phase];
    rows++;
    total += parts[i];
  }
  let [squares, products, previous] = [0, 0, 0];
  for (let i = 0; i < parts.length; i++) {
    const residual = Number.isNaN(parts[i]) ? 0 : parts[i] - means[phaseOf(i)];
    squares += residual * residual;
    products += residual * previous;
    previous = residual;
  }
  const phases = counts.filter(Boolean).length;
  const explained = means.reduce((sum, mean, phase) => sum + counts[phase] * (mean - total / rows) ** 2, 0);
  const ratio = explained / (phases - 1) / (squares / (rows - phases));
  // Lasting noise makes neighbouring phases alike, so that they count for fewer.
  const lasting = (products / squares || 0) ** 2;
  const independent = 1 + ((phases - 2) * (1 - lasting)) / (1 + lasting);
  const freedom = (independent * (rows - phases)) / phases;
  const score = Math.log(ratio) / Math.sqrt(2 / independent + 2 / freedom);
  return {
    score: score > 0 ? score : 0,
    phases,
    effectAt: (row) => (counts[phaseOf(row)] > 0 ? means[phaseOf(row)] - total / rows : 0),
  };
}

/** Takes out the clearest cycle and looks again, so that a day and a week are both found. */
export function rhythmOf(values: Float64Array, clock: Clock): Rhythm {
  const [rest, parts] = [values.slice(), new Float64Array(values.length)];
  const found: Cycle[] = [];
  let fitted = 0;
  let cycles = cyclesOf(clock);
  while (cycles.length > 0 && found.length < MOST_RHYTHMS) {
    const profiles = cycles.map((cycle) => ({ cycle, ...profileOf(rest, cycle, parts) }));
    const best = profiles.reduce((a, b) => (b.score > 1.01 * a.score ? b : a));
    const dividesBest = ({ positions, length }: Cycle): boolean =>
      positions === best.cycle.positions && best.cycle.length % length === 0;
    const { cycle, score, phases, effectAt } =
      profiles.find((one) => dividesBest(one.cycle) && one.score > Math.max(NEARLY * best.score, CLEAR)) ?? best;
    if (score < CLEAR && clock.period === undefined) break;
    for (let i = 0; i < rest.length; i++) rest[i] -= effectAt(i);
    found.push(cycle);
    fitted += phases;
    cycles = cycles.filter((other) => other !== cycle);
  }
  const shareOf = ({ positions, length }: Cycle): number => length / (positions[positions.length - 1] - positions[0]);
  return {
    effects: rest.map((value, i) => values[i] - value),
    names: found.map(({ name }) => name),
    phases: fitted,
    longest: found.toSorted((a, b) => shareOf(b) - shareOf(a))[0],
  };
}
