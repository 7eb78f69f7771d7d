import type { Point, Space } from '#core';
import { byTime, groupBy, joined, pooledByPoint, type Pool } from './pool.js';

/** What decides which pools may be joined. */
export interface Pooling {
  readonly space: Space;
  /** How many of the newest pools stay as they are. */
  readonly recent: number;
  /** Equal for pools that come from one function, whichever hypothesis holds. */
  label(pool: Pool): string;
  correlation(a: Point, b: Point): number;
}

/** The most different points kept for one function, and the most older pools in all. */
const MOST_POINTS = 128;
const MOST_POOLS = 512;
/** When there are too many points, those at least this correlated are joined: the closest first. */
const NEAR = [0.9999, 0.999, 0.99, 0.95, 0.8];

/** Joining at the centre of mass is exact where the function is linear. A list has no points in between. */
function between(space: Space, heavy: Pool, light: Pool): Point {
  if (space.kind === 'finite') return heavy.point;
  const share = light.count / (heavy.count + light.count);
  return space.nearest(heavy.point.map((value, axis) => value + share * (light.point[axis] - value)));
}

function joinNear(pools: readonly Pool[], least: number, { space, correlation }: Pooling): Pool[] {
  const kept: Pool[] = [];
  let surplus = pools.length - MOST_POINTS;
  for (const pool of pools.toSorted((a, b) => a.count - b.count)) {
    const near = surplus > 0 ? kept.findIndex(({ point }) => correlation(point, pool.point) >= least) : -1;
    if (near < 0) kept.push(pool);
    else {
      const [light, heavy] = [kept[near], pool].sort((a, b) => a.count - b.count);
      kept[near] = joined(heavy, light, between(space, heavy, light));
      surplus--;
    }
  }
  return kept;
}

/** The better half, and an even sample of the others, so that the level of the rest is not forgotten. */
export function bestAndSample(pools: readonly Pool[], count: number): Pool[] {
  if (pools.length <= count) return [...pools];
  const heavy = new Set(pools.toSorted((a, b) => b.count - a.count).slice(0, count >> 3));
  const ranked = pools.filter((pool) => !heavy.has(pool)).sort((a, b) => b.mean - a.mean);
  const rest = ranked.splice(count >> 2);
  const wanted = count - heavy.size - ranked.length;
  const sample = Array.from({ length: wanted }, (_, i) => rest[Math.floor(((i + 0.5) * rest.length) / wanted)]);
  return [...heavy, ...ranked, ...sample];
}

function bounded(group: readonly Pool[], pooling: Pooling): Pool[] {
  let pools = pooledByPoint(group);
  for (const least of NEAR) if (pools.length > MOST_POINTS) pools = joinNear(pools, least, pooling);
  return bestAndSample(pools, MOST_POINTS);
}

/** Bounds a history. Older rewards from one point and function lose only their order, so learning never stops. */
export function compacted(history: readonly Pool[], pooling: Pooling): Pool[] {
  const groups = groupBy(history.slice(0, -pooling.recent), (pool) => `${pool.extreme} ${pooling.label(pool)}`);
  let older = [...groups.values()].flatMap((group) => bounded(group, pooling));
  if (older.length > MOST_POOLS) {
    const now = history[history.length - 1].time;
    const worth = ({ count, time }: Pool): number => Math.sqrt(count) / (now - time);
    older = older.sort((a, b) => worth(b) - worth(a)).slice(0, MOST_POOLS);
  }
  return [...older.sort(byTime), ...history.slice(-pooling.recent)];
}
