import { logGamma } from './log-gamma.js';
import type { Random } from './random.js';

/** Gamma(shape, 1), by Marsaglia and Tsang's method. */
export function gammaDraw(random: Random, shape: number): number {
  if (shape < 1) return gammaDraw(random, shape + 1) * (1 - random()) ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const z = random.normal();
    const v = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(1 - random()) < (z * z) / 2 + d - d * v + d * Math.log(v)) return d * v;
  }
}

/** √(ν / χ²_ν): multiplying a normal number or vector by it gives Student's t with ν degrees of freedom. */
export function studentStretch(random: Random, degreesOfFreedom: number): number {
  return Math.sqrt(degreesOfFreedom / (2 * gammaDraw(random, degreesOfFreedom / 2)));
}

/** Beta(a, b). */
export function betaDraw(random: Random, a: number, b: number): number {
  const first = gammaDraw(random, a);
  return first / (first + gammaDraw(random, b));
}

/** A lognormal number of mean 1, whose logarithm has this standard deviation. */
export function lognormalDraw(random: Random, sigma: number): number {
  return Math.exp(sigma * (random.normal() - sigma / 2));
}

/** Poisson(mean) from one uniform number, by taking away the chances of the counts from the mode outwards. */
export function poissonDraw(random: Random, mean: number): number {
  const mode = Math.floor(mean);
  const peak = mode === 0 ? Math.exp(-mean) : Math.exp(mode * Math.log(mean) - mean - logGamma(mode + 1));
  let left = random() - peak;
  for (let gap = 1, above = peak, below = peak; left >= 0 && above > 1e-18; gap++) {
    if ((left -= above *= mean / (mode + gap)) < 0) return mode + gap;
    if (gap <= mode && (left -= below *= (mode - gap + 1) / mean) < 0) return mode - gap;
  }
  return mode;
}
