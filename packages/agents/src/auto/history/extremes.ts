import { PointIndex, sumOf } from '#core';
import type { Pool, Round } from './round.js';

/** The rewards that the model can take. Beyond these, one value would swamp all the others. */
export interface Limits {
  /** The least reward at a point that has had none before. */
  readonly floorWhereNew: number;
  readonly floor: number;
  readonly ceiling: number;
  /** The range of the ordinary rewards. */
  readonly range: number;
}

export const NO_LIMITS: Limits = { floorWhereNew: -Infinity, floor: -Infinity, ceiling: Infinity, range: 0 };

/** A gap is extreme at this many times the range of the other rewards. */
const FAR = 100;
/** A few very poor points need a smaller gap: it costs little to model them no better than as "avoid". */
const FAR_FOR_FEW = 4;
/** n rewards lie within a share s of a gap with a chance of about s^(n − 1), and that chance must be below this. */
const BY_CHANCE = 1e-4;
/** With fewer pools, the range is too unsure for that. */
const FEW_POOLS = 16;

interface PoolInRound {
  readonly pool: Pool;
  readonly round: Round;
}

/** A bound on the range of the rewards in the first few entries, for each number of them. */
function ranges(descending: readonly PoolInRound[]): number[] {
  let scatter = 0;
  return descending.map(({ pool: { mean, squares } }) => {
    scatter = Math.max(scatter, Math.sqrt(squares));
    return descending[0].pool.mean - mean + 2 * scatter;
  });
}

/** How many of the highest are single rewards far above all below them. */
function countGlitches(descending: readonly PoolInRound[]): number {
  const [{ pool }, ...rest] = descending;
  if (rest.length < 2 || pool.count > 1) return 0;
  const range = ranges(rest)[rest.length - 1];
  return range > 0 && pool.mean - rest[0].pool.mean > FAR * range ? 1 + countGlitches(rest) : 0;
}

/** Whether poor rewards recur at points that then recover. They are part of those points' means. */
function areNoise(above: readonly PoolInRound[], below: readonly PoolInRound[]): boolean {
  const [index, latest] = [new PointIndex(), [] as number[]];
  for (const { pool, round } of above) {
    const place = index.add(pool.point);
    latest[place] = Math.max(round.step, latest[place] ?? 0);
  }
  return sumOf(below, ({ pool, round }) => (latest[index.indexOf(pool.point)] > round.step ? pool.count : 0)) > 1;
}

/** How many lie above the first chasm. */
function countOrdinary(descending: readonly PoolInRound[], nearest: number): number {
  const range = ranges(descending);
  for (let above = Math.max(2, descending.length >> 2); above < descending.length; above++) {
    const shareBelow = 1 - above / descending.length;
    const far = Math.max(nearest * (FAR / nearest) ** Math.min(4 * shareBelow, 1), BY_CHANCE ** (-1 / (above - 1)));
    const { mean, squares } = descending[above].pool;
    const edge = descending[above - 1].pool.mean;
    const gap = edge - mean - Math.sqrt(squares) * Number(mean + Math.sqrt(squares) > edge);
    if (
      range[above - 1] > 0 &&
      gap > far * range[above - 1] &&
      !areNoise(descending.slice(0, above), descending.slice(above))
    )
      return above;
  }
  return descending.length;
}

/**
 * Marks afresh the rounds that are extreme: lone glitches above the rest, and penalties far below it.
 *
 * @param judged - Rounds from this step on were taken by a model that could have set them aside, and are left in.
 */
export function screened(history: readonly Round[], judged: number): { history: Round[]; limits: Limits } {
  const descending = history
    .flatMap((round) => round.pools.map((pool) => ({ pool, round })))
    .sort((a, b) => b.pool.mean - a.pool.mean);
  // Negative rewards, such as times, have ratios that a logarithm tames.
  const nearest = descending[0].pool.most < 0 ? FAR : FAR_FOR_FEW;
  const plausible = descending.slice(countGlitches(descending));
  const within = new Set(plausible.slice(0, countOrdinary(plausible, nearest)).map(({ round }) => round));
  const isExtreme = (round: Round): boolean => !within.has(round) && (round.extreme || round.step < judged);
  const kept = descending.filter(({ round }) => !isExtreme(round));
  const [high, low] = [kept[0].pool.mean, kept[kept.length - 1].pool.mean];
  const range = ranges(kept)[kept.length - 1];
  const near = kept.length < FEW_POOLS ? FAR : nearest;
  return {
    history: history.map((round) =>
      isExtreme(round) === round.extreme ? round : { ...round, extreme: !round.extreme },
    ),
    limits:
      range > 0
        ? { floorWhereNew: low - near * range, floor: low - FAR * range, ceiling: high + FAR * range, range }
        : NO_LIMITS,
  };
}
