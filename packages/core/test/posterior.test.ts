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

describe.each(Object.entries(SPACES))('the parts for other acquisitions, on the %s', (_, space) => {
  const noiseOf = (i) => [0.1, undefined, 2][i % 3];
  const variances = (data) => data.map((_, i) => (noiseOf(i) ?? prior.noise) ** 2);
  function fitted(data) {
    const posterior = createPosterior(space, prior);
    data.forEach(([x, y], i) => posterior.observe(x, y, noiseOf(i)));
    return posterior;
  }

  it('weighs each observation by its own noise, and forgets it likewise', () =>
    forSeeds((seed) => {
      const data = observations(space, 15, seed);
      const posterior = fitted(data);
      expectSame(space, posterior, plain(data, variances(data)).predict);
      for (const i of [14, 13, 12]) posterior.forget(...data[i], noiseOf(i));
      expectSame(space, posterior, plain(data.slice(0, 12), variances(data).slice(0, 12)).predict);
    }));

  it('has the covariances of the textbook formula', () =>
    forSeeds((seed) => {
      const data = observations(space, 9, seed);
      const [posterior, points, xs] = [fitted(data), spread(space, 4), data.map(([x]) => x)];
      const between = (rows, columns) => new Matrix(rows.map((a) => columns.map((b) => prior.kernel.covariance(a, b))));
      const solved = new CholeskyDecomposition(between(xs, xs).add(Matrix.diag(variances(data)))).solve(
        between(xs, points),
      );
      const expected = between(points, points).sub(between(points, xs).mmul(solved));
      points.forEach((a, i) =>
        points.forEach((b, k) => expect(posterior.covariance(a, b)).toBeCloseTo(expected.get(i, k), 2)),
      );
    }));

  it.each([0, 0.3])('has clones that learn apart, after a drift of %s', (rate) => {
    const data = observations(space, 12, 4);
    const [posterior, twin] = [fitted(data), fitted(data)];
    if (rate > 0) for (const one of [posterior, twin]) one.drift(rate);
    const clone = posterior.clone();
    clone.observe(data[0][0], 30, 0.1);
    expectSame(space, posterior, twin.predict);
    twin.observe(data[0][0], 30, 0.1);
    expectSame(space, clone, twin.predict);
  });

  it('maximises any score', () =>
    forSeeds((seed) => {
      const posterior = fitted(observations(space, 12, seed));
      const scoreAt = (point) => -posterior.predict(point).mean - 0.5 * Math.sqrt(posterior.predict(point).variance);
      const found = scoreAt(posterior.maximiseBy((mean, sd) => -mean - 0.5 * sd));
      expect(found).toBeGreaterThan(Math.max(...spread(space, 2000).map(scoreAt)) - 0.01);
    }));

  it('refuses a bad noise or score', () => {
    const posterior = createPosterior(space, prior);
    expect(() => posterior.observe(spread(space, 1)[0], 1, -1)).toThrow('noise must be a finite number ≥ 0, got -1');
    expect(() => posterior.maximiseBy(() => NaN)).toThrow('must be a number, got NaN');
  });
});

it('finds the top of a box of 8 axes at its first call, as a random hill-climb does', () => {
  const space = box({ low: Array(8).fill(0), high: Array(8).fill(1) });
  const gaps = Array.from({ length: 8 }, (_, seed) => {
    const random = createRandom(seed, 'climb');
    const posterior = createPosterior(space, { kernel: matern({ lengthscale: 0.7 }), noise: 0.1 });
    for (let i = 0; i < 60; i++) posterior.observe(space.sample(random), random.normal());
    const scoreAt = (point) => posterior.predict(point).mean + 2 * Math.sqrt(posterior.predict(point).variance);
    const found = scoreAt(posterior.maximise(2));
    let top = spread(space, 500).reduce((best, point) => (scoreAt(point) > scoreAt(best) ? point : best));
    for (let i = 0; i < 2000; i++) {
      const point = space.nearest(top.map((x) => x + 0.1 * (1 - i / 2000) * random.normal()));
      if (scoreAt(point) > scoreAt(top)) top = point;
    }
    return scoreAt(top) - found;
  });
  expect(Math.max(...gaps)).toBeLessThan(0.02);
});
