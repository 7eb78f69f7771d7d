import { expect, it } from 'vitest';
import { independentArms, meanOf } from '#core';
import { makeEnv, rescale } from '#envs';
import { glrKlUcb, klUcb, makeAgent, thompson } from '#agents';
import { alarmsOf, play, regretOf } from './play.js';

const kl = (p, q) => (p > 0 ? p * Math.log(p / q) : 0) + (p < 1 ? (1 - p) * Math.log((1 - p) / (1 - q)) : 0);
const rewardsOf = (steps, arm) => steps.filter(({ action }) => action[0] === arm).map(({ reward }) => reward);

it('thompson plays a coin as often as it is probably the best', () => {
  const agent = thompson();
  agent.reset({ space: independentArms(2), seed: 1 });
  agent.observe([0], 1);
  agent.observe([1], 0);
  // Beta(2, 1) exceeds Beta(1, 2) with chance 5/6.
  expect(meanOf(Array.from({ length: 20_000 }, () => 1 - agent.act()[0]))).toBeCloseTo(5 / 6, 2);
});

it('thompson follows changes only with a discount', () => {
  const regret = (discount) => regretOf(play(makeEnv('besson-1-v0'), thompson({ discount }), 1));
  expect(regret(0.995)).toBeLessThan(0.7 * regret(1));
});

it('kl-ucb follows its index', () => {
  const steps = play(makeEnv('besson-2-v0', { horizon: 150 }), klUcb({ budget: 2 }), 1);
  for (let t = 3; t < steps.length; t++) {
    const indices = [0, 1, 2].map((arm) => {
      const own = rewardsOf(steps.slice(0, t), arm);
      let q = meanOf(own);
      while (q < 0.999 && own.length * kl(meanOf(own), q + 1e-3) <= 2 * Math.log(t)) q += 1e-3;
      return q;
    });
    expect(indices[steps[t].action[0]]).toBeGreaterThan(Math.max(...indices) - 2e-3);
  }
});

it.each(['local', 'global'])('glr-kl-ucb follows its test, with %s restarts', (restart) => {
  const steps = play(makeEnv('besson-1-v0', { horizon: 500 }), glrKlUcb({ delta: 0.1, restart }), 1);
  const since = [0, 0, 0];
  const expected = steps.flatMap(({ t, action: [arm] }) => {
    const y = rewardsOf(steps.slice(since[arm], t), arm);
    const cost = (part) => part.length * kl(meanOf(part), meanOf(y));
    if (!y.some((_, s) => s > 0 && cost(y.slice(0, s)) + cost(y.slice(s)) > Math.log(y.length ** 1.5 / 0.1))) return [];
    if (restart === 'global') since.fill(t);
    return [(since[arm] = t)];
  });
  expect(expected).not.toEqual([]);
  expect(alarmsOf(steps)).toEqual(expected);
});

it.each([
  [1, 74],
  [2, 113],
  [4, 99],
])("glr-kl-ucb with a budget of 3 · ln t has Besson's regret on problem %i", { tags: 'slow' }, (problem, published) => {
  const regrets = Array.from({ length: 32 }, (_, seed) =>
    regretOf(play(makeEnv(`besson-${problem}-v0`), glrKlUcb({ budget: 3 }), seed)),
  );
  expect(Math.abs(meanOf(regrets) / published - 1)).toBeLessThan(0.15);
});

it.each(['thompson', 'kl-ucb', 'glr-kl-ucb'])('%s learns from rewards of any size', (id) => {
  const env = () => rescale(makeEnv('besson-1-v0', { segments: 1, horizon: 1000 }), { scale: 500, offset: -2000 });
  expect(regretOf(play(env(), makeAgent(id), 1))).toBeLessThan(0.15 * regretOf(play(env(), makeAgent('random'), 1)));
});
