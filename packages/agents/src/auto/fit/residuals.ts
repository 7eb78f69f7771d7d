import type { Work } from '#core';
import type { Round } from '../history/round.js';
import type { Scatter } from '../model/dispersion.js';
import { replayed } from '../model/hypothesis.js';
import type { RewardModel } from '../model/reward-model.js';
import type { Segment } from '../model/segments.js';

/** A place is seldom played while the noise is less than this share of its forecast's variance. */
const SELDOM = 0.7;

/**
 * What lone rewards at places that are seldom played say of the noise there, in the model's latent units. Such a place
 * has no repeats, and its noise would pass for fine detail or for a change.
 */
export function* residualScatters(
  model: RewardModel,
  rounds: readonly Round[],
  segments: readonly Segment[],
): Work<Scatter[]> {
  const scatters: Scatter[] = [];
  yield* replayed(
    model,
    [{ segments, surprises: [], weight: 1 }],
    rounds,
    0,
    ({ reading, belief }, { point, count }) => {
      const share = reading.noise / (belief.variance + reading.noise);
      if (count === 1 && share < SELDOM)
        scatters.push({ point, freedom: share, squares: share * reading.noise * reading.deviance });
    },
  );
  return scatters;
}
