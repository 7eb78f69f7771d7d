import { poolOf } from '../dist/auto/history/round.js';

/** A round of one reward. */
export function roundOf(step, point, reward, time = null) {
  return { step, clock: step, span: 0, time, timeVariance: 0, pools: [poolOf(point, reward)], extreme: false };
}
