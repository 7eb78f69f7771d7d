import { Matrix, solve } from 'ml-matrix';
import { expect, it } from 'vitest';
import { independentArms, meanOf } from '#core';
import { makeAgent } from '#agents';
import { functionEnvironment, makeEnv } from '#envs';
import { alarmsOf, play, regretOf } from './play.js';

const SEEDS = [0, 1, 2, 3, 4, 5, 6, 7];
const armsWith = (before, after) =>
  functionEnvironment({
    space: independentArms(3),
    functions: [([arm]) => before[arm], ([arm]) => after[arm]],
    changePoints: [2001],
    horizon: 4000,
    noise: 0.1,
  });
const STILL = [0.8, 0.5, 0.2];
const SETTINGS = {
  'ad-switch': { eviction: 0.3, confidence: 0.2 },
  'adr-bandit': {},
  bob: { confidence: 0.01 },
  master: { confidence: 0.03, restarts: 0.1 },
};
const runs = (id, after) => SEEDS.map((seed) => play(armsWith(STILL, after), makeAgent(id, SETTINGS[id]), seed));

it.each(Object.keys(SETTINGS))('%s follows a change that it was not told of', (id) => {
  // Staying with the old arm costs 600 in these steps, and random play 300.
  expect(meanOf(runs(id, [0.2, 0.5, 0.8]).map((steps) => regretOf(steps.slice(3000))))).toBeLessThan(150);
});

it.each(['ad-switch', 'adr-bandit'])('%s restarts after a change, and not before', (id) => {
  for (const steps of runs(id, [0.2, 0.5, 0.8])) expect(alarmsOf(steps)[0]).toSatisfy((t) => t > 2000 && t < 2400);
  expect(runs(id, STILL).flatMap(alarmsOf)).toEqual([]);
});

it('ad-switch sees a dropped arm overtake the best, which stays as it was', () => {
  const found = runs('ad-switch', [0.8, 0.5, 1.4]).filter((steps) => regretOf(steps.slice(3500)) < 100);
  expect(found.length).toBeGreaterThanOrEqual(6);
});

it('a shared d-lin-ucb ends on the arm that a plain discounted regression picks', () => {
  const [discount, env] = [0.99, makeEnv('linear-jumps-v0', { horizon: 400 })];
  const agent = makeAgent('d-lin-ucb', { shared: true, discount, width: 0, penalty: 1e-6 });
  const steps = play(env, makeAgent('random'), 1);
  agent.reset({ space: env.space, horizon: 401, seed: 1 });
  for (const { action, reward } of steps) agent.observe(action, reward);
  const weights = steps.map((_, i) => Math.sqrt(discount ** (steps.length - i)));
  const design = new Matrix(steps.map(({ action }, i) => [1, ...action].map((x) => x * weights[i])));
  const fit = solve(design, Matrix.columnVector(steps.map(({ reward }, i) => reward * weights[i]))).to1DArray();
  const scores = Array.from({ length: env.space.size }, (_, arm) =>
    env.space.point(arm).reduce((sum, x, k) => sum + x * fit[k + 1], 0),
  );
  expect(agent.act()).toEqual(env.space.point(scores.indexOf(Math.max(...scores))));
});
