import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createRandom, fitGp, grid, matern } from '#core';
import { LineEngine } from '../dist/gp/line-engine.js';
import { lineOverlaps } from '../dist/gp/line-overlaps.js';
import { LineTree } from '../dist/gp/line-tree.js';
import { markovLine } from '../dist/gp/markov.js';
import { allowSimd } from '../dist/linear/workspace.js';

const lines = fc
  .record({
    points: fc.integer({ min: 2, max: 700 }),
    smoothness: fc.constantFrom(0.5, 1.5, 2.5),
    lengthscale: fc.constantFrom(0.003, 0.05, 0.3, 5),
  })
  .map(({ points, ...options }) => ({ space: grid({ low: [0], high: [1], points }), kernel: matern(options) }));

it('skips no leaf that holds the highest score, and gives the same bits however it is asked or run', () => {
  const property = fc.property(lines, fc.nat(), ({ space, kernel }, seed) => {
    const treeWith = (simd) => {
      allowSimd(simd);
      return new LineTree(markovLine(space, kernel), space.size);
    };
    const [plain, eager, lazy] = [false, true, true].map(treeWith);
    const { at, routines } = eager.workspace;
    const random = createRandom(seed);
    const seen = [];
    for (let step = 0; step < 120; step++) {
      const weight = random() < 0.9 ? 1 + step / 50 : 4 * random.integer(2);
      eager.leaves.refreshAll();
      const best = routines.bestScore(at.mean, at.variance, space.size, weight);
      expect([lazy.leaves.maximise(weight), plain.leaves.maximise(weight)]).toEqual([best, best]);
      const arm = random() < 0.2 ? random.integer(space.size) : best;
      seen.push([arm, Math.sin(arm / 40) + 0.1 * random.normal()]);
      const oldest = seed % 2 && step >= 20 && seen.shift();
      for (const tree of [plain, eager, lazy]) {
        tree.observe(...seen.at(-1), 0.01);
        if (oldest) tree.observe(...oldest, -0.01);
      }
    }
    const [first, ...others] = [plain, eager, lazy].map(({ leaves, workspace }) => {
      leaves.refreshAll();
      return workspace.data.slice(at.mean, at.tallies).join();
    });
    expect(others).toEqual([first, first]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it('predicts at arms that it has long left alone as plain regression does', () => {
  const property = fc.property(lines, fc.nat(), ({ space, kernel }, seed) => {
    const engine = new LineEngine(space, kernel, markovLine(space, kernel));
    const random = createRandom(seed);
    const x = Array.from({ length: 25 }, () => space.sample(random));
    const y = x.map(random.normal);
    x.forEach((point, i) => engine.observe(point, y[i], 0.01));
    const fit = fitGp({ kernel, x, y, noiseVariance: 0.01 });
    for (const point of Array.from({ length: 10 }, () => space.sample(random))) {
      expect(engine.predict(point).mean).toBeCloseTo(fit.predict(point).mean, 7);
      expect(engine.predict(point).variance).toBeCloseTo(fit.predict(point).variance, 8);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

it('has the overlaps that a sum over the arms gives', () => {
  const property = fc.property(lines, fc.nat(), fc.nat(), ({ space, kernel }, a, b) => {
    const [i, j] = [a % space.size, b % space.size];
    const towards = (x, arm) => kernel.covariance(space.point(x), space.point(arm));
    const terms = Array.from({ length: space.size }, (_, x) => towards(x, i) * towards(x, j));
    expect(lineOverlaps(space, kernel, Infinity).overlap(i, j)).toBeCloseTo(
      terms.reduce((s, t) => s + t) / space.size,
      12,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
