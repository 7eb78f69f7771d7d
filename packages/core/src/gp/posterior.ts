import type { Prior } from '../contracts.js';
import { requirePrior, requireSpace } from '../episode/validate.js';
import { InputError, refuse } from '../input/errors.js';
import { isUsableNumber, requireNumber } from '../input/limits.js';
import { hasMethods, parseOptions } from '../input/options.js';
import type { Random } from '../random/random.js';
import { clamp, refuseAction, requirePoint, samePoint, type Point, type Space } from '../spaces/space.js';
import { BasisEngine } from './basis-engine.js';
import type { Prediction } from './batch.js';
import { Model, POSTERIOR_FIELDS, compactEngine, unitPrior, usualEngine, type PosteriorOptions } from './gp-model.js';
import { maximiseScore } from './maximise-score.js';
import { LEAST_NOISE_VARIANCE, type Solver } from './solver.js';
import { Totals } from './totals.js';

/** One function drawn from a posterior. */
export interface Draw {
  /** Where it was drawn: every arm, or a few hundred points of a box. */
  readonly points: readonly Point[];
  /** Its value at each of them. */
  readonly values: readonly number[];
  /** The point with the highest value, which Thompson sampling plays. */
  readonly best: Point;
}

/** A Gaussian process that learns one observation at a time, at a cost that the history does not raise. */
export interface Posterior {
  /** Conditions on a reward at a point of the space. `noise` is its standard deviation: by default, the prior's. */
  observe(point: Point, reward: number, noise?: number): void;
  /** The posterior at any point, between arms too. */
  predict(point: Point): Prediction;
  /** The covariance of the function's values at two points. */
  covariance(a: Point, b: Point): number;
  /** The point of the space that maximises mean + weight · sd. A weight of 0 gives the best guess. */
  maximise(weight: number): Point;
  /**
   * The point with the highest score, such as an expected improvement. On arms it is exact. In a box it is the top of
   * six hill-climbs from the best of some 500 points, so a narrow peak far from all of them can be missed.
   */
  maximiseBy(score: (mean: number, sd: number) => number): Point;
  /** Draws a function. What lies beyond its 128 main components counts as independent from point to point. */
  sample(random: Random): Draw;
  /** Takes an earlier observation out, given as it was to `observe`. It cannot follow `discount` or `drift`. */
  forget(point: Point, reward: number, noise?: number): void;
  /** Multiplies the weight of each observation so far by a factor in (0, 1], and refits. It cannot follow `drift`. */
  discount(factor: number): void;
  /** Lets the function move on: f ← √(1 − rate) · f + √rate · (a fresh draw from the prior), for a rate in [0, 1]. */
  drift(rate: number): void;
  /** Forgets every observation. */
  clear(): void;
  /** A copy that learns apart from this one, as for looking ahead. */
  clone(): Posterior;
}

/** An observation whose weight has fallen to this share of the noise variance says nothing. */
const NEGLIGIBLE = 1e-6;

/**
 * Creates the incremental posterior that the GP agents use.
 *
 * @example
 * ```ts
 * import { createPosterior, grid, matern } from 'driftgym/core';
 *
 * const posterior = createPosterior(grid({ low: [0], high: [5], points: 11 }), { kernel: matern(), noise: 1 });
 * posterior.observe([2], 3);
 * console.log(posterior.predict([2]).mean.toFixed(2), posterior.maximise(0)); // → 1.50 [ 2 ]
 * ```
 */
export function createPosterior(space: Space, prior: Prior, options?: PosteriorOptions): Posterior {
  requireSpace('createPosterior', space);
  requirePrior('createPosterior', prior, space.dimension);
  const { maxRank } = parseOptions('createPosterior', POSTERIOR_FIELDS, options);
  const unit = unitPrior(space, prior);
  return posteriorOf(
    new Model(unit, usualEngine(unit, maxRank)),
    new Totals(space),
    () => compactEngine(unit, maxRank),
    () => usualEngine(unit, maxRank),
  );
}

