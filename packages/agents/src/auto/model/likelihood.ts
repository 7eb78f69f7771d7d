import { clamp, type Prediction } from '#core';
import type { Pool } from '../history/round.js';

/** The kind of a reward: the edges that its mean cannot pass, and how its variance goes with the distance from them. */
export interface Family {
  /** Either may be infinite. With none it is normal, with one Poisson or gamma, and with both Bernoulli. */
  readonly low: number;
  readonly high: number;
  /** 1 for Poisson and Bernoulli, 2 for gamma. */
  readonly power: 1 | 2;
}

/** A family with units for its latent value u: at u = 0 the mean is `pivot`, and grows by `unit` for each unit of u. */
export interface Scaled extends Family {
  readonly pivot: number;
  readonly unit: number;
}

export const NORMAL: Family = { low: -Infinity, high: Infinity, power: 2 };

/** What an observation means to a normal belief about u, in Laplace's approximation. */
export interface Linearised {
  /** The most probable u. */
  readonly mode: number;
  /** The value and the variance of a normal observation that would move the belief as much. */
  readonly value: number;
  readonly noise: number;
  /** −2 ln of the observation's likelihood at the mode and of the mode's prior, without their constants. */
  readonly deviance: number;
}

/** A reward at or beyond an edge counts as this share of the pivot's distance from it, where it needs a latent value. */
const LEAST_STRETCH = 0.01;
const MOST_EXPONENT = 60;

/** Half the Poisson deviance of y from m. */
const poisson = (y: number, m: number): number => (y > 0 ? y * Math.log(y / m) : 0) - y + m;

/**
 * A generalised linear model's link and variance function. With a and b the mean's distances from the two edges, each
 * as a share of the pivot's: d mean/du = unit · a · b, and a reward's variance goes with (a · b)^power. So the link is
 * the identity, a logarithm or a logit. The quasi-likelihood's score is linear in the reward, and so it aims at the
 * mean whatever the noise's shape.
 */
export class Likelihood {
  private readonly alpha: number;
  private readonly beta: number;
  /** The logarithms, or logits, in one unit of u. 0 for the identity. */
  readonly rate: number;

  constructor(readonly scaled: Scaled) {
    const { low, high, pivot, unit } = scaled;
    this.alpha = unit / (pivot - low);
    this.beta = unit / (high - pivot);
    this.rate = this.alpha + this.beta;
  }

  private above(mean: number): number {
    const { low, pivot } = this.scaled;
    return this.alpha > 0 ? Math.max((mean - low) / (pivot - low), 0) : 1;
  }

  private below(mean: number): number {
    const { high, pivot } = this.scaled;
    return this.beta > 0 ? Math.max((high - mean) / (high - pivot), 0) : 1;
  }

  /** The mean whose a ÷ b is this. */
  private meanOfRatio(a: number, b: number): number {
    const { alpha, beta, rate, scaled } = this;
    const sum = alpha * b + beta * a;
    return alpha > 0
      ? scaled.low + ((scaled.pivot - scaled.low) * rate * a) / sum
      : scaled.high - ((scaled.high - scaled.pivot) * rate * b) / sum;
  }

  private ratioAt(latent: number): number {
    return Math.exp(clamp(this.rate * latent, -MOST_EXPONENT, MOST_EXPONENT));
  }

  meanAt(latent: number): number {
    return this.rate === 0 ? this.scaled.pivot + this.scaled.unit * latent : this.meanOfRatio(this.ratioAt(latent), 1);
  }

  latentOf(mean: number): number {
    if (this.rate === 0) return (mean - this.scaled.pivot) / this.scaled.unit;
    return Math.log((this.above(mean) || LEAST_STRETCH) / (this.below(mean) || LEAST_STRETCH)) / this.rate;
  }

  /** a · b */
  stretchAt(latent: number): number {
    if (this.rate === 0) return 1;
    const ratio = this.ratioAt(latent);
    return ratio * (this.rate / (this.alpha + this.beta * ratio)) ** 2;
  }

  /** The noise variance of u for one reward, as a multiple of that at the pivot. */
  relativeNoiseAt(latent: number): number {
    return this.scaled.power === 1 ? 1 / this.stretchAt(latent) : 1;
  }

