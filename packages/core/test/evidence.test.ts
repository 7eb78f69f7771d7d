import { expect, it } from 'vitest';
import { createRandom, defaultBeliefs, mostProbablePrior, fitGp, matern, meanOf, scoreAt, unitsOf } from '#core';
import { freeParameters, OFFSET_SD } from '../dist/evidence/reward-covariance.js';
import { evidenceAt as work } from '../dist/evidence/maximise-evidence.js';
import { climbedByScoring } from '../dist/evidence/scoring.js';
import { finished } from '../dist/evidence/work.js';

const evidenceAt = (problem, logs) => finished(work(problem, logs));

const random = createRandom(1);
const points = Array.from({ length: 8 }, () => [random(), random()]);
const samples = Array.from({ length: 30 }, (_, i) => ({
  point: points[random.integer(8)],
  value: random.normal(),
  epoch: i < 20 ? 0 : 0.3,
}));

it.each([
  { geometry: 'mixed' },
  { geometry: 'table', unordered: [0] },
  { geometry: 'rough' },
  { geometry: 'smooth', axes: [1] },
])('has the gradient that finite differences give: $geometry', (kind) => {
  const structure = { dimension: 2, ...kind };
  const blocks = [samples.map((sample, i) => ({ ...sample, noise: 1 / (1 + (i % 3)) }))];
  const problem = { structure, blocks, beliefs: defaultBeliefs(structure), replicates: { freedom: 7, squares: 0.4 } };
  const logs = problem.beliefs.map(({ mean }) => mean + 0.3 * random.normal());
  const { gradient } = evidenceAt(problem, logs);
  freeParameters(structure).forEach((index, p) => {
    const [below, above] = [-1e-5, 1e-5].map((step) => evidenceAt(problem, logs.with(index, logs[index] + step)).score);
    expect(gradient[p]).toBeCloseTo((above - below) / 2e-5, 4);
  });
});

it("has the batch GP's likelihood", () => {
  const structure = { dimension: 2, geometry: 'smooth' };
  const beliefs = defaultBeliefs(structure);
  const logs = beliefs.map(({ mean }) => mean);
  const steady = samples.map((sample) => ({ ...sample, epoch: 0 }));
  const smooth = matern({ lengthscale: Math.exp(logs[2]), variance: Math.exp(2 * logs[0]) });
  const kernel = { variance: 1, covariance: (a, b) => OFFSET_SD ** 2 + smooth.covariance(a, b) };
  const plain = fitGp({
    kernel,
    x: steady.map(({ point }) => point),
    y: steady.map(({ value }) => value),
    noiseVariance: Math.exp(2 * logs[1]),
  });
  expect(evidenceAt({ structure, blocks: [steady], beliefs }, logs).score - 15 * Math.log(2 * Math.PI)).toBeCloseTo(
    plain.logMarginalLikelihood,
    5,
  );
});

it('judges parameters by pooled rewards as by the rewards themselves', () => {
  const structure = { dimension: 2, geometry: 'smooth' };
  const beliefs = defaultBeliefs(structure);
  const singles = samples.map(({ point, value }) => ({ point, value, epoch: 0 }));
  const groups = points.map((point) => singles.filter((one) => one.point === point)).filter(({ length }) => length);
  const meanIn = (group) => meanOf(group.map(({ value }) => value));
  const pooled = groups.map((group) => ({ ...group[0], value: meanIn(group), noise: 1 / group.length }));
  const squares = groups.flatMap((group) => group.map(({ value }) => (value - meanIn(group)) ** 2));
  const replicates = { freedom: singles.length - groups.length, squares: squares.length * meanOf(squares) };
  const [one, other] = [0.5, 1].map((shift) => {
    const logs = beliefs.map(({ mean }) => mean + shift);
    return (
      scoreAt({ structure, beliefs, blocks: [singles] }, logs) -
      scoreAt({ structure, beliefs, blocks: [pooled], replicates }, logs)
    );
  });
  expect(one).toBeCloseTo(other, 5);
});

it('estimates noise and level in any units', () => {
  const block = Array.from({ length: 150 }, () => 100 * random()).map((x) => ({
    action: [x],
    reward: 5000 + 1000 * Math.sin(x / 10) + 50 * random.normal(),
  }));
  const { noise, mean, kernel } = mostProbablePrior({ low: [0], high: [100] }, false, [block]);
  expect(noise / 50).toBeCloseTo(1, 0.5);
  expect(mean / 5000).toBeCloseTo(1, 0.7);
  expect(kernel.spec.lengthscale[0]).toBeGreaterThan(10);
});

it('takes units from the bulk of the values', () => {
  expect(unitsOf([1, 2, 3, 1e12])).toEqual({ centre: 2, spread: 1 });
  expect(unitsOf([0, 0, 0, 0, 1]).spread).toBeCloseTo(Math.sqrt(0.2));
  expect(unitsOf([4, 4]).spread).toBe(0);
});

it('scoring climbs to the mean and deviation of a normal sample, as their formulas give them', () => {
  const values = Array.from({ length: 400 }, () => 3 + 0.5 * (random() + random() - 1));
  function* innovationsAt([logMean, logDeviation]) {
    yield 1;
    return {
      sizes: values.map((value) => (value - Math.exp(logMean)) / Math.exp(logDeviation)),
      logVariances: values.map(() => 2 * logDeviation),
    };
  }
  const vague = { mean: 0, sd: 100, low: -10, high: 10 };
  const { logs } = finished(climbedByScoring({ beliefs: [vague, vague], free: [0, 1], innovationsAt }, [0.5, 0], 20));
  const mean = meanOf(values);
  expect(Math.exp(logs[0])).toBeCloseTo(mean, 1);
  expect(Math.exp(logs[1])).toBeCloseTo(Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2))), 1.5);
});
