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

it('conditions as the dense formulas do, at every size and with loadings that are partly 0', () => {
  const random = createRandom(2);
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  for (let size = 1; size <= 14; size++) {
    const filter = new KalmanFilter();
    const draw = () => Float64Array.from({ length: size }, () => (random() < 0.3 ? 0 : random.normal()));
    let mean = Array(size).fill(0);
    let covariance = mean.map((_, i) => mean.map((_, j) => Number(i === j)));
    for (let step = 0; step < 6; step++) {
      const [a, value] = [draw(), random.normal()];
      const c = covariance.map((row) => dot(row, a));
      const { mean: forecast, explained } = filter.project(a);
      expect(forecast).toBeCloseTo(dot(mean, a), 10);
      expect(dot(a, a) - explained).toBeCloseTo(dot(c, a), 10);
      filter.observe(a, value, 0.1);
      const [total, surprise] = [dot(c, a) + 0.1, value - dot(mean, a)];
      mean = mean.map((weight, i) => weight + (c[i] * surprise) / total);
      covariance = covariance.map((row, i) => row.map((entry, j) => entry - (c[i] * c[j]) / total));
    }
  }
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