  /** The variance of a reward with this mean, as a multiple of that at the pivot. */
  varianceOf(mean: number): number {
    return (this.above(mean) * this.below(mean)) ** this.scaled.power;
  }

  /** By how many logarithms a unit of u below this value costs more than one above it. It is above 0 for times. */
  cautionAt(latent: number): number {
    if (this.beta === 0) return 0;
    const ratio = this.beta * this.ratioAt(latent);
    return Math.max((this.rate * (ratio - this.alpha)) / (ratio + this.alpha), 0);
  }

  admits(reward: number): boolean {
    return reward >= this.scaled.low && reward <= this.scaled.high;
  }

  /** A belief about u as one about the mean reward, by the delta method. */
  inRewardUnits({ mean, variance }: Prediction): Prediction {
    return { mean: this.meanAt(mean), variance: (this.scaled.unit * this.stretchAt(mean)) ** 2 * variance };
  }

  /**
   * Finds the mode by Newton's method, which the concave posterior allows.
   *
   * @param noise - The variance of the observed mean's u, if its true value were 0.
   */
  read(observed: number, noise: number, { mean, variance }: Prediction): Linearised {
    const { alpha, beta, rate } = this;
    const latent = this.latentOf(observed);
    if (rate === 0) {
      const gap = latent - mean;
      const total = variance + noise;
      return { mode: latent - (gap * noise) / total, value: latent, noise, deviance: (gap * gap) / total };
    }
    const isGamma = this.scaled.power === 2;
    const [a, b] = [this.above(observed), this.below(observed)];
    const own = isGamma ? noise : noise / (a * b);
    let mode = mean + ((latent - mean) * variance) / (variance + own);
    let score = 0;
    let curvature = 1;
    for (let round = 0; round < 40; round++) {
      if (isGamma) {
        curvature = Math.exp(clamp((alpha - beta) * (latent - mode), -MOST_EXPONENT, MOST_EXPONENT));
        score = (curvature - 1) / (alpha - beta);
      } else {
        const ratio = this.ratioAt(mode);
        const share = rate / (alpha + beta * ratio);
        curvature = ratio * share * share;
        score = (share * (a - b * ratio)) / rate;
      }
      const step = (variance * score - noise * (mode - mean)) / (variance * curvature + noise);
      if (Math.abs(step) * rate < 1e-6 && (round > 0 || step === 0)) break;
      mode += clamp(step, -1.5 / rate, 1.5 / rate);
    }
    const information = isGamma ? 1 : curvature;
    const misfit = isGamma ? (curvature - 1 - Math.log(curvature)) / (rate * rate) : this.misfit(a, b, mode);
    return {
      mode,
      value: mode + score / information,
      noise: noise / information,
      deviance: Math.max((2 * misfit) / noise, 0) + (variance > 0 ? (mode - mean) ** 2 / variance : 0),
    };
  }

  /** Half the deviance for a power of 1, which is a Poisson one from each edge. */
  private misfit(a: number, b: number, latent: number): number {
    const { alpha, beta, rate } = this;
    const ratio = this.ratioAt(latent);
    const share = rate / (alpha + beta * ratio);
    return ((alpha > 0 ? poisson(a, share * ratio) / alpha : 0) + (beta > 0 ? poisson(b, share) / beta : 0)) / rate;
  }

  /** A pool as it would be had u been higher by some amount. It says as much about u as before. */
  shifted(pool: Pool, shift: number): Pool {
    const { rate } = this;
    if (shift === 0) return pool;
    if (rate === 0) return { ...pool, mean: pool.mean + shift * this.scaled.unit };
    const [a, b] = [this.above(pool.mean), this.below(pool.mean)];
    const ratio = this.ratioAt(shift);
    const mean = this.meanOfRatio(a * ratio, b);
    const share = this.beta / rate;
    // Events are kept, and the exposure that they came in changes.
    const exposure = this.scaled.power === 1 ? (share * a * ratio + (1 - share) * b) * ratio ** (share - 1) : 1;
    const squares = a * b > 0 ? (pool.squares * this.varianceOf(mean)) / this.varianceOf(pool.mean) : pool.squares;
    return { ...pool, mean, squares, weight: pool.weight * exposure };
  }
}
