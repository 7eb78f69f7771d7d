import { expect, it } from 'vitest';
import { box, compactEngine, createRandom, grid, matern, unitPrior } from '#core';

it.each([grid({ low: [0, 0], high: [3, 3], points: 15 }), box({ low: [0, 0], high: [3, 3] })])(
  'draws from an updated factor what it would from a fresh one, in a $kind',
  (space) => {
    const prior = unitPrior(space, { kernel: matern(), noise: 0.1 });
    const [kept, fresh, random] = [compactEngine(prior), compactEngine(prior), createRandom(1)];
    for (let t = 0; t < 60; t++) {
      kept.observe(space.sample(random), random.normal(), prior.noiseVariance);
      if (t % 10 !== 0) continue;
      fresh.load({ ...kept.save(), root: undefined });
      const [updated, factorised] = [kept, fresh].map((engine) => engine.draw(createRandom(t)));
      expect(Math.max(...updated.map((value, i) => Math.abs(value - factorised[i])))).toBeLessThan(1e-6);
    }
  },
);
