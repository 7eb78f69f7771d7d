import fc from 'fast-check';
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { box, createPosterior, createRandom, estimatePrior, finite, fitGp, grid, matern, meanOf, spread } from '#core';

const prior = { kernel: matern({ variance: 9 }), noise: 0.6, mean: 5 };
const SPACES = {
  line: grid({ low: [0], high: [5], points: 40 }),
  arms: finite([
    [0, 0],
    [0.5, 1],
    [1, 0.2],
    [2, 2],
  ]),
  box: box({ low: [0, 0], high: [3, 3] }),
};

function observations(space, count, seed) {
  const random = createRandom(seed);
  return Array.from({ length: count }, () => [space.sample(random), 5 + 3 * random.normal()]);
}
const plain = (data, noiseVariance = prior.noise ** 2, kernel = prior.kernel) =>
  fitGp({ kernel, mean: 5, x: data.map(([x]) => x), y: data.map(([, y]) => y), noiseVariance });
function expectSame(space, posterior, predict) {
  for (const point of spread(space, 7))
    for (const key of ['mean', 'variance']) expect(posterior.predict(point)[key]).toBeCloseTo(predict(point)[key], 2);
}
const forSeeds = (test) => fc.assert(fc.property(fc.nat(), test), { seed: 1, numRuns: 8 });

describe.each(Object.entries(SPACES))('on the %s', (_, space) => {
  it('forgets as if it had never seen', () =>
    forSeeds((seed) => {
      const [data, posterior] = [observations(space, 37, seed), createPosterior(space, prior)];
      data.forEach(([x, y], t) => {
        posterior.observe(x, y);
        if (t >= 10) posterior.forget(...data[t - 10]);
      });
      expectSame(space, posterior, plain(data.slice(-10)).predict);
    }));

  it('discounts as if old observations were noisier', () =>
    forSeeds((seed) => {
      const [data, posterior] = [observations(space, 20, seed), createPosterior(space, prior)];
      for (const [x, y] of data) {
        posterior.observe(x, y);
        posterior.discount(0.8);
      }
      const noises = data.map((_, t) => prior.noise ** 2 / 0.8 ** (20 - t));
      expectSame(space, posterior, plain(data, noises).predict);
    }));

  it('drifts as a kernel over space and time does', () =>
    forSeeds((seed) => {
      const [data, posterior] = [observations(space, 15, seed), createPosterior(space, prior)];
      for (const [x, y] of data) {
        posterior.observe(x, y);
        posterior.drift(0.1);
      }
      const covariance = (a, b) => prior.kernel.covariance(a.slice(1), b.slice(1)) * 0.9 ** (Math.abs(a[0] - b[0]) / 2);
      const timed = data.map(([x, y], t) => [[t, ...x], y]);
      const fit = plain(timed, prior.noise ** 2, { variance: 9, covariance });
      expectSame(space, posterior, (point) => fit.predict([15, ...point]));
    }));

  it('draws functions with its mean and covariance', () => {
    const [data, posterior, random] = [observations(space, 3, 1), createPosterior(space, prior), createRandom(2)];
    for (const [x, y] of data) posterior.observe(x, y);
    const draws = Array.from({ length: 1500 }, () => posterior.sample(random));
    const [{ points, values, best }] = draws;
    expect(best).toEqual(points[values.indexOf(Math.max(...values))]);
    const k = prior.kernel.covariance;
    const gram = new Matrix(data.map(([a], i) => data.map(([b], j) => k(a, b) + (i === j ? prior.noise ** 2 : 0))));
    const column = (point) => Matrix.columnVector(data.map(([x]) => k(x, point)));
    const covariance = (a, b) => k(a, b) - column(a).dot(new CholeskyDecomposition(gram).solve(column(b)));
    const gaps = (i) => {
      const { mean } = plain(data).predict(points[i]);
      return draws.map((draw) => draw.values[i] - mean);
    };
    for (const [i, j] of [
      [0, 0],
      [0, 1],
      [1, 3],
    ]) {
      const [a, b] = [gaps(i), gaps(j)];
      const size = Math.sqrt(covariance(points[i], points[i]) * covariance(points[j], points[j]));
      expect(Math.abs(meanOf(a))).toBeLessThan(0.3);
      expect(Math.abs(meanOf(a.map((gap, n) => gap * b[n])) - covariance(points[i], points[j]))).toBeLessThan(
        0.13 * size,
      );
    }
  });
});

it('refuses what it cannot do, and is unchanged by that', () => {
  const posterior = createPosterior(SPACES.line, prior);
  posterior.observe([0], 9);
  const before = posterior.predict([0]);
  expect(() => posterior.forget([5], 9)).toThrow('one with an observation left, got [5]');
  expect(() => posterior.discount(0)).toThrow('factor must be a number > 0 and ≤ 1, got 0');
  expect(() => posterior.drift(NaN)).toThrow('rate must be a number from 0 to 1, got NaN');
  expect(() => posterior.sample(Math.random)).toThrow('a stream from createRandom');
  expect(posterior.predict([0])).toEqual(before);
  posterior.drift(0.1);
  expect(() => posterior.forget([0], 9)).toThrow('cannot follow drift()');
  expect(() => posterior.discount(0.5)).toThrow('cannot follow drift()');
  posterior.clear();
  posterior.observe([0], 9);
  posterior.forget([0], 9);
  expect(posterior.predict([0]).mean).toBe(5);
});

it('estimates the noise and the level from thousands of observations', () => {
  const random = createRandom(3);
  const data = Array.from({ length: 5000 }, () => SPACES.line.sample(random)).map((action) => ({
    action,
    reward: 100 + 10 * Math.sin(2 * action[0]) + 2 * random.normal(),
  }));
  const { noise, mean } = estimatePrior(SPACES.line, data);
  expect([Math.abs(noise - 2) < 0.2, Math.abs(mean - 100) < 5]).toEqual([true, true]);
  expect([estimatePrior(SPACES.line, []), estimatePrior(SPACES.line, data.slice(0, 1))]).toEqual([
    undefined,
    undefined,
  ]);
  expect(() => estimatePrior(SPACES.line, [{ action: [0], reward: NaN }])).toThrow('got NaN');
});
