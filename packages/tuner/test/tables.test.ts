import { expect, it } from 'vitest';
import { meanOf } from '#core';
import { createTuner } from 'driftgym/tuner';
import { TABLE, runTime, serve, shareOf } from './serve.js';

/** The mean time over the last 250 runs, of which the least possible is 1. */
function lastMean(timeOf) {
  const runs = Array.from({ length: 6 }, (_, seed) => {
    const tuner = createTuner({ settings: TABLE, goal: 'minimize', seed });
    const asked = serve(tuner, 500, (settings, random, t) => timeOf(settings, t) * (1 + 0.01 * random.normal()), seed);
    return { ...tuner.status(), mean: meanOf(asked.slice(250).map((settings) => timeOf(settings, 499))) };
  });
  expect(shareOf(runs, ({ changes }) => changes === 1)).toBeGreaterThan(0.8);
  return meanOf(runs.map(({ mean }) => mean));
}

it('follows a move in a large table at the cost of few tries', { tags: 'slow' }, () => {
  expect(lastMean((settings, t) => runTime(settings, t < 250 ? 16 : 1))).toBeLessThan(2.6);
});

it('leaves a plateau by a setting that was very poor before', { tags: 'slow' }, () => {
  const timeOf = (settings, t) =>
    t < 250 ? runTime(settings) * (settings.cached ? 1 : 100) : settings.cached ? 10 : 1;
  expect(lastMean(timeOf)).toBeLessThan(5);
});

it('does not stop one step short of the best in a small table', () => {
  const settings = { x: { min: 0, max: 1, step: 0.1 }, codec: { values: ['a', 'b'] } };
  for (let seed = 0; seed < 20; seed++) {
    const tuner = createTuner({ settings, goal: 'minimize', seed });
    serve(tuner, 150, ({ x, codec }) => Math.abs(x - 0.3) + Number(codec === 'a'));
    expect(tuner.best().settings).toEqual({ x: 0.3, codec: 'b' });
  }
});
