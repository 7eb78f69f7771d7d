import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { expect, it } from 'vitest';
import { createRandom, grid } from '#core';
import { Combinations } from '../dist/auto/search/combinations.js';
import { oddsOf } from '../dist/auto/search/prospects.js';
import { Survey } from '../dist/auto/search/survey.js';

const SPACE = grid({ low: [0, 0, 0], high: [1, 5, 2], points: 4 });
const POINTS = Array.from({ length: SPACE.size }, (_, i) => SPACE.point(i));
const shapeAt = ([a, b]) => Math.sin(a + b);

it('believes, one point at a time, what a solve of the whole system gives', () => {
  const table = new Combinations(SPACE, POINTS);
  const indices = fc.uniqueArray(fc.nat(POINTS.length - 1), { minLength: 1, maxLength: 20 });
  fc.assert(
    fc.property(indices, fc.constantFrom(0, 0.7), fc.nat(), (seen, share, seed) => {
      const random = createRandom(seed);
      const values = seen.map(() => random.normal());
      const survey = new Survey(SPACE, ({ points }) => ({
        means: Float64Array.from(points, () => 2),
        shapes: share ? [Float64Array.from(points, (point) => share * shapeAt(point))] : [],
      }));
      seen.forEach((i, k) => survey.observe(POINTS[i], values[k]));
      const prior = new Matrix(
        POINTS.map((a) =>
          [...table.correlationsWith(a)].map((c, j) => c + share ** 2 * shapeAt(a) * shapeAt(POINTS[j])),
        ),
      );
      const cross = prior.subMatrixRow(seen);
      const weights = solve(prior.selection(seen, seen), cross);
      const [{ means, variances }, corrections] = [survey.forecast(POINTS), survey.corrections()(table)];
      POINTS.forEach((_, j) => {
        const along = (terms) => terms.reduce((sum, term, k) => sum + term * weights.get(k, j), 0);
        expect(means[j]).toBeCloseTo(2 + along(values.map((value) => value - 2)), 8);
        expect(variances[j]).toBeCloseTo(prior.get(j, j) - along(cross.getColumn(j)), 8);
        if (!share) expect(2 + corrections[j]).toBeCloseTo(means[j], 8);
      });
    }),
    { seed: 1, numRuns: 20 },
  );
});

it.each([
  [0.5, 1, -1],
  [-0.3, 0.2, -1],
  [-1, 1, 1],
])('weighs a lognormal of %f and %f, with sign %i, as a sum over its density does', (mean, variance, sign) => {
  const sums = { gain: 0, loss: 0, chance: 0 };
  for (let z = -9; z < 9; z += 0.001) {
    const mass = (0.001 * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
    const gain = sign * (Math.exp(mean + z * Math.sqrt(variance)) - 1);
    sums.gain += mass * Math.max(gain, 0);
    sums.loss -= mass * gain;
    sums.chance += mass * (gain > 0);
  }
  for (const [name, odds] of Object.entries(oddsOf({ mean, variance }, sign))) expect(odds).toBeCloseTo(sums[name], 2);
});
