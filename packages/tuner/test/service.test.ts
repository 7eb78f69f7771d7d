import { describe, expect, it } from 'vitest';
import { auto } from 'driftgym/agents';
import { createRandom, independentArms } from 'driftgym/core';
import { createTuner, restoreTuner } from 'driftgym/tuner';
import { serve, shareOf } from './serve.js';

const RATES = { a: 0.1, b: 0.3, c: 0.15 };
const variants = (seed = 1, values = Object.keys(RATES)) =>
  createTuner({ settings: { variant: { values } }, goal: 'maximize', seed });
const click = ({ variant }, random) => Number(random() < RATES[variant]);
const line = (seed = 1) => createTuner({ settings: { x: { min: 0, max: 1 } }, goal: 'maximize', seed });
const hill =
  (peak) =>
  ({ x }, random) =>
    10 * Math.exp(-(((x - peak) / 0.25) ** 2)) + 0.3 * random.normal();

it('asks among unrelated values what auto would', () => {
  const [agent, random] = [auto(), createRandom(1, 'service')];
  agent.reset({ space: independentArms(3), seed: 1 });
  const played = Array.from({ length: 1500 }, () => {
    const action = agent.act();
    const settings = { variant: Object.keys(RATES)[action[0]] };
    agent.observe(action, click(settings, random));
    return settings;
  });
  expect(serve(variants(), 1500, click)).toEqual(played);
});

describe('open asks', () => {
  it('take their values late, in any order, and only once', () => {
    const [tuner, random] = [variants(), createRandom(3)];
    for (let round = 0; round < 8; round++) {
      const asks = Array.from({ length: 500 }, () => tuner.ask()).reverse();
      for (const { id, settings } of asks.slice(50))
        expect(tuner.tell(id, click(settings, random))).toEqual({ changeDetected: false });
      expect([tuner.tell(asks[99].id, 1e6), tuner.fail(asks[98].id)]).toEqual(
        Array(2).fill({ changeDetected: false, ignored: true }),
      );
    }
    expect(tuner.status()).toMatchObject({
      asked: 4000,
      told: 3600,
      open: 400,
      failed: 0,
      best: { settings: { variant: 'b' } },
    });
  });
});

describe('fail', () => {
  it('teaches it to avoid a region, even where the values rise towards it', () => {
    for (let seed = 0; seed < 20; seed++) {
      const tuner = line(seed);
      const asked = serve(tuner, 400, ({ x }, random) => (x > 0.7 ? undefined : x + 0.05 * random.normal()), seed);
      expect(shareOf(asked.slice(100), ({ x }) => x > 0.7)).toBeLessThan(0.05);
      expect(tuner.best().settings.x).toBeGreaterThan(0.55);
      expect(tuner.best().settings.x).toBeLessThanOrEqual(0.7);
      expect(tuner.status().failed).toBe(asked.filter(({ x }) => x > 0.7).length);
    }
  });

  it('does not blame the best settings for failures that come anywhere', { tags: 'slow' }, () => {
    const valueOf = (settings, random) => (random() < 0.15 ? undefined : click(settings, random));
    const runs = Array.from({ length: 20 }, (_, seed) => serve(variants(seed), 3000, valueOf, seed).slice(1500));
    expect(shareOf(runs.flat(), ({ variant }) => variant === 'b')).toBeGreaterThan(0.9);
  });

  it('leaves a value that breaks, and returns when it is mended', () => {
    const broken = (t) => t >= 1000 && t < 1300;
    const asked = serve(variants(), 3000, (settings, random, t) =>
      settings.variant === 'b' && broken(t) ? undefined : click(settings, random),
    );
    const isB = ({ variant }) => variant === 'b';
    expect(shareOf(asked.slice(1000, 1300), isB)).toBeLessThan(0.05);
    expect(shareOf(asked.slice(2200), isB)).toBeGreaterThan(0.8);
  });

  it('goes on asking while everything fails', () => {
    for (const tuner of [line(), variants()]) {
      expect(
        new Set(serve(tuner, 300, () => undefined).map((settings) => JSON.stringify(settings))).size,
      ).toBeGreaterThan(2);
      expect(tuner.status()).toMatchObject({ failed: 300, open: 0, best: undefined });
    }
  });
});

