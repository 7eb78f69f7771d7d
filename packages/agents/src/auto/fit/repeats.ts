import { PointIndex, sumOf } from '#core';
import { type Pool, type Round } from '../history/round.js';
import { segmentAt, type Segment } from '../model/segments.js';

/** Rewards from one point that came close together, and so differ by noise alone. */
export interface Repeat {
  readonly mean: number;
  readonly squares: number;
  readonly freedom: number;
}

/** Pools of one point count as repeats within this many rounds. */
const CLOSE = 4;
/** Older repeats are kept in bins of their means' size: this many for each doubling, and this many doublings down. */
const BINS = { perDoubling: 4, doublings: 10 };

export function repeatsIn(rounds: readonly Round[], segments: readonly Segment[]): Repeat[] {
  const repeats: Repeat[] = [];
  const index = new PointIndex();
  const latest: { pool: Pool; at: number; segment: Segment }[] = [];
  rounds.forEach((round, at) => {
    const segment = segmentAt(segments, round.step);
    for (const pool of round.pools) {
      const place = index.add(pool.point);
      const last = latest[place];
      if (pool.count > 1) repeats.push({ mean: pool.mean, squares: pool.squares, freedom: pool.count - 1 });
      else if (last?.pool.count === 1 && last.segment === segment && at - last.at <= CLOSE)
        repeats.push({
          mean: (last.pool.mean + pool.mean) / 2,
          squares: (last.pool.mean - pool.mean) ** 2 / 2,
          freedom: 1,
        });
      latest[place] = { pool, at, segment };
    }
  });
  return repeats;
}

/** The same scatter in bounded room. Unlike that of merged rounds, it owes nothing to any model of the level. */
export function binned(repeats: readonly Repeat[]): Repeat[] {
  const least = repeats.reduce((most, { mean }) => Math.max(most, Math.abs(mean)), 1e-200) / 2 ** BINS.doublings;
  const bins = new Map<number, Repeat[]>();
  for (const repeat of repeats) {
    const bin = Math.sign(repeat.mean) * Math.round(BINS.perDoubling * Math.log2(1 + Math.abs(repeat.mean) / least));
    if (!bins.get(bin)?.push(repeat)) bins.set(bin, [repeat]);
  }
  return [...bins.values()].map((some) => {
    const freedom = sumOf(some, (one) => one.freedom);
    return {
      mean: sumOf(some, (one) => one.freedom * one.mean) / freedom,
      squares: sumOf(some, (one) => one.squares),
      freedom,
    };
  });
}
