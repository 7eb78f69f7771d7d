// What an operator is shown.
import { describe, expect, it } from 'vitest';
import { createRandom, sumOf } from '#core';
import { createTuner, restoreTuner } from '#tuner';
import { formatStatus } from 'driftgym';
import { MIXED, allowed, armsTuner, mixedCost, serve, shareOf } from './serve.js';

const codesOf = (tuner) => tuner.status().warnings.map(({ code }) => code);
const warned = (tuner, code) => tuner.status().warnings.find((one) => one.code === code)?.message;
const BASELINE = { settings: { arm: 0 }, share: 0.2 };
const noisy =
  (means) =>
  ({ arm }, random) =>
    means[arm] + random.normal();

describe('the choices', () => {
  it.each(['maximize', 'minimize'])('to %s are in order, with the shares as served', (goal) => {
    const tuner = armsTuner(4, { goal, explore: 0.4 });
    expect(tuner.status().choices).toMatchObject(Array(4).fill({ share: 0, lastAsked: null, low: -Infinity }));
    const served = serve(tuner, 3000, noisy([2, 4, 1, 3]));
    const { choices, best, warnings } = tuner.status();
    expect(choices.map(({ settings }) => settings.arm)).toEqual(goal === 'maximize' ? [1, 3, 0, 2] : [2, 0, 3, 1]);
    expect([choices[0], warnings, sumOf(choices, ({ share }) => share)]).toMatchObject([
      best,
      [],
      expect.closeTo(1, 9),
    ]);
    for (const { settings, share, asked, lastAsked } of choices) {
      const isIt = ({ arm }) => arm === settings.arm;
      expect([asked, lastAsked]).toEqual([served.filter(isIt).length, served.findLastIndex(isIt) + 1]);
      expect(share).toBeCloseTo(shareOf(served.slice(-1000), isIt), 1.3);
    }
  });

  it('are at most 50 of a large space, all allowed, with one that is poor but pinned', () => {
    const tuner = createTuner({ settings: MIXED, goal: 'minimize', allowed, seed: 1 });
    serve(tuner, 150, mixedCost);
    const pin = { price: 50, rate: 1, batch: 8, codec: 'lz4' };
    tuner.pin(pin);
    for (let time = 0; time < 50; time++) tuner.fail(tuner.ask({ time }).id);
    const { choices } = tuner.status();
    expect([choices.length, choices.every(({ settings }) => allowed(settings))]).toEqual([50, true]);
    expect(choices).toContainEqual(expect.objectContaining({ settings: pin, asked: 50, lastAsked: 49 }));
  });

  it('say what bars the one that would be best', () => {
    const [tuner, random] = [armsTuner(3, { guards: { errors: { max: 0.02 } } }), createRandom(1)];
    for (let t = 0; t < 3000; t++) {
      const { id, settings } = tuner.ask();
      if (settings.arm === 2 && random() < 0.3) tuner.fail(id);
      else
        tuner.tell(id, settings.arm + random.normal(), { metrics: { errors: random() < [0, 0.3, 0][settings.arm] } });
    }
    const { choices } = tuner.status();
    expect(choices.map(({ settings, barred }) => [settings.arm, barred])).toEqual([
      [0, undefined],
      [2, 'it fails more often than the others'],
      [1, expect.stringMatching(/^errors must be at most 0.02, and is [\d.]+$/)],
    ]);
    expect(formatStatus(tuner.status())).toMatch(
      /^The guard on errors \(at most 0.02\) is broken by arm=1 .*barred: errors/s,
    );
  });
});

