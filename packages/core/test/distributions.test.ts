import { expect, it } from 'vitest';
import { betaDraw, createRandom, lognormalDraw, meanOf, poissonDraw } from '#core';
import { gammaDraw } from '../dist/random/distributions.js';

it.each([
  ['Gamma(0.4)', (random) => gammaDraw(random, 0.4), 0.4, 0.4],
  ['Beta(2, 6)', (random) => betaDraw(random, 2, 6), 0.25, 12 / 64 / 9],
  ['lognormal(0.5)', (random) => lognormalDraw(random, 0.5), 1, Math.expm1(0.25)],
  ['Poisson(0.3)', (random) => poissonDraw(random, 0.3), 0.3, 0.3],
  ['Poisson(5000)', (random) => poissonDraw(random, 5000), 5000, 5000],
])('%s has its mean and variance', (_, draw, mean, variance) => {
  const random = createRandom(1);
  const values = Array.from({ length: 50_000 }, () => draw(random));
  expect(Math.abs(meanOf(values) - mean)).toBeLessThan(4 * Math.sqrt(variance / values.length));
  expect(meanOf(values.map((value) => (value - mean) ** 2)) / variance).toBeCloseTo(1, 1);
});
