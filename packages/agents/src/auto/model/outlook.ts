import type { Prediction } from '#core';
import type { Place } from './reward-model.js';
import { SURPRISING } from './surprises.js';
import type { Tracker } from './tracker.js';

/** A round closes once it would shrink a variance by this share, or has `most` + `perNoise` · noiseRatio rewards. */
export const ROUND = { information: 0.15, most: 8, perNoise: 0.5 };

/** What is expected of one reward at a place. It holds until the tracker takes its next round. */
export class Outlook {
  /** How many such rewards it takes to fill a round. */
  readonly roundLength: number;
  /** The noise's standard deviation, with the link and without it. */
  readonly deviations: number[];
  private readonly latent: Prediction;
  private readonly reward: Prediction;

  constructor(
    private readonly tracker: Tracker,
    readonly place: Place,
  ) {
    const { model, leader, last } = tracker;
    const { likelihood } = model;
    const { mean, variance } = (this.latent = model.forecast(
      leader.filter,
      place,
      tracker.occasionAt(last.clock + last.span / 2 + 1),
    ));
    const noise = model.noiseAt(place) * likelihood.relativeNoiseAt(mean);
    this.reward = likelihood.inRewardUnits({ mean, variance: variance + noise });
    const linked = Math.sqrt(likelihood.inRewardUnits({ mean, variance: noise }).variance);
    this.deviations = [linked, Math.sqrt(model.noiseAt(place)) * likelihood.scaled.unit];
    this.roundLength = Math.min(ROUND.information / (variance / noise), ROUND.most + ROUND.perNoise * model.noiseRatio);
  }

  /** How far a reward lies from the forecast, in standard deviations, if that is surprising. Otherwise 0. */
  surpriseOf(reward: number): number {
    const { mean, variance } = this.reward;
    const { model } = this.tracker;
    const { likelihood } = model;
    // Near a gamma's edge a small gap can be a large surprise.
    const isNearEdge = reward / mean < 0.1 && likelihood.scaled.power === 2 && likelihood.rate > 0;
    if ((reward - mean) ** 2 < SURPRISING ** 2 * variance && !isNearEdge) return 0;
    const size = Math.sqrt(likelihood.read(reward, model.noiseAt(this.place), this.latent).deviance);
    return size < SURPRISING ? 0 : Math.sign(reward - mean) * size;
  }
}
