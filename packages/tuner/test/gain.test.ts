// The gain and the bound on the loss through everyday mishaps.
import { describe, expect, it } from 'vitest';
import { createRandom, meanOf } from '#core';
import { createTuner, restoreTuner } from '#tuner';
import { runWithGain } from '../../../bench/simulated-gains.js';
import { armsTuner, serve, shareOf } from './serve.js';

const DAY = 86_400_000;
const holds = ({ low, high }, truth) => low <= truth && truth <= high && high - low < Infinity;
const widthOf = ({ low, high }) => high - low;
const baseline = (share, maxLoss) => ({ settings: { arm: 0 }, share, maxLoss });

it.each([
  [0.5, 0.05, 0.1, 2],
  [0.05, 0.5, 0.2, 3],
  [0.3, 0.02, 0.6, 0.25],
  [0.4, 0, 0.1, 4],
])(
  'finds no gain between equal arms when the share goes from %f to %f, and a rate of %f moves %f times',
  (before, after, rate, factor) => {
    const tuner = armsTuner(2, { baseline: baseline(before) });
    serve(tuner, 5000, (_, random) => Number(random() < rate));
    tuner.update({ baseline: baseline(after) });
    serve(tuner, 5000, (_, random) => Number(random() < factor * rate), 2);
    expect(holds(tuner.gain(), 0)).toBe(true);
  },
);

it('is the plain weighted difference of means', () => {
  const [tuner, random, rows] = [armsTuner(3, { baseline: baseline(0.5) }), createRandom(1), []];
  for (const share of [0.5, 0.1, 0.25]) {
    tuner.update({ baseline: baseline(share) });
    for (let t = 0; t < 500; t++) {
      const { id, settings, reason } = tuner.ask({ time: (rows.length * DAY) / 200 });
      const value = 1e6 + settings.arm + 1 / share + random.normal();
      tuner.tell(id, value);
      rows.push({ reason, value, weight: reason === 'tuned' ? 1 : (1 - share) / share });
    }
  }
  const meanIn = (some, reason, own = some.filter((row) => row.reason === reason)) =>
    meanOf(own.map(({ value, weight }) => value * weight)) / meanOf(own.map(({ weight }) => weight));
  const gainIn = (some) => meanIn(some, 'tuned') - meanIn(some, 'baseline');
  expect(tuner.gain().mean).toBeCloseTo(gainIn(rows), 6);
  for (const since of [3 * DAY, new Date(2.6 * DAY), 3.4 * DAY])
    expect(restoreTuner(tuner.snapshot()).gain({ since }).mean).toBeCloseTo(gainIn(rows.slice(600)), 6);
  expect(tuner.gain({ since: 99 * DAY })).toEqual({ mean: 0, low: -Infinity, high: Infinity });
});

it('keeps the total when the oldest days are joined', () => {
  const [daily, timeless] = [DAY, 0].map((pace) => {
    const tuner = armsTuner(1, { baseline: baseline(0.5) });
    for (let t = 0; t < 900; t++) tuner.tell(tuner.ask({ time: t * pace }).id, Math.sin(t * t));
    return tuner.gain();
  });
  for (const part of ['mean', 'low', 'high']) expect(daily[part]).toBeCloseTo(timeless[part], 9);
});

it('refuses a since that it cannot apply', () => {
  const tuner = armsTuner(2, { baseline: baseline(0.5) });
  serve(tuner, 10, () => 1);
  expect(() => tuner.gain({ since: 5 })).toThrow('since needs asks with a time');
  expect(() => tuner.gain({ since: 'monday' })).toThrow('since: time must be');
  expect(() => tuner.gain({ from: 5 })).toThrow('from');
});

