import { expect, it } from 'vitest';
import { meanOf } from '#core';
import { createTuner } from 'driftgym/tuner';
import { TABLE, runTime, serve } from './serve.js';

/** The mean time over the last 250 runs, of which the least possible is 1. */
function lastMean(seed, timeOf) {
  const tuner = createTuner({ settings: TABLE, goal: 'minimize', seed });
  const asked = serve(tuner, 500, (settings, random, t) => timeOf(settings, t) * (1 + 0.01 * random.normal()), seed);
  expect(tuner.status().changes).toBe(1);
  return meanOf(asked.slice(250).map((settings) => timeOf(settings, 499)));
}

it.each([1, 2, 3])('follows a move in a large table at the cost of few tries, on seed %i', (seed) => {
  expect(lastMean(seed, (settings, t) => runTime(settings, t < 250 ? 16 : 1))).toBeLessThan(2);
});

it.each([1, 2, 3])('leaves a plateau by a setting that was very poor before, on seed %i', (seed) => {
  const timeOf = (settings, t) =>
    t < 250 ? runTime(settings) * (settings.cached ? 1 : 100) : settings.cached ? 10 : 1;
  expect(lastMean(seed, timeOf)).toBeLessThan(5);
});
