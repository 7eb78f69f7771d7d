import { Matrix, inverse } from 'ml-matrix';
import { expect, it } from 'vitest';
import { makeAgent, restoreAgent } from '#agents';
import { createRandom, independentArms } from '#core';
import { functionEnvironment } from '#envs';
import { addReward, discount, emptyRidge, fitAt, widen } from '../dist/linear/ridge.js';
import { inverseGapChances } from '../dist/linear/linear-rivals.js';
import { play, regretOf } from './play.js';

const IDS = ['lin-ucb', 'd-lin-ucb', 'square-cb'];

it.each([1, 0.9])('a ridge with the discount %f has the mean and the width of the dense formulas', (keep) => {
  const [random, ridge, penalty] = [createRandom(1), emptyRidge(), 2];
  // The third feature comes late.
  const xs = Array.from({ length: 30 }, (_, t) => [1, random.normal(), t < 10 ? 0 : random.normal()]);
  const rewards = xs.map(() => random.normal());
  xs.forEach((x, t) => {
    if (keep < 1) discount(ridge, keep, penalty);
    addReward(widen(ridge, t < 10 ? 2 : 3, penalty), t < 10 ? x.slice(0, 2) : x, rewards[t]);
  });
  const design = new Matrix(xs);
  const weighted = (power) => design.transpose().mmul(Matrix.diag(xs.map((_, t) => keep ** (power * (29 - t)))));
  const [gram, squared] = [1, 2].map((power) => weighted(power).mmul(design).add(Matrix.eye(3).mul(penalty)));
  const gain = inverse(gram).mmul(Matrix.columnVector([1, 0.5, -2]));
  const fit = fitAt(ridge, [1, 0.5, -2], 0.7);
  expect(fit.mean).toBeCloseTo(0.7 + gain.dot(weighted(1).mmul(Matrix.columnVector(rewards).sub(0.7))), 9);
  expect(fit.leverage).toBeCloseTo(gain.dot(squared.mmul(gain)), 9);
});

it('square-cb gives each arm a chance inverse to its gap', () => {
  expect(inverseGapChances([0.2, 1, 0.9], 1, 10)).toEqual(
    [1 / 11, 1 - 1 / 11 - 1 / 4, 1 / 4].map((p) => expect.closeTo(p, 12)),
  );
});

/** The best arm follows a number and a category, and halfway through all is turned round. */
const turning = (horizon, segments, unit = 1) =>
  functionEnvironment({
    space: independentArms(2),
    contextFields: { size: 'number', kind: 'category' },
    situation: (_, random) => ({ context: { size: unit * (5 + random.normal()), kind: random() < 0.5 } }),
    functions: [1, -1].map(
      (sign) =>
        ([arm], { context }) =>
          unit * sign * arm * (context.size / unit - 5 + (context.kind ? 1 : -1)),
    ),
    noise: 0.5 * unit,
    horizon,
    segments,
  });

it.each(IDS)('%s learns a linear world, in any unit', (id) => {
  const [plain, scaled] = [1, 1e6].map((unit) => regretOf(play(turning(1000, 1, unit), makeAgent(id), 1)) / unit);
  expect(plain).toBeLessThan(0.25 * regretOf(play(turning(1000, 1), makeAgent('random'), 1)));
  expect(scaled).toBeLessThan(2 * plain);
});

it('d-lin-ucb follows a change that lin-ucb does not, as its paper finds', () => {
  const [plain, discounted] = [makeAgent('lin-ucb'), makeAgent('d-lin-ucb', { discount: 0.99 })].map((agent) =>
    regretOf(play(turning(4000, 2), agent, 1)),
  );
  expect(discounted).toBeLessThan(0.3 * plain);
});

it.each([...IDS, 'auto'])('%s continues exactly from a snapshot in a world with contexts', (id) => {
  let agent = makeAgent(id);
  const interrupted = {
    name: id,
    reset: (context) => agent.reset(context),
    act(situation) {
      const action = agent.act(situation);
      if (situation.context.size > 6.8) agent = restoreAgent(JSON.parse(JSON.stringify(agent.snapshot())));
      return action;
    },
    observe: (action, reward, situation) => agent.observe(action, reward, situation),
  };
  expect(play(turning(600, 2), interrupted, 1)).toEqual(play(turning(600, 2), makeAgent(id), 1));
});