it.each([
  ['are never told', 0.9, 0.1, 0.97],
  ['are never told', 0.6, 0.3, 0.8],
  ['fail', 0.9, 0.1, 0.97],
])('allows for calls that %s: %f against %f lost and %f of the rest', (fate, usual, lost, rest) => {
  const [tuner, random, gaps] = [armsTuner(2, { baseline: baseline(0.2), explore: 0.3 }), createRandom(1), []];
  for (let t = 0; t < 15_000; t++) {
    const { id, settings, reason } = tuner.ask();
    if (reason === 'tuned') gaps.push(settings.arm * ((1 - lost) * rest - usual));
    if (settings.arm === 0 || random() >= lost) tuner.tell(id, Number(random() < [usual, rest][settings.arm]));
    else if (fate === 'fail') tuner.fail(id);
  }
  expect([meanOf(gaps) < 0, holds(tuner.gain(), meanOf(gaps))]).toEqual([true, true]);
});

it('stops allowing for a value that comes after all', () => {
  const [whole, patchy] = [0, 1].map(() => armsTuner(1, { baseline: baseline(0.5) }));
  const missing = [];
  for (let t = 0; t < 1000; t++) {
    whole.tell(whole.ask().id, Math.sin(t * t));
    const { id } = patchy.ask();
    if (t % 200 === 100) missing.push([id, Math.sin(t * t)]);
    else patchy.tell(id, Math.sin(t * t));
  }
  expect(widthOf(patchy.gain())).toBeGreaterThan(widthOf(whole.gain()) + 0.01);
  for (const told of missing) patchy.tell(...told);
  expect(patchy.gain().low).toBeCloseTo(whole.gain().low, 9);
});

describe.each([
  ['maximize', 3000, 1500],
  ['maximize', 1e9, 3],
  ['maximize', -800, 700],
  ['minimize', 3000, 1500],
])('to %s, one value of %f among values up to 40, from ask %i', (goal, huge, from) => {
  function run(reason, maxLoss, stray) {
    const [tuner, random] = [armsTuner(3, { goal, baseline: baseline(0.1, maxLoss) }), createRandom(1)];
    let at = Infinity;
    const arms = Array.from({ length: 4500 }, (_, t) => {
      const ask = tuner.ask();
      const value = 20 + (goal === 'maximize' ? 1 : -1) * [0, 5, -3][ask.settings.arm] + 15 * (2 * random() - 1);
      if (t >= from && ask.reason === reason) at = Math.min(at, t);
      tuner.tell(ask.id, t === at ? (stray ?? value) : value);
      return ask.settings.arm;
    });
    return { status: tuner.status(), after: arms.slice(at + 1500, at + 2000) };
  }

  it('in the holdout does not stop the tuning', () => {
    expect(shareOf(run('baseline', 0.05, huge).after, (arm) => arm === 1)).toBeGreaterThan(0.6);
  });

  it.each(['baseline', 'tuned'])('with the reason %s leaves the interval nearly as it was', (reason) => {
    const [clean, { gain }] = [run(reason).status.gain, run(reason, undefined, huge).status];
    expect([widthOf(gain) < 1.2 * widthOf(clean), holds(gain, clean.mean)]).toEqual([true, true]);
  });
});

it('counts in full a large value that keeps coming, and that of settings tried once', () => {
  const told = { tuned: [], baseline: [] };
  const tuner = armsTuner(4, { goal: 'minimize', baseline: baseline(0.3) });
  function play(asks, valueOf) {
    for (let t = 0; t < asks; t++) {
      const { id, settings, reason } = tuner.ask();
      tuner.tell(id, told[reason][told[reason].push(valueOf(settings.arm, t)) - 1]);
    }
    expect(tuner.gain().mean).toBeCloseTo(meanOf(told.tuned) - meanOf(told.baseline), 8);
  }
  play(400, (arm, t) => [100, 99, 101, 5000][arm] + Math.sin(t * t));
  play(2000, (arm, t) => (t % 200 === 7 ? 9000 : [100, 99, 101, 5000][arm] + Math.sin(t * t)));
});

it('holds the truth at every look through a mix of mishaps', { tags: 'slow' }, () => {
  const runs = Array.from({ length: 60 }, (_, seed) => runWithGain(createTuner, seed, true, 3000));
  expect(shareOf(runs, ({ misses }) => misses)).toBeLessThanOrEqual(0.05);
});
