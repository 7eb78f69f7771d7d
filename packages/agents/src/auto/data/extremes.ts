import { keyOf, sumOf, type Pool } from './pool.js';

/** The rewards that the models can take. Beyond these, one value would swamp all the others. */
export interface Limits {
  /** The least reward at a point that has had none before. */
  readonly floorWhereNew: number;
  readonly floor: number;
  readonly ceiling: number;
  /** The least ordinary reward, and the range of them all. */
  readonly low: number;
  readonly range: number;
}

export const NO_LIMITS: Limits = {
  floorWhereNew: -Infinity,
  floor: -Infinity,
  ceiling: Infinity,
  low: -Infinity,
  range: 0,
};

/** A gap is extreme at this many times the range of the other rewards. */
const FAR = 100;
/** A few very poor points need a smaller gap: it costs little to model them no better than as "avoid". */
const FAR_FOR_FEW = 4;

/** A bound on the range of the rewards in the first few of some pools, for each number of them. */
function ranges(descending: readonly Pool[]): number[] {
  let scatter = 0;
  return descending.map(({ mean, squares }) => {
    scatter = Math.max(scatter, Math.sqrt(squares));
    return descending[0].mean - mean + 2 * scatter;
  });
}

/** How many of the highest pools are single rewards far above all below them. */
function countGlitches(descending: readonly Pool[]): number {
  const [top, ...rest] = descending;
  if (rest.length < 2 || top.count > 1) return 0;
  const range = ranges(rest)[rest.length - 1];
  return range > 0 && top.mean - rest[0].mean > FAR * range ? 1 + countGlitches(rest) : 0;
}

/** Whether poor rewards recur at points that then recover. They are part of those points' means. */
function areNoise(above: readonly Pool[], below: readonly Pool[]): boolean {
  const latest = new Map<number | string, number>();
  for (const { point, time } of above) latest.set(keyOf(point), Math.max(time, latest.get(keyOf(point)) ?? 0));
  return sumOf(below, ({ point, time, count }) => ((latest.get(keyOf(point)) ?? -1) > time ? count : 0)) > 1;
}

/** How many pools lie above the first chasm. */
function countOrdinary(descending: readonly Pool[]): number {
  const range = ranges(descending);
  for (let above = Math.max(2, descending.length >> 2); above < descending.length; above++) {
    const shareBelow = 1 - above / descending.length;
    const far = FAR_FOR_FEW * (FAR / FAR_FOR_FEW) ** Math.min(4 * shareBelow, 1);
    const { mean, squares } = descending[above];
    const gap =
      descending[above - 1].mean -
      mean -
      Math.sqrt(squares) * Number(mean + Math.sqrt(squares) > descending[above - 1].mean);
    if (
      range[above - 1] > 0 &&
      gap > far * range[above - 1] &&
      !areNoise(descending.slice(0, above), descending.slice(above))
    )
      return above;
  }
  return descending.length;
}

/** Marks afresh the pools that are extreme: lone glitches above the rest, and penalties far below it. */
export function screened(history: readonly Pool[]): { history: Pool[]; limits: Limits } {
  const descending = history.toSorted((a, b) => b.mean - a.mean);
  const plausible = descending.slice(countGlitches(descending));
  const ordinary = plausible.slice(0, countOrdinary(plausible));
  const [high, low] = [ordinary[0].mean, ordinary[ordinary.length - 1].mean];
  const range = ranges(ordinary)[ordinary.length - 1];
  const near = ordinary.length < 16 ? FAR : FAR_FOR_FEW;
  return {
    history: history.map((pool) => {
      const extreme = pool.mean > high || pool.mean < low;
      return extreme === pool.extreme ? pool : { ...pool, extreme };
    }),
    limits:
      range > 0
        ? { floorWhereNew: low - near * range, floor: low - FAR * range, ceiling: high + FAR * range, low, range }
        : NO_LIMITS,
  };
}