describe('a warning', () => {
  it.each([
    [0.3, 0],
    [0.3, 5000],
    [1, 0],
  ])('names a guard that every setting breaks at a rate of %f, from ask %i', (rate, from) => {
    const [tuner, random] = [armsTuner(2, { guards: { errors: { max: 0.02 } } }), createRandom(1)];
    for (let t = 0; t < from + 300; t++) {
      if (t === from) expect(codesOf(tuner)).toEqual([]);
      tuner.tell(tuner.ask().id, random(), { metrics: { errors: random() < (t < from ? 0.005 : rate) } });
    }
    expect(warned(tuner, 'guard')).toContain('is broken by what is being served');
  });

  it('comes while asks all fail, and goes when they work again', () => {
    const tuner = armsTuner(2);
    for (const [steps, value, codes] of [
      [5, undefined, ['failing']],
      [100, 1, []],
      [30, undefined, ['failing']],
      [30, 1, []],
    ]) {
      serve(tuner, steps, () => value);
      expect(codesOf(tuner)).toEqual(codes);
    }
  });

  it('names a pin that an update has left outside the range', () => {
    const tuner = createTuner({ settings: { price: { min: 5, max: 50 } }, goal: 'maximize' });
    tuner.pin({ price: 45 });
    expect(codesOf(tuner)).toEqual(['pinned']);
    expect(warned(tuner.update({ settings: { price: { min: 5, max: 30 } } }), 'pin-outside')).toContain('price=45');
  });

  it('names a value that was capped, also after a restart', () => {
    const tuner = armsTuner(2, { baseline: BASELINE });
    serve(tuner, 1000, (_, random, t) => (t === 500 ? 3000 : 40 * random()));
    expect(restoreTuner(tuner.snapshot()).status()).toMatchObject({
      capped: 1,
      warnings: [{ code: 'capped', message: expect.stringMatching(/3000 \(at arm=\d\) as (39\.\d|40)/) }],
    });
  });

  it('says why everyone gets the baseline', () => {
    const tuner = armsTuner(2, { goal: 'minimize', baseline: { ...BASELINE, maxLoss: 0.02 } });
    serve(tuner, 1000, noisy([10, 5000]));
    expect(warned(tuner, 'budget')).toMatch(/for about \d+ more asks/);
  });

  it('says that missing values widen the gain', () => {
    const tuner = armsTuner(2, { baseline: BASELINE });
    for (let t = 0; t < 3000; t++)
      if (t % 10 > 0) tuner.tell(tuner.ask().id, Math.sin(t * t));
      else tuner.ask();
    expect(warned(tuner, 'missing')).toMatch(/^300 asks .* give the tuner a wait/);
  });

  it('names the window that would take the late values, until it is set', () => {
    const MINUTE = 60_000;
    const tuner = armsTuner(2, { wait: { ms: 10 * MINUTE, value: 0 } });
    const ids = [];
    for (let t = 0; t < 600; t++) {
      ids.push(tuner.ask({ time: t * MINUTE }).id);
      if (t % 10 === 0 && t >= 170) tuner.tell(ids[t - 170], 1, { time: t * MINUTE });
    }
    expect(warned(tuner, 'late')).toMatch(/^43 values .* 3 hours .* wait.ms to 10800000/);
    expect(codesOf(tuner)).toEqual(['late', 'silent']);
    expect(codesOf(tuner.update({ wait: { ms: 180 * MINUTE, value: 0 } }))).toEqual(['silent']);
  });
});

it('gives the gain of the last week beside the total', () => {
  const [tuner, random] = [armsTuner(2, { baseline: BASELINE }), createRandom(1)];
  for (let t = 0; t < 4200; t++) {
    const { id, settings } = tuner.ask({ time: 432_000 * t });
    tuner.tell(id, settings.arm * (t < 2800 ? 3 : 1) + 0.3 * random.normal());
  }
  const { gain, recentGain } = tuner.status();
  expect([gain.mean, recentGain]).toMatchObject([
    expect.closeTo(2.3, 0),
    { since: 14 * 86_400_000, mean: expect.closeTo(1, 0.5) },
  ]);
  expect(formatStatus(tuner.status())).toContain('In the seven days from 1970-01-15');
});
