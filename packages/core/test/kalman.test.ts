import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { KalmanFilter, PivotBasis, Site, createRandom, fitGp, matern } from '#core';

const kernel = matern({ lengthscale: 0.3 });
const featuresOf = (basis, point) => basis.locate(new Site(point)).features.slice(0, basis.rank);

/** @param prior - The variance of the observed combination before any data. */
function observe(filter, loadings, value, noise, prior) {
  const { mean, explained } = filter.aim(loadings);
  filter.condition(value - mean, prior - explained + noise);
}

it("a filter on a growing basis gives the batch GP's posterior", () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 25 }), (seed, count) => {
      const random = createRandom(seed);
      const [basis, filter] = [new PivotBasis(kernel.covariance), new KalmanFilter()];
      const x = Array.from({ length: count }, () => [random.integer(6) / 5, random.integer(3) / 2]);
      const y = x.map(() => random.normal());
      x.forEach((point, i) => {
        basis.include(new Site(point), 1e-9);
        observe(filter, featuresOf(basis, point), y[i], 0.04, 1);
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

it('does what the dense formulas do, at every size and in any order of its steps', () => {
  const random = createRandom(2);
  for (let size = 2; size <= 14; size++) {
    const filter = new KalmanFilter();
    let [mean, covariance] = [Matrix.zeros(size, 1), Matrix.eye(size)];
    const draw = () => Float64Array.from({ length: size }, () => (random() < 0.3 ? 0 : random.normal()));
    const transform = (map, noise) => {
      [mean, covariance] = [map.mmul(mean), map.mmul(covariance).mmul(map.transpose()).add(Matrix.diag(noise))];
    };
    const fade = (fades) => {
      const keeps = Array.from({ length: size }, (_, i) => (fades(i) ? 0.6 : 1));
      transform(
        Matrix.diag(keeps),
        keeps.map((keep) => 1 - keep * keep),
      );
    };
    const steps = [
      () => {
        const [loadings, value] = [draw(), random.normal()];
        const a = Matrix.columnVector([...loadings]);
        observe(filter, loadings, value, 0.1, a.dot(a));
        const c = covariance.mmul(a);
        const total = c.dot(a) + 0.1;
        mean = Matrix.add(mean, Matrix.mul(c, (value - mean.dot(a)) / total));
        covariance = Matrix.sub(covariance, c.mmul(c.transpose()).div(total));
      },
      (index) => {
        filter.fadeOne(index, 0.6);
        fade((i) => i === index);
      },
      (index) => {
        filter.fade(0.6, index, 2);
        fade((i) => i >= index && (i - index) % 2 === 0);
      },
      (index) => {
        filter.feedFirst(index, 0.7);
        transform(Matrix.eye(size).set(0, index, 0.7), Array(size).fill(0));
      },
      (index) => {
        filter.disturb(index, 2, 0.5);
        mean.set(index, 0, mean.get(index, 0) + 2);
        covariance.set(index, index, covariance.get(index, index) + 0.5);
      },
    ];
    for (let step = 0; step < 25; step++) {
      steps[random() < 0.4 ? 0 : random.integer(steps.length)](1 + random.integer(size - 1));
      const [loadings, explained] = [draw(), new Float64Array(size)];
      const a = Matrix.columnVector([...loadings]);
      expect(filter.project(loadings).mean).toBeCloseTo(mean.dot(a), 9);
      expect(a.dot(a) - filter.project(loadings).explained).toBeCloseTo(covariance.mmul(a).dot(a), 9);
      filter.explain(explained, loadings);
      expect(loadings[1] - explained[1]).toBeCloseTo(covariance.mmul(a).get(1, 0), 9);
    }
  }
});

it('leaves a copy alone', () => {
  const one = Float64Array.of(1);
  const filter = new KalmanFilter();
  observe(filter, one, 2, 1, 1);
  const copy = filter.copy();
  filter.fade(0.6, 0, 1);
  expect([filter, copy].map((each) => each.project(one).mean)).toEqual([0.6, 1]);
});
