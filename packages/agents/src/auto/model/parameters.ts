import type { Structure } from '#core';
import type { Dispersion } from './dispersion.js';
import type { Scaled } from './likelihood.js';

/** What moves between changes. Sizes are standard deviations, and 0 leaves a term out. Rates are for a step. */
export interface Motion {
  /** The level's Ornstein–Uhlenbeck process. */
  readonly wander: number;
  readonly wanderRate: number;
  /** The level's slope for a step, which turns at the same rate. */
  readonly trend: number;
  /** The level's cycles of the day and the week. */
  readonly cycle: number;
  /** The drifting part of the function, which is such a process too. */
  readonly drift: number;
  readonly driftRate: number;
}

export const STILL: Motion = { wander: 0, wanderRate: 0, trend: 0, cycle: 0, drift: 0, driftRate: 0 };

/** What has been learned of the kind of world. Sizes are in the units of the likelihood's latent value. */
export interface Parameters {
  readonly likelihood: Scaled;
  /** The kernel, with the logarithms of its size, its lengthscales and the noise. */
  readonly structure: Structure;
  readonly logs: readonly number[];
  readonly dispersion: Dispersion;
  /** The noise's standard deviation as close repeats show it, if there are any. It owes nothing to a model of motion. */
  readonly repeatNoise?: number;
  readonly motion: Motion;
  /** The prior mean and standard deviation of the first level. */
  readonly centre: number;
  readonly level: number;
  /** The standard deviation of a new function's constant part. */
  readonly offset: number;
}
