import { presentSegment } from '../model/hypothesis.js';
import type { Tracker } from '../model/tracker.js';

/** A surprising reward that a tracker has just taken. */
export interface Suspect {
  readonly reward: number;
  readonly outlying: boolean;
  readonly probed: boolean;
  /** The mean that is now expected at its point, and at the best point. */
  readonly own: number;
  top(): number;
}

/** The most plays that one high outlier is followed up for. */
const MOST_CHECKS = 32;
/** Above this kurtosis, a change that is at most this many steps old is checked by this many plays. */
const LONG_TAIL = { kurtosis: 4, steps: 12, plays: 8 };

/**
 * How often to play a point again after a surprise. One more reward tells an outlier from a change, unless the noise
 * is loud and long-tailed. A high outlier may be the first of some rare rewards, and is followed up for as many plays
 * as it has paid for.
 */
export function checksOf(tracker: Tracker, { reward, outlying, probed, own, top }: Suspect): number {
  const isFresh = tracker.time - presentSegment(tracker.leader).start < LONG_TAIL.steps;
  if (isFresh && tracker.isLoud && tracker.kurtosis > LONG_TAIL.kurtosis) return LONG_TAIL.plays;
  if (!outlying) return 0;
  const best = top();
  const isAside = tracker.leader.surprises.some(({ time, aside }) => aside && time === tracker.time);
  return reward > best && isAside && best > own
    ? Math.min(Math.ceil((reward - best) / (best - own)), MOST_CHECKS)
    : Number(probed);
}
