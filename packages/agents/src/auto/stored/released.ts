// What is read of `auto`'s state as earlier formats have it: agent snapshots 1 and 2, and tuner snapshot 1.
import { widthsOf, type Point, type Space, type Structure } from '#core';
import type { FeasibilityState, Suspect } from '../choice/feasibility.js';
import type { ExplorationState } from '../choice/forced-exploration.js';
import type { NewArmsState } from '../choice/new-arms.js';
import type { Dispersion } from '../model/dispersion.js';

/** Rewards from one point. `time` is the step of the last, and `span` the steps since the first. */
export interface ReleasedPool {
  readonly point: Point;
  readonly time: number;
  readonly span: number;
  readonly count: number;
  readonly mean: number;
  readonly squares: number;
  readonly least: number;
  readonly most: number;
  readonly extreme: boolean;
}

export interface ReleasedSegment {
  readonly start: number;
  readonly kind: 'replacement' | 'shift' | 'return';
  readonly regime: number;
  readonly shifts: number;
  readonly counts: Readonly<Record<ReleasedSegment['kind'], number>>;
}

export interface ReleasedParameters {
  /** The latent value t is centre + spread · u, and the mean is pivot + (e^(slope · (t − pivot)) − 1)/slope. */
  readonly centre: number;
  readonly spread: number;
  readonly link: { readonly slope: number; readonly pivot: number };
  readonly structure: Structure;
  /** The function's size, the noise, the lengthscale, the odds of detail; the drift's size and rate; the level's; the axes. */
  readonly logs: readonly number[];
  readonly level: number;
  readonly noise: Dispersion;
}

/** One of two models, of which the second drifts. An account names its segments and surprises by their indices. */
export interface ReleasedTracker {
  readonly parameters: ReleasedParameters;
  readonly born: number;
  readonly settled: number;
  readonly pivots: readonly Point[];
  readonly segments: readonly ReleasedSegment[];
  readonly surprises: readonly { time: number; gap: number; size: number; aside: boolean }[];
  readonly accounts: readonly { segments: number[]; surprises: number[]; weight: number }[];
}

/** A tuner's search of a table: for each combination, the mean logarithm of its rewards' size. */
export interface ReleasedSearch {
  readonly sign: number | null;
  readonly past: readonly ReleasedSearch['finds'][];
  readonly finds: readonly { point: Point; mean: number; count: number }[];
  /** How far the latest repeats lay from their means. */
  readonly gaps: number[];
}

export interface Format2 {
  readonly learner: {
    readonly history: { points: Point[]; whole: number[]; real: Float64Array };
    readonly open: { pool: ReleasedPool } | null;
    readonly time: number;
    /** The drifting model acted if they are above 0. */
    readonly odds: number;
    readonly reports: { until: number; last: ReleasedSegment | null };
    readonly steady: ReleasedTracker | null;
    readonly drifting: ReleasedTracker | null;
  };
  readonly patrol?: ExplorationState;
  readonly newArms?: NewArmsState;
  readonly silences?: { actions: number; longest: number | null; bans: Pick<Suspect, 'point' | 'strikes' | 'until'>[] };
  readonly failures?: Omit<FeasibilityState, 'suspects'> & {
    suspects: (Omit<Suspect, 'odds'> & { evidence: number })[];
  };
  readonly search?: ReleasedSearch;
}

interface Tracker1 {
  readonly parameters: { centre: number; spread: number; logs: number[] };
  readonly beam: {
    stories: readonly {
      events: readonly { time: number; kind: 'outlier' | 'shift' | 'replacement' }[];
      weight: number;
    }[];
  };
}

export interface Format1 {
  /** Single rewards, with each point in units of its axes' widths. */
  readonly history: readonly { point: Point; reward: number; time: number }[];
  readonly time: number;
  readonly odds: number;
  readonly reportedAt: number;
  /** The steady model and the drifting one. */
  readonly trackers: readonly (Tracker1 | null)[];
}

/** For each pool, `whole` has its point, time, span and count, and `real` its mean and, of several rewards, the rest. */
export function poolsIn({ points, whole, real }: Format2['learner']['history']): ReleasedPool[] {
  let read = 0;
  return Array.from({ length: whole.length / 4 }, (_, i) => {
    const [index, time, span, signed] = whole.slice(4 * i, 4 * i + 4);
    const count = Math.abs(signed);
    const [mean, squares = 0, least = mean, most = mean] = real.subarray(read, (read += count > 1 ? 4 : 1));
    return { point: points[index], time, span, count, mean, squares, least, most, extreme: signed < 0 };
  });
}

/** In format 1: a function's constant part beside its own size, and the size of an outlier in deviations. */
const FORMAT_1 = { level: 0.6, outlier: 4.5 };

function trackerIn(stored: Tracker1, drifts: boolean, { history }: Format1, structure: Structure): ReleasedTracker {
  const { centre, spread, logs } = stored.parameters;
  const born = history[0].time;
  const counts = { replacement: 0, shift: 0, return: 0 };
  const segments: ReleasedSegment[] = [{ start: born, kind: 'replacement', regime: born, shifts: 0, counts }];
  const surprises: ReleasedTracker['surprises'][number][] = [];
  const accounts = stored.beam.stories.map(({ events, weight }) => {
    const account = { segments: [0], surprises: [] as number[], weight };
    for (const { time, kind } of events) {
      const last = segments[account.segments[account.segments.length - 1]];
      const outlier = kind === 'outlier' && history.find((entry) => entry.time === time);
      if (outlier) {
        // The forecast was not stored, and the ordinary reward before it from that point stands in.
        const isUsual = (entry: typeof outlier): boolean =>
          entry.time < time &&
          String(entry.point) === String(outlier.point) &&
          !account.surprises.some((index) => surprises[index].time === entry.time);
        const gap = outlier.reward - (history.findLast(isUsual)?.reward ?? centre);
        account.surprises.push(
          surprises.push({ time, gap, size: (gap < 0 ? -1 : 1) * FORMAT_1.outlier, aside: true }) - 1,
        );
      } else if (kind !== 'outlier' && time > last.start) {
        const [regime, shifts] = kind === 'shift' ? [last.regime, last.shifts + 1] : [time, 0];
        const segment = {
          start: time,
          kind,
          regime,
          shifts,
          counts: { ...last.counts, [kind]: last.counts[kind] + 1 },
        };
        account.segments.push(segments.push(segment) - 1);
      }
    }
    return account;
  });
  const level = FORMAT_1.level * Math.hypot(Math.exp(logs[0]), drifts ? Math.exp(logs[4]) : 0);
  const parameters = {
    centre,
    spread,
    logs,
    level,
    structure,
    noise: { places: [], shrinkage: 1 },
    link: { slope: 0, pivot: 0 },
  };
  return { parameters, born, settled: 0, pivots: [], segments, surprises, accounts };
}

/** The same rewards, parameters and hypotheses in format 2. */
export function fromFormat1(space: Space, structure: Structure, state: Format1): Format2 {
  const { history: entries, time, odds, reportedAt, trackers } = state;
  const widths = widthsOf(space);
  const history = {
    points: entries.map(({ point }) =>
      space.nearest(point.map((share, axis) => space.low[axis] + share * widths[axis])),
    ),
    whole: entries.flatMap((entry, i) => [i, entry.time, 0, 1]),
    real: Float64Array.from(entries, ({ reward }) => reward),
  };
  const [steady = null, drifting = null] = trackers.map(
    (stored, i) => stored && trackerIn(stored, i === 1, state, structure),
  );
  return { learner: { history, open: null, time, odds, reports: { until: reportedAt, last: null }, steady, drifting } };
}