function posteriorOf(
  model: Model,
  totals: Totals,
  makeGeneral: () => BasisEngine,
  makeCurrent: () => Solver,
  aged?: 'discount' | 'drift',
  removals: number = 0,
): Posterior {
  const unit = model.prior;
  const { space } = unit;

  function refit(): void {
    model.clear();
    removals = 0;
    for (const { point, weight, sum } of totals.all()) model.observe(point, sum / weight, weight);
  }

  /** The quick engine for a line has no draws, drift or covariances. */
  function generalEngine(): BasisEngine {
    if (model.engine instanceof BasisEngine) return model.engine;
    [model, makeCurrent] = [new Model(unit, makeGeneral()), makeGeneral];
    refit();
    return generalEngine();
  }

  /** Checks an observation, and gives its weight: the prior's noise variance ÷ its own. */
  function weightOf(owner: string, point: Point, reward: number, noise: number | undefined): number {
    if (!space.contains(point)) refuseAction(owner, space, point);
    requireNumber(owner, 'reward', reward);
    if (noise === undefined) return 1;
    if (!isUsableNumber(noise) || noise < 0) refuse(owner, 'noise', 'a finite number ≥ 0', noise);
    return unit.noiseVariance / clamp((noise / unit.scale) ** 2, LEAST_NOISE_VARIANCE, 1e100);
  }

  function requireTotals(method: 'forget' | 'discount'): void {
    if (aged && aged !== method)
      throw new InputError(`posterior.${method}: it cannot follow ${aged}(), until clear() is called`);
    totals.requireComplete(`posterior.${method}`);
  }

  return {
    observe(point: Point, reward: number, noise?: number): void {
      const weight = weightOf('posterior.observe', point, reward, noise);
      model.observe(point, reward, weight);
      if (aged !== 'drift') totals.add(point, reward, weight);
    },
    predict(point: Point): Prediction {
      requirePoint('posterior.predict', 'point', point, space.dimension);
      return model.predict(point);
    },
    covariance(a: Point, b: Point): number {
      for (const point of [a, b]) requirePoint('posterior.covariance', 'point', point, space.dimension);
      if (samePoint(a, b)) return model.predict(a).variance;
      return unit.scale ** 2 * generalEngine().covariance(a, b);
    },
    maximiseBy(score: (mean: number, sd: number) => number): Point {
      if (typeof score !== 'function') refuse('posterior.maximiseBy', 'score', 'a function of a mean and an sd', score);
      return maximiseScore(model, totals, (mean, sd) => {
        const value = score(mean, sd);
        if (typeof value !== 'number' || Number.isNaN(value))
          refuse('posterior.maximiseBy', `score(${mean}, ${sd})`, 'a number', value);
        return value;
      });
    },
    maximise(weight: number): Point {
      if (!(weight >= 0 && weight <= 1e100)) refuse('posterior.maximise', 'weight', 'a finite number ≥ 0', weight);
      return space.kind === 'box'
        ? maximiseScore(model, totals, (mean, sd) => mean + weight * sd)
        : model.maximise(weight);
    },
    sample(random: Random): Draw {
      if (!hasMethods(random, 'normal')) refuse('posterior.sample', 'random', 'a stream from createRandom', random);
      const engine = generalEngine();
      const values = Array.from(engine.draw(random), (value) => unit.mean + unit.scale * value);
      const points = values.map((_, index) => engine.candidate(index));
      return { points, values, best: points[values.reduce((top, value, i) => (value > values[top] ? i : top), 0)] };
    },
    forget(point: Point, reward: number, noise?: number): void {
      const weight = weightOf('posterior.forget', point, reward, noise);
      requireTotals('forget');
      if (!totals.remove(point, reward, weight))
        refuse('posterior.forget', 'point', 'one with an observation left', point);
      // A refit now and then sheds rounding errors, and the points that a bounded basis no longer needs.
      if (++removals < totals.size && model.canRemove(point, weight)) model.observe(point, reward, -weight);
      else refit();
    },
    discount(factor: number): void {
      if (typeof factor !== 'number' || !(factor > 0 && factor <= 1))
        refuse('posterior.discount', 'factor', 'a number > 0 and ≤ 1', factor);
      requireTotals('discount');
      aged = 'discount';
      totals.scale(factor, NEGLIGIBLE * Math.min(unit.noiseVariance, 1));
      refit();
    },
    drift(rate: number): void {
      if (typeof rate !== 'number' || !(rate >= 0 && rate <= 1))
        refuse('posterior.drift', 'rate', 'a number from 0 to 1', rate);
      generalEngine().drift(rate);
      aged = 'drift';
    },
    clear(): void {
      aged = undefined;
      totals.clear();
      refit();
    },
    clone(): Posterior {
      const engine = makeCurrent();
      engine.load(model.engine.save());
      return posteriorOf(new Model(unit, engine), totals.clone(), makeGeneral, makeCurrent, aged, removals);
    },
  };
}
