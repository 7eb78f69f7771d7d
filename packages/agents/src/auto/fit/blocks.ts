import { sumOf, type Point, type Work } from '#core';
import type { Pool, Round } from '../history/round.js';
import type { RewardModel } from '../model/reward-model.js';
import { recentRegimes, segmentAt, type Segment } from '../model/segments.js';
import { mergedAll } from './merging.js';

/** All that one function has paid at one point. */
export interface PointTotal {
  readonly pool: Pool;
  readonly epoch: number;
  /** How many of its block's totals lie near it, itself included. */
  readonly crowd: number;
}

export type Metric = (a: Point, b: Point) => number;

/** The evidence costs the cube of a block's size. */
const MOST_IN_ALL = 200;

function withCrowds(totals: readonly Omit<PointTotal, 'crowd'>[], metric: Metric): PointTotal[] {
  const crowds = totals.map(() => 1);
  for (let i = 0; i < totals.length; i++) {
    for (let j = 0; j < i; j++) {
      const root = 1 / (1 + 4 * metric(totals[i].pool.point, totals[j].pool.point));
      crowds[i] += root * root;
      crowds[j] += root * root;
    }
  }
  return totals.map(({ pool, epoch }, i) => ({ pool, epoch, crowd: crowds[i] }));
}

/** One block for each recent function, the present one first, with the level's moves taken out. */
export function* blocksOf(
  rounds: readonly Round[],
  segments: readonly Segment[],
  model: RewardModel | undefined,
  metric: Metric,
  most: number,
): Work<PointTotal[][]> {
  const blocks: PointTotal[][] = [];
  const placed = rounds.map((round) => ({ round, segment: segmentAt(segments, round.step) }));
  for (const regime of recentRegimes(segments)) {
    if (sumOf(blocks, ({ length }) => length) >= MOST_IN_ALL) break;
    const own = placed.filter(({ segment }) => segment.regime === regime);
    const totals = [...new Set(own.map(({ segment }) => segment.epoch))].flatMap((epoch) => {
      const some = own.filter(({ segment }) => segment.epoch === epoch).map(({ round }) => round);
      const { pools } = mergedAll(model, some, ({ step }) => segmentAt(segments, step).counts.jump);
      return pools.map((pool) => ({ pool, epoch }));
    });
    if (totals.length === 0) continue;
    let block = withCrowds(totals.slice(-2 * most), metric);
    // Those that tell most have many rewards and few neighbours.
    const worth = ({ pool, crowd }: PointTotal): number => pool.count / crowd;
    if (block.length > most)
      block = withCrowds(
        block
          .reverse()
          .sort((a, b) => worth(b) - worth(a))
          .slice(0, most),
        metric,
      );
    blocks.push(block.sort((a, b) => a.epoch - b.epoch));
    yield 4 * own.length + 0.03 * block.length ** 2;
  }
  return blocks;
}
