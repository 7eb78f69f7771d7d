import { numberField, studentStretch, withDefault, withRule, type Point, type Random } from '#core';

/** The noise on rewards. */
export interface NoiseOptions {
  /** g ≥ 0: the standard deviation of Gaussian noise, or the scale of Student's t. Default 0.05. */
  readonly noise?: number;
  /** If given (≥ 1), the noise is Student's t with this many degrees of freedom. */
  readonly degreesOfFreedom?: number;
}

export const NOISE_FIELDS = {
  noise: withDefault(
    numberField("the noise's standard deviation, or its scale if it is Student's t", { min: 0 }),
    0.05,
  ),
  degreesOfFreedom: withRule(numberField("makes the noise Student's t", { min: 1 }), 'normal noise'),
};

/** Draws a reward with a given mean at a point. */
export type RewardRule = (mean: number, random: Random, point: Point) => number;

export function noiseOf({ noise = 0, degreesOfFreedom }: NoiseOptions): RewardRule {
  if (degreesOfFreedom === undefined) return (mean, random) => mean + noise * random.normal();
  return (mean, random) => mean + noise * random.normal() * studentStretch(random, degreesOfFreedom);
}
