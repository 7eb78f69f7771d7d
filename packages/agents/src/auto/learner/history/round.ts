// Rewards that come close together share one level, and are learned at once. So a step costs least where noise is highest.
import { samePoint, type Point } from '#core';
import { absorb, notePair, type Pool } from './pool.js';

export interface Round {
  /** One for each point. */
  readonly pools: Pool[];
  count: number;
  /** The last reward at each of the last few points. */
  latest: { point: Point; reward: number; step: number }[];
}

/** Rewards at one point make a pair if at most this many steps lie between them. */
const PAIRED = 8;

/** Adds a pool of one reward. */
export function addTo(round: Round, pool: Pool, step: number): void {
  const [{ pools, latest }, { point, mean: reward }] = [round, pool];
  const last = latest.findIndex((one) => samePoint(one.point, point));
  if (last >= 0 && step - latest[last].step <= PAIRED) notePair(pool, latest[last].reward);
  const slot = last >= 0 ? last : latest.findIndex((one) => step - one.step > PAIRED);
  latest[slot < 0 ? latest.length : slot] = { point, reward, step };
  const at = pools.findIndex((one) => samePoint(one.point, point));
  if (at < 0) pools.push(pool);
  else absorb(pools[at], pool);
  round.count++;
}
