import { expect, it } from 'vitest';
import { createRandom, mostProbablePrior, fitGp, matern, unitsOf } from '#core';
import { defaultBeliefs } from '../dist/evidence/default-beliefs.js';
import { evidenceAt } from '../dist/evidence/maximise-evidence.js';
import { freeParameters, OFFSET_SD } from '../dist/evidence/reward-covariance.js';

const random = createRandom(1);
const points = Array.from({ length: 8 }, () => [random(), random()]);
const samples = Array.from({ length: 30 }, () => ({ point: points[random.integer(8)], value: random.normal() }));

it.each(['smooth', 'independent'])('has the gradient that finite differences give: %s', (geometry) => {
  const structure = { dimension: 2, geometry };
  const problem = { structure, blocks: [samples], beliefs: defaultBeliefs(structure) };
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
  const smooth = matern({ lengthscale: Math.exp(logs[2]), variance: Math.exp(2 * logs[0]) });
  const kernel = { variance: 1, covariance: (a, b) => OFFSET_SD ** 2 + smooth.covariance(a, b) };
  const plain = fitGp({
    kernel,
    x: samples.map(({ point }) => point),
    y: samples.map(({ value }) => value),
    noiseVariance: Math.exp(2 * logs[1]),
  });
  expect(evidenceAt({ structure, blocks: [samples], beliefs }, logs).score - 15 * Math.log(2 * Math.PI)).toBeCloseTo(
    plain.logMarginalLikelihood,
    5,
  );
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
