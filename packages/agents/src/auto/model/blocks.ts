import type { Point, Space } from '#core';
import { byTime, groupBy, pooledByPoint, type Pool } from '../data/pool.js';
import { MANY_AXES } from './axes.js';
import { recentRegimes, segmentAt, type Segment } from './segments.js';
import { crowding } from './units.js';

/** The ordinary rewards, and what the leading hypothesis makes of them. */
export interface Data {
  readonly space: Space;
  readonly pools: readonly Pool[];
  readonly segments: readonly Segment[];
  readonly kurtosis: number;
  /** Whether the model is the one that acts, and so is worth a closer fit. */
  readonly acting: boolean;
}

// The likelihood costs the cube of a block's samples.
const MOST_IN_BLOCK = 100;
const MOST_IN_ALL = 250;
/** A drifting model sees this many of the newest pools one by one, and as many older ones. */
const TIMED = 48;
const LANDMARKS = 48;

export type Metric = (a: Point, b: Point) => number;

/** The pools that tell most: those of many rewards, and those with few neighbours. */
function thinned(pools: Pool[], count: number, metric: Metric): Pool[] {
  if (pools.length <= count) return pools.sort(byTime);
  const crowds = crowding(pools, metric);
  return pools
    .map((pool, i) => ({ pool, worth: pool.count / crowds[i] }))
    .sort((a, b) => b.worth - a.worth || b.pool.time - a.pool.time)
    .slice(0, count)
    .map(({ pool }) => pool)
    .sort(byTime);
}

/** One block for each recent function, with one pool for each point. */
export function steadyBlocks({ pools, segments, space }: Data, metric: Metric): Pool[][] {
  const byRegime = groupBy(pools, ({ time }) => segmentAt(segments, time).regime);
  const blocks: Pool[][] = [];
  for (const regime of recentRegimes(segments)) {
    const byShift = groupBy(byRegime.get(regime) ?? [], ({ time }) => segmentAt(segments, time).shifts);
    const block = [...byShift.values()].flatMap(pooledByPoint);
    if (block.length > 0 && blocks.flat().length < MOST_IN_ALL)
      blocks.push(thinned(block, space.dimension < MANY_AXES ? MOST_IN_BLOCK : 1.6 * MOST_IN_BLOCK, metric));
  }
  return blocks;
}

/** The newest pools with landmarks from before them, and then some earlier stretches whole. */
export function driftingBlocks({ pools, acting }: Data, metric: Metric): Pool[][] {
  const latest = [...groupBy(pools.slice(0, -TIMED), ({ point }) => point.join()).values()].map(
    (group) => group[group.length - 1],
  );
  const blocks = [[...thinned(latest, LANDMARKS, metric), ...pools.slice(-TIMED)]];
  for (let end = pools.length - TIMED; acting && end > 2 * TIMED && blocks.length < 4; end -= 2 * TIMED)
    blocks.push(pools.slice(end - 2 * TIMED, end));
  return blocks;
}
