import fc from 'fast-check';
import { expect, it } from 'vitest';
import { KalmanFilter, PivotBasis, Site, createRandom, fitGp, matern } from '#core';

const kernel = matern({ lengthscale: 0.3 });
const featuresOf = (basis, point) => basis.locate(new Site(point)).features.slice(0, basis.rank);

it("a filter on a growing basis gives the batch GP's posterior", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 25 }), (seed, count) => {
      const random = createRandom(seed);
      const [basis, filter] = [new PivotBasis(kernel.covariance), new KalmanFilter()];
      const x = Array.from({ length: count }, () => [random.integer(6) / 5, random.integer(3) / 2]);
      const y = x.map(() => random.normal());
      x.forEach((point, i) => {
        basis.include(new Site(point), 1e-9);
        filter.observe(featuresOf(basis, point), y[i], 0.04);
      });
      expect(basis.rank).toBe(new Set(x.map(String)).size);
      const point = [random(), random()];
      const { mean, explained } = filter.project(featuresOf(basis, point));
      const plain = fitGp({ kernel, x, y, noiseVariance: 0.04 }).predict(point);
      expect(mean).toBeCloseTo(plain.mean, 6);
      expect(1 - explained).toBeCloseTo(plain.variance, 6);
    }),
    { seed: 1, numRuns: 40 },
  );
});

it('fading follows an autoregressive weight, and leaves a copy alone', () => {
  const one = Float64Array.of(1);
  const filter = new KalmanFilter();
  filter.observe(one, 2, 1);
  const copy = filter.copy();
  filter.fade(() => 0.6);
  // N(1, 1/2) becomes N(0.6, 0.36/2 + 0.64).
  expect(filter.project(one).mean).toBeCloseTo(0.6, 12);
  expect(1 - filter.project(one).explained).toBeCloseTo(0.82, 12);
  expect(copy.project(one)).toEqual({ mean: 1, explained: 0.5 });
});
