import type { Prior } from '../contracts.js';
import { requirePrior, requireSpace } from '../episode/validate.js';
import { InputError, refuse } from '../input/errors.js';
import { requireNumber } from '../input/limits.js';
import { hasMethods, parseOptions } from '../input/options.js';
import type { Random } from '../random/random.js';
import { refuseAction, requirePoint, type Point, type Space } from '../spaces/space.js';
import { BasisEngine } from './basis-engine.js';
import type { Prediction } from './batch.js';
import { Model, POSTERIOR_FIELDS, compactEngine, unitPrior, usualEngine, type PosteriorOptions } from './gp-model.js';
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
  /** Conditions on a reward at a point of the space. */
  observe(point: Point, reward: number): void;
  /** The posterior at any point, between arms too. */
  predict(point: Point): Prediction;
  /** The point of the space that maximises mean + weight · sd. A weight of 0 gives the best guess. */
  maximise(weight: number): Point;
  /** Draws a function. What lies beyond its 128 main components counts as independent from point to point. */
  sample(random: Random): Draw;
  /** Takes an earlier observation out, as a sliding window does. It cannot follow `discount` or `drift`. */
  forget(point: Point, reward: number): void;
  /** Multiplies the weight of each observation so far by a factor in (0, 1], and refits. It cannot follow `drift`. */
  discount(factor: number): void;
  /** Lets the function move on: f ← √(1 − rate) · f + √rate · (a fresh draw from the prior), for a rate in [0, 1]. */
  drift(rate: number): void;
  /** Forgets every observation. */
  clear(): void;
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
  const totals = new Totals(space);
  let model = new Model(unit, usualEngine(unit, maxRank));
  let aged: 'discount' | 'drift' | undefined;
  let removals = 0;

  function refit(): void {
    model.clear();
    removals = 0;
    for (const { point, weight, sum } of totals.all()) model.observe(point, sum / weight, weight);
  }

  /** The quick engine for a line can neither draw nor drift. */
  function generalEngine(): BasisEngine {
    if (model.engine instanceof BasisEngine) return model.engine;
    model = new Model(unit, compactEngine(unit, maxRank));
    refit();
    return generalEngine();
  }

  function requireObservation(owner: string, point: Point, reward: number): void {
    if (!space.contains(point)) refuseAction(owner, space, point);
    requireNumber(owner, 'reward', reward);
  }

  function requireTotals(method: 'forget' | 'discount'): void {
    if (aged && aged !== method)
      throw new InputError(`posterior.${method}: it cannot follow ${aged}(), until clear() is called`);
    totals.requireComplete(`posterior.${method}`);
  }

  return {
    observe(point: Point, reward: number): void {
      requireObservation('posterior.observe', point, reward);
      model.observe(point, reward);
      if (aged !== 'drift') totals.add(point, reward);
    },
    predict(point: Point): Prediction {
      requirePoint('posterior.predict', 'point', point, space.dimension);
      return model.predict(point);
    },
    maximise(weight: number): Point {
      if (!(weight >= 0 && weight <= 1e100)) refuse('posterior.maximise', 'weight', 'a finite number ≥ 0', weight);
      return model.maximise(weight);
    },
    sample(random: Random): Draw {
      if (!hasMethods(random, 'normal')) refuse('posterior.sample', 'random', 'a stream from createRandom', random);
      const engine = generalEngine();
      const values = Array.from(engine.draw(random), (value) => unit.mean + unit.scale * value);
      const points = values.map((_, index) => engine.candidate(index));
      return { points, values, best: points[values.reduce((top, value, i) => (value > values[top] ? i : top), 0)] };
    },
    forget(point: Point, reward: number): void {
      requireObservation('posterior.forget', point, reward);
      requireTotals('forget');
      if (!totals.remove(point, reward)) refuse('posterior.forget', 'point', 'one with an observation left', point);
      // A refit now and then sheds rounding errors, and the points that a bounded basis no longer needs.
      if (++removals < totals.size && model.canRemove(point)) model.observe(point, reward, -1);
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
  };
}
