import { expect, it } from 'vitest';
import { createAdvisor, decodeState, encodeState } from '#agents';
import { Ledger } from '../dist/live/ledger.js';
import { box, createRandom, independentArms } from '#core';
import { Feasibility } from '../dist/auto/choice/feasibility.js';
import { excess } from '../dist/auto/choice/worth.js';

/** The mean of a function of a normal value, by a plain sum. */
function expectation(mean, deviation, valueAt) {
  let sum = 0;
  for (let z = -9; z < 9; z += 0.001) sum += 0.001 * Math.exp((-z * z) / 2) * valueAt(mean + z * deviation);
  return sum / Math.sqrt(2 * Math.PI);
}

it.each([-3, -1, -0.2, 0, 0.7, 4])('has the excess of a normal with mean %f, and more with wider tails', (mean) => {
  const normal = expectation(mean, 1.3, (gap) => Math.max(gap, 0));
  expect(excess(mean, 1.3, 0) / normal).toBeCloseTo(1, 0.8);
  expect(excess(mean, 1.3)).toBeGreaterThanOrEqual(excess(mean, 1.3, 0));
});

it('avoids a failed point up to halfway to one that works', () => {
  const feasibility = new Feasibility(box({ low: [0], high: [1] }), () => [[0.4]]);
  feasibility.failed([0.8]);
  expect([0, 0.59, 0.61, 1].map((x) => feasibility.broken()([x]))).toEqual([false, false, true, true]);
});

it('clears a point that was given up, when its reward comes after all', () => {
  const feasibility = new Feasibility(independentArms(2), () => [[0]]);
  feasibility.failed([1]);
  expect(feasibility.broken()([1])).toBe(true);
  feasibility.worked([1], true);
  expect(feasibility.broken()([1])).toBe(false);
});

it('lifts the ban on a point whose penalty proves to be an ordinary reward', () => {
  const living = [[0]];
  const feasibility = new Feasibility(independentArms(2), () => living);
  feasibility.failed([1]);
  living.push([1]);
  expect(feasibility.broken()([1])).toBe(false);
});

it('draws each action as often as the probability that it gives', { tags: 'slow' }, () => {
  const [space, open, noise] = [independentArms(4), new Ledger(1), createRandom(1)];
  const policy = createAdvisor({ space, random: createRandom(0) });
  let mixed = 0;
  for (let t = 0; t < 2000 && mixed < 4; t++) {
    const state = encodeState(policy.save());
    const { action, probability } = policy.choose(open);
    policy.learn({ action, reward: Number(noise() < 0.2 + 0.02 * action[0]), exploring: false, delay: 0 });
    if (probability > 0.8 || t < 40 * mixed) continue;
    mixed++;
    const draws = Array.from({ length: 300 }, (_, seed) => {
      const twin = createAdvisor({ space, random: createRandom(seed, 'twin') });
      twin.load(decodeState(state));
      return twin.choose(open);
    });
    for (const draw of draws) {
      const share = draws.filter((other) => other.action[0] === draw.action[0]).length / draws.length;
      expect(Math.abs(share - draw.probability)).toBeLessThan(0.09);
    }
  }
  expect(mixed).toBe(4);
});