describe('update', () => {
  it('keeps what was learned of the values that stay, and tries a new one', () => {
    const tuner = variants();
    serve(tuner, 2000, click);
    const before = tuner.best();
    tuner.update({ settings: { variant: { values: ['d', 'c', 'b'] } } });
    expect(tuner.best().settings).toEqual({ variant: 'b' });
    expect(Math.abs(tuner.best().mean - before.mean)).toBeLessThan((before.high - before.low) / 4);
    expect(tuner.best().high - tuner.best().low).toBeLessThan(1.4 * (before.high - before.low));
    const asked = serve(
      tuner,
      1500,
      (settings, random) => (settings.variant === 'd' ? Number(random() < 0.5) : click(settings, random)),
      2,
    );
    expect(new Set(asked.map(({ variant }) => variant))).not.toContain('a');
    expect(tuner.best().settings).toEqual({ variant: 'd' });
  });

  it.each([
    [{ variant: { values: Object.keys(RATES) } }, { variant: { values: ['a'] } }, click, 2000],
    [{ x: { min: 0, max: 1, step: 0.1 } }, { x: { values: [0.1] } }, hill(0.7), 100],
  ])('remembers the rest of %j while it is narrowed to one value', (settings, narrow, valueOf, steps) => {
    const tuner = createTuner({ settings, goal: 'maximize', seed: 1 });
    serve(tuner, steps, valueOf);
    const before = tuner.best();
    serve(tuner.update({ settings: narrow }), steps / 4, valueOf, 2);
    const later = restoreTuner(tuner.snapshot()).update({ settings });
    expect(later.best().settings).toEqual(before.settings);
    expect(later.best().low).toBeLessThan(before.mean);
    expect(later.best().high).toBeGreaterThan(before.mean);
    const isBest = (one) => JSON.stringify(one) === JSON.stringify(before.settings);
    expect(shareOf(serve(later, 50, valueOf, 3), isBest)).toBeGreaterThan(0.8);
  });

  it('takes a late value for a retired one without harm', () => {
    const tuner = variants();
    serve(tuner, 1000, click);
    const late = Array.from({ length: 20 }, () => tuner.ask()).filter(({ settings }) => settings.variant === 'b');
    const before = tuner.update({ settings: { variant: { values: ['a', 'c'] } } }).best();
    for (const { id } of late) expect(tuner.tell(id, 1000)).toEqual({ changeDetected: false });
    expect([late.length > 0, tuner.best()]).toEqual([true, before]);
  });

  it('moves a range, or changes its scale, and keeps the peak', () => {
    for (const x of [
      { min: 0.2, max: 2 },
      { min: 0.1, max: 1, log: true },
      { min: 0, max: 1, step: 0.05 },
      { values: [0.1, 0.4, 0.9] },
    ]) {
      const tuner = line();
      serve(tuner, 80, hill(0.4));
      expect(Math.abs(tuner.update({ settings: { x } }).best().settings.x - 0.4)).toBeLessThan(0.06);
      expect(tuner.best().mean).toBeCloseTo(10, 0);
    }
  });

  it('has no best when all that was tried is retired', () => {
    const tuner = variants();
    serve(tuner, 100, click);
    expect(tuner.update({ settings: { variant: { values: ['x', 'y'] } } }).best()).toBeUndefined();
    serve(tuner, 30, ({ variant }) => Number(variant === 'y'));
    expect(tuner.best().settings).toEqual({ variant: 'y' });
  });

  it('takes a new rule alone', () => {
    const tuner = variants();
    serve(tuner, 500, click);
    tuner.update({ allowed: ({ variant }) => variant !== 'b' });
    expect([...serve(tuner, 200, click), tuner.best().settings]).not.toContainEqual({ variant: 'b' });
  });
});

it('starts from history, also between its steps', () => {
  const [tuner, random] = [
    createTuner({ settings: { x: { min: 0, max: 1, step: 0.1 } }, goal: 'maximize', seed: 1 }),
    createRandom(1),
  ];
  for (let i = 0; i <= 200; i++) tuner.add({ x: i / 200 }, hill(0.7)({ x: i / 200 }, random));
  expect(tuner.status()).toMatchObject({ told: 201, added: 201, asked: 0, changes: 0, best: { settings: { x: 0.7 } } });
  expect(shareOf(serve(tuner, 20, hill(0.7)), ({ x }) => x === 0.7)).toBeGreaterThan(0.6);
});

describe('best', () => {
  it("is in the user's units and sign", () => {
    const tuner = createTuner({ settings: { size: { values: [1, 2, 4] } }, goal: 'minimize', seed: 1 });
    expect(tuner.best()).toBeUndefined();
    tuner.add({ size: 4 }, 900);
    expect(tuner.best()).toEqual({ settings: { size: 4 }, mean: 900, low: -Infinity, high: Infinity });
    serve(tuner, 300, ({ size }, random) => (size === 2 ? 500 : 900) + 20 * random.normal());
    const { settings, low, high } = tuner.best();
    expect([settings, low > 480, low < 500, high > 500, high < 520]).toEqual([{ size: 2 }, true, true, true, true]);
  });

  it.each([
    ['0 or 1', click],
    ['lognormal', ({ variant }, random) => RATES[variant] * Math.exp(random.normal() - 0.5)],
  ])('has an interval that covers the mean of %s values', { tags: 'slow' }, (_, valueOf) => {
    const bests = Array.from({ length: 50 }, (_, seed) => {
      const tuner = variants(seed);
      serve(tuner, 300, valueOf, seed);
      return tuner.best();
    });
    expect(
      shareOf(bests, ({ settings: { variant }, low, high }) => low <= RATES[variant] && RATES[variant] <= high),
    ).toBeGreaterThanOrEqual(0.9);
    expect(shareOf(bests, ({ low, high }) => high - low < 0.5)).toBeGreaterThan(0.9);
  });
});

it('reports a change once, in the result, the status and the stream', () => {
  const [tuner, events] = [line(), []];
  tuner.events.subscribe((event) => events.push(event));
  serve(tuner, 300, (settings, random, t) => hill(t < 150 ? 0.2 : 0.8)(settings, random));
  const changes = events.filter(({ type }) => type === 'change');
  expect(changes.map(({ told }) => told > 150 && told < 165)).toEqual([true]);
  expect(tuner.status()).toMatchObject({ changes: 1, recentChanges: [{ told: changes[0].told }] });
  expect(events.length).toBeLessThan(8);
  expect(events[0]).toMatchObject({ type: 'improvement', best: { settings: { x: expect.closeTo(0.2, 1) } } });
  expect(events.at(-1).best.settings.x).toBeCloseTo(0.8, 1);
});
