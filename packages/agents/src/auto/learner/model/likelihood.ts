// Rewards enter by quasi-likelihood: a link and a variance function. So what is learned is the mean, whatever the noise's shape.
import { clamp } from '#core';
import { SHOCK } from '../../constants.js';

/** A reward is `edge` + `unit` · u. A coin's u lies within 0 and 1, and that of a count or a gamma has the given sign. */
export interface Family {
  readonly kind: 'normal' | 'coin' | 'count' | 'gamma';
  readonly edge: number;
  readonly unit: number;
  readonly sign: number;
}

/** What a pool does to a normal belief about its latent value, and its log likelihood beside a perfect forecast's. */
export type Update = Readonly<Record<'shift' | 'precision' | 'evidence', number>>;

/** Beyond these latent values a mean could not be told from its edge, or would overflow. A gamma's edge is read as this u. */
const FARTHEST = { coin: 20, log: 150, gamma: 1e-3 };
const NEWTON = { steps: 60, tolerance: 0.003 };

export class Likelihood {
  /** Whether a reward's variance grows as its mean does, so that a higher rate tells more. */
  readonly isDiscrete: boolean;
  private readonly isNormal: boolean;
  private readonly isCoin: boolean;

  constructor(
    readonly family: Family,
    private readonly freedom: number = SHOCK.freedom,
  ) {
    this.isNormal = family.kind === 'normal';
    this.isCoin = family.kind === 'coin';
    this.isDiscrete = this.isCoin || family.kind === 'count';
  }

  /** A reward as u. One beyond an edge is read as on it. */
  standard(reward: number): number {
    const { edge, unit, sign } = this.family;
    const u = (reward - edge) / unit;
    if (this.isNormal) return u;
    return this.isCoin ? clamp(u, 0, 1) : sign * (Math.max(sign * u, 0) || (this.isDiscrete ? 0 : FARTHEST.gamma));
  }

  admits(reward: number): boolean {
    return this.standard(reward) === (reward - this.family.edge) / this.family.unit;
  }

  reward(u: number): number {
    return this.family.edge + this.family.unit * u;
  }

  mean(latent: number): number {
    if (this.isNormal) return latent;
    if (this.isCoin) return 1 / (1 + Math.exp(-clamp(latent, -FARTHEST.coin, FARTHEST.coin)));
    return this.family.sign * Math.exp(clamp(this.family.sign * latent, -FARTHEST.log, FARTHEST.log));
  }

  /** The latent value of a mean of rewards with some weight. Half an event keeps it off an edge. */
  link(u: number, weight: number): number {
    if (this.isNormal) return u;
    if (this.isCoin) return Math.log((weight * u + 0.5) / (weight * (1 - u) + 0.5));
    return this.family.sign * Math.log(Math.abs(u) + (this.isDiscrete ? 0.5 / weight : 0));
  }

  /** How fast the mean rises with the latent value. */
  slope(mean: number): number {
    return this.isNormal ? 1 : this.isCoin ? mean * (1 - mean) : Math.abs(mean);
  }

  /** What one reward of dispersion 1 tells of the latent value. */
  information(mean: number): number {
    return this.isDiscrete ? this.slope(mean) : 1;
  }

  /** Half the deviance. */
  loss(u: number, mean: number): number {
    if (!this.isDiscrete) return this.isNormal ? (u - mean) ** 2 / 2 : u / mean - Math.log(u / mean) - 1;
    const events = u === 0 ? 0 : u * Math.log(u / mean);
    if (!this.isCoin) return this.family.sign * (mean - u + events);
    return events + (u < 1 ? (1 - u) * Math.log((1 - u) / (1 - mean)) : 0);
  }

  /** Laplace's approximation, for a mean u whose weight is its count ÷ its dispersion. */
  update(u: number, weight: number, prior: number, variance: number): Update {
    let shift = 0;
    let mean = this.mean(prior);
    let precision = 0;
    for (let step = 0; step < NEWTON.steps; step++) {
      precision = weight * this.information(mean);
      // A gamma's loss curves the more, the farther a reward lies beyond the mean.
      const curvature = this.isNormal || this.isDiscrete ? precision : weight * Math.max(u / mean, 1);
      const move = ((precision * (u - mean)) / this.slope(mean) - shift / variance) / (curvature + 1 / variance);
      mean = this.mean(prior + (shift += this.isNormal ? move : clamp(move, -1, 1)));
      if (this.isNormal || Math.abs(move) < NEWTON.tolerance) break;
    }
    const misfit = weight * this.loss(u, mean) + (shift * shift) / (2 * variance);
    // Where the forecast is in doubt it rests on the kernel, which is trusted no more than Student's tails allow.
    const spread = 1 + variance * precision;
    const freedom = this.freedom / (1 - 1 / spread) ** 2;
    const cost = misfit < freedom / 20 ? misfit : (freedom / 2) * Math.log(1 + (2 * misfit) / freedom);
    return { shift, precision, evidence: -cost - Math.log(spread) / 2 };
  }
}
