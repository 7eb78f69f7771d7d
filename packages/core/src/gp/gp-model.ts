import type { Prior } from '../contracts.js';
import { integerField, withRule } from '../input/options.js';
import { withVariance, type Kernel } from '../kernels/kernel.js';
import type { Point, Space } from '../spaces/space.js';
import { BasisEngine } from './basis-engine.js';
import type { Prediction } from './batch.js';
import { LineEngine } from './line-engine.js';
import { markovLine } from './markov.js';
import { NUGGET } from './point-list.js';
import { LEAST_NOISE_VARIANCE, trackedPrediction, type Solver } from './solver.js';

/** The options of {@link createPosterior}. */
export interface PosteriorOptions {
  /**
   * The number of different points up to which the posterior is exact, from 1 to 4096. Default: 256 in a box,
   * and 512 on arms (fewer above 32,768 arms). A half-integer Matérn on a grid of one axis is always exact.
   */
  readonly maxRank?: number;
}

export const POSTERIOR_FIELDS = {
  maxRank: withRule(
    integerField('different points up to which the posterior is exact', 1, 4096),
    '256 in a box, 512 on arms',
  ),
};

/** A prior with unit variance, and the way back to the rewards' units. */
export interface UnitPrior {
  readonly space: Space;
  readonly kernel: Kernel;
  readonly noiseVariance: number;
  readonly mean: number;
  readonly scale: number;
}

export function unitPrior(space: Space, { kernel, noise, mean = 0 }: Prior): UnitPrior {
  const noiseVariance = Math.min(Math.max(noise ** 2 / kernel.variance, LEAST_NOISE_VARIANCE), 1e100);
  return { space, kernel: withVariance(kernel, 1), noiseVariance, mean, scale: Math.sqrt(kernel.variance) };
}

/** The general engine, skipping pivots that would matter little beside the noise. */
export function compactEngine({ space, kernel, noiseVariance }: UnitPrior, maxRank?: number): BasisEngine {
  return new BasisEngine(space, kernel, 1e-3 * Math.min(noiseVariance, 0.01), maxRank);
}

/** The quickest engine that is exact on arms. */
export function usualEngine(prior: UnitPrior, maxRank?: number): Solver {
  const { space, kernel } = prior;
  if (space.kind === 'box') return compactEngine(prior, maxRank);
  const line = markovLine(space, kernel);
  return line ? new LineEngine(space, kernel, line) : new BasisEngine(space, kernel, NUGGET / 2, maxRank);
}

/** An engine in the rewards' own units. It trusts its input. */
export class Model<Kind extends Solver = Solver> {
  constructor(
    readonly prior: UnitPrior,
    readonly engine: Kind,
  ) {}

  /** @param weight - Divides the noise variance. −1 takes an earlier observation out. */
  observe(point: Point, reward: number, weight: number = 1): void {
    const { mean, scale, noiseVariance } = this.prior;
    this.engine.observe(point, (reward - mean) / scale, noiseVariance / weight);
  }

  /** Taking an observation out divides by (noise − the variance left there), which rounding may swamp. */
  canRemove(point: Point, weight: number = 1): boolean {
    return this.prior.noiseVariance / weight - this.predict(point).variance / this.prior.scale ** 2 > 1e-6;
  }

  predict(point: Point): Prediction {
    const { mean, variance } = this.engine.predict(point);
    return { mean: this.prior.mean + this.prior.scale * mean, variance: this.prior.scale ** 2 * variance };
  }

  /** @param pending - Points whose rewards are on their way. Their neighbours count as less uncertain. */
  maximise(weight: number, pending?: readonly Point[]): Point {
    const { engine } = this;
    const plain = engine.maximise(weight);
    if (!pending?.length) return plain;
    const discount = pendingDiscount(this.prior, pending, (point) => engine.predict(point).variance);
    let best = plain;
    let top = -Infinity;
    for (let index = 0; index < engine.size; index++) {
      const { mean, variance } = trackedPrediction(engine.workspace, index);
      if (mean + weight * Math.sqrt(variance) <= top) continue;
      const point = engine.candidate(index);
      const score = mean + weight * Math.sqrt(variance * discount(point));
      if (score > top) [best, top] = [point, score];
    }
    return best;
  }

  /** The candidate with the highest mean. Unlike `maximise`, it moves no candidate, so asking changes nothing. */
  best(): Point {
    const { routines, at } = this.engine.workspace;
    return this.engine.candidate(routines.bestScore(at.mean, at.variance, this.engine.size, 0));
  }

  clear(): void {
    this.engine.clear();
  }
}

/** Roughly the share of a point's variance that pending observations will leave, by the prior's correlations. */
function pendingDiscount(
  { kernel, noiseVariance }: { kernel: Pick<UnitPrior['kernel'], 'covariance'>; noiseVariance: number },
  pending: readonly Point[],
  varianceAt: (point: Point) => number,
): (point: Point) => number {
  const gains = pending.map(varianceAt).map((variance) => variance / (variance + noiseVariance));
  return (point) =>
    pending.reduce((left, other, i) => left * Math.max(1 - gains[i] * kernel.covariance(point, other) ** 2, 0), 1);
}
