import { lastValueFrom } from 'rxjs';
import { expect, it } from 'vitest';
import { createRandom, cumulativeRegret, meanOf, runEpisode } from '#core';
import { makeAgent } from '#agents';
import { makeEnv } from '#envs';
import { interquartileMean, meanInterval, pairedDifference } from 'driftgym';
import { fitPowerLaw } from '../dist/results/statistics/power-law.js';
import { studentCritical } from '../dist/results/statistics/student.js';

it.each([
  [1, 12.7062],
  [2, 4.30265],
  [5, 2.57058],
  [63, 1.99834],
  [1000, 1.96234],
  [5000, 1.96044],
])("has the tables' t quantile for %i degrees of freedom", (degrees, value) => {
  expect(studentCritical(degrees)).toBeCloseTo(value, 4);
});

it('summarises small samples', () => {
  expect(meanInterval([1, 2, 3]).high).toBeCloseTo(2 + 4.30265 / Math.sqrt(3), 4);
  expect(meanInterval([5])).toEqual({ mean: 5, low: null, high: null });
  expect(interquartileMean([100, 2, 4, -50])).toBe(3);
  expect(interquartileMean([1, 3, 5, 7, 9, 11, 13, 15, 170])).toBe(9);
  expect(pairedDifference([1, 50, 90, 7], [3, 52, 93, 10])).toMatchObject({
    probabilityOfImprovement: 1,
    withinNoise: false,
  });
  expect(pairedDifference([1, 5, 2, 0], [1, 4, 3, 1])).toMatchObject({
    probabilityOfImprovement: 0.625,
    withinNoise: true,
  });
  expect(() => meanInterval([1, NaN])).toThrow('got NaN');
});

const covers = ({ low, high }, value) => Number(low <= value && value <= high);

it("covers gp-ucb-cpd's true mean 92–97% of the time at 64 runs", { tags: 'slow' }, async () => {
  const regrets = [];
  for (let seed = 0; seed < 600; seed++) {
    regrets.push(
      await lastValueFrom(
        runEpisode({ env: makeEnv('paper-v0'), agent: makeAgent('gp-ucb-cpd'), seed }).pipe(cumulativeRegret()),
      ),
    );
  }
  const random = createRandom(1);
  const sample = () => Array.from({ length: 64 }, () => regrets[random.integer(regrets.length)]);
  const coverage = meanOf(Array.from({ length: 5000 }, () => covers(meanInterval(sample()), meanOf(regrets))));
  expect(coverage).toBeGreaterThan(0.92);
  expect(coverage).toBeLessThan(0.97);
});

it("covers a power law's exponent when the settings share their seeds", () => {
  const random = createRandom(2);
  const xs = [1, 2, 4, 8];
  const trial = () => {
    const luck = Array.from({ length: 40 }, () => 0.5 + random());
    return fitPowerLaw(
      xs,
      xs.map((x) => luck.map((shared) => 3 * x ** 0.7 * shared * (0.7 + 0.6 * random()))),
    );
  };
  expect(meanOf(Array.from({ length: 1000 }, () => covers(trial().exponent, 0.7)))).toBeCloseTo(0.95, 1.3);
  expect(
    fitPowerLaw(
      xs,
      xs.map((x) => [3 * x ** 0.7]),
    ).factor,
  ).toBeCloseTo(3);
});

it('calls it no tie when one agent loses on every seed, however widely its losses vary', () => {
  const [loser, winner] = [
    [30, 28, 35, 40, 26, 33, 38, 650],
    [24, 22, 25, 27, 21, 26, 23, 24],
  ];
  expect(pairedDifference(loser, winner).difference.low).toBeLessThan(0);
  expect(pairedDifference(loser, winner).withinNoise).toBe(false);
  expect(pairedDifference(loser.slice(5), winner.slice(5)).withinNoise).toBe(true);
});

it('tells a bent curve from a power law with noise', () => {
  const xs = [100, 200, 400, 800];
  const bentAmong = (law) =>
    Array.from({ length: 100 }, (_, seed) => createRandom(seed)).filter(
      (random) =>
        fitPowerLaw(
          xs,
          xs.map((x) => Array.from({ length: 16 }, () => law(x) * Math.exp(0.3 * random.normal()))),
        ).isBent,
    ).length;
  expect(bentAmong(Math.sqrt)).toBeLessThanOrEqual(10);
  expect(bentAmong((x) => Math.max(x - 200, 30))).toBe(100);
});
