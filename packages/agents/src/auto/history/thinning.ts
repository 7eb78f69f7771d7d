import type { Point, Space } from '#core';
import { joined, largestFirst, type Pool } from './round.js';

/** The most different points kept in one round. */
const MOST_POINTS = 128;
/** When there are too many points, those at least this correlated are joined: the closest first. */
const NEAR = [0.9999, 0.999, 0.99, 0.95, 0.8];

type Correlation = (a: Point, b: Point) => number;

/** Joining at the centre of mass is exact where the function is linear. A list has no points in between. */
function between(space: Space, heavy: Pool, light: Pool): Point {
  if (space.kind === 'finite') return heavy.point;
  const share = light.count / (heavy.count + light.count);
  return space.nearest(heavy.point.map((value, axis) => value + share * (light.point[axis] - value)));
}

function joinNear(pools: readonly Pool[], least: number, space: Space, correlation: Correlation): Pool[] {
  const kept: Pool[] = [];
  let surplus = pools.length - MOST_POINTS;
  for (const pool of pools.toSorted(largestFirst).reverse()) {
    const near = surplus > 0 ? kept.findIndex(({ point }) => correlation(point, pool.point) >= least) : -1;
    if (near < 0) kept.push(pool);
    else {
      const [heavy, light] = [pool, kept[near]].sort(largestFirst);
      kept[near] = joined(heavy, light, between(space, heavy, light));
      surplus--;
    }
  }
  return kept;
}

/** The largest, the best, and an even sample of the others, so that the level of the rest is not forgotten. */
export function bestAndSample(pools: readonly Pool[], count: number): Pool[] {
  if (pools.length <= count) return [...pools];
  const heavy = new Set(pools.toSorted(largestFirst).slice(0, count >> 3));
  const ranked = pools.filter((pool) => !heavy.has(pool)).sort((a, b) => b.mean - a.mean);
  const rest = ranked.splice(count >> 2);
  const wanted = count - heavy.size - ranked.length;
  const sample = Array.from({ length: wanted }, (_, i) => rest[Math.floor(((i + 0.5) * rest.length) / wanted)]);
  return [...heavy, ...ranked, ...sample];
}

/** Bounds the points of one round. */
export function thinned(pools: readonly Pool[], space: Space, correlation: Correlation | undefined): readonly Pool[] {
  if (pools.length <= MOST_POINTS) return pools;
  for (const least of NEAR)
    if (correlation && pools.length > MOST_POINTS) pools = joinNear(pools, least, space, correlation);
  return bestAndSample(pools, MOST_POINTS).sort(largestFirst);
}
