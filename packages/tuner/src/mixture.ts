// One draw from the learner's distribution, the uniform one and the baseline, with its exact probability.
import type { Choice, Lottery } from '#agents';
import { samePoint, sumOf, type Point } from '#core';
import type { Decision } from './asks/book.js';
import type { Engine } from './engine.js';
import { learnersShare } from './safety/budget.js';

/** The chances of a uniform draw and of the learner's. The rest goes to the baseline. */
function sharesOf({ basics, hasFloor }: Engine, explore: number, unissued: readonly Decision[]): [number, number] {
  const { baseline } = basics.rules;
  if (!baseline) return [explore, 1 - explore];
  const tries = sumOf(unissued, ({ source }) => Number(source === 'learner'));
  const free = learnersShare(basics.budget, baseline.maxLoss, hasFloor, tries);
  const uniform = Math.min(explore, 1 - baseline.share);
  // A bound on the loss goes before the floor.
  return [baseline.maxLoss === undefined ? uniform : free * uniform, free * (1 - baseline.share - uniform)];
}

export function drawMixed(engine: Engine, lotteryOf: () => Lottery, unissued: readonly Decision[]): Decision {
  const { basics, layout, guards, random } = engine;
  const { baseline, explore = 0 } = basics.rules;
  const all = explore > 0 ? layout.choices.points : [];
  const choices = guards.isActive ? all.filter((point) => !guards.bars(point)) : all;
  const [ofUniform, ofLearner] = sharesOf(engine, choices.length > 0 ? explore : 0, unissued);
  const lottery = ofLearner > 0 ? lotteryOf() : undefined;
  const chanceOf = (point: Point): number =>
    ofLearner * sumOf(lottery?.distribution ?? [], (one) => (samePoint(one.action, point) ? one.probability : 0)) +
    (ofUniform > 0 && layout.choices.indexOf(point) >= 0 && !guards.bars(point) ? ofUniform / choices.length : 0);
  const luck = random();
  const drawn: Choice | undefined =
    luck < ofLearner
      ? lottery?.draw()
      : luck < ofLearner + ofUniform || !baseline
        ? { action: choices[random.integer(choices.length)], exploring: false }
        : undefined;
  const usual = baseline && (layout.placeOf(baseline.values) as Point);
  const exploring = drawn?.exploring ?? false;
  if (!baseline || !usual || (drawn && !samePoint(drawn.action, usual))) {
    const { action } = drawn as Choice;
    return {
      values: layout.sharedAt(action),
      exploring,
      source: 'learner',
      probability: Math.min(chanceOf(action), 1),
    };
  }
  // With a context, the visitors for whom the learner picks the baseline are no fair sample.
  const source = luck >= 1 - baseline.share ? 'holdout' : drawn && basics.fields ? 'learner' : 'control';
  return {
    values: baseline.values,
    exploring,
    source,
    probability: Math.min(1 - ofLearner - ofUniform + chanceOf(usual), 1),
  };
}
