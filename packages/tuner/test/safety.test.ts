import { describe, expect, it } from 'vitest';
import { createRandom, include, meanOf, noMoments } from '#core';
import { createTuner } from '#tuner';
import { readingsOf } from '../dist/safety/gain.js';
import { varianceOf } from '../dist/safety/moments.js';
import { newTrial, noteEntry, periodOf } from '../dist/safety/trial.js';
import { armsTuner, serve, shareOf } from './serve.js';

describe('a baseline', () => {
  it('is served first, and then to a random holdout, with the chances that it states', () => {
    const [tuner, random] = [armsTuner(3, { baseline: { settings: { arm: 2 }, share: 0.2 } }), createRandom(2)];
    const asks = Array.from({ length: 6000 }, () => {
      const ask = tuner.ask();
      tuner.tell(ask.id, [1, 1.5, 1][ask.settings.arm] + random.normal());
      return ask;
    });
    expect(asks.slice(0, 10).map(({ settings, probability }) => [settings.arm, probability])).toEqual(
      Array(10).fill([2, 1]),
    );
    expect(shareOf(asks, ({ reason }) => reason === 'baseline')).toBeCloseTo(0.2, 1.5);
    expect(asks.every(({ reason, settings }) => reason === 'tuned' || settings.arm === 2)).toBe(true);
    // The baseline always has a chance, so its inverse chances average 1.
    expect(meanOf(asks.map(({ settings, probability }) => (settings.arm === 2 ? 1 / probability : 0)))).toBeCloseTo(
      1,
      1,
    );
    const { low, high } = tuner.gain();
    expect([low > 0.25, low < 0.48, high > 0.48, high < 0.7]).toEqual([true, true, true, true]);
  });

  it.each([
    ['clicks', (random, level) => Number(random() < 0.03 * level)],
    ['times', (random, level) => level * Math.exp(random.normal() - 0.5) * 0.03],
  ])('has a gain whose interval holds at every look, on %s under a moving level', { tags: 'slow' }, (_, draw) => {
    const runs = Array.from({ length: 400 }, (_, seed) => {
      const [trial, random, groups] = [newTrial(), createRandom(seed), [noMoments(), noMoments()]];
      const period = Object.assign(periodOf(trial, 0), { heaviest: 19 });
      const gain = () => readingsOf(trial, { least: 0, most: 0 }).gain;
      let [truth, misses] = [0, false];
      for (let t = 1; t <= 10_000; t++) {
        const [level, lift] = [1 + 0.6 * Math.sin(t / 300), 1 + t / 20_000];
        const isHeldOut = random() < 0.05;
        const value = draw(random, isHeldOut ? level : level * lift);
        noteEntry(trial, { value, isHeldOut, weight: isHeldOut ? 19 : 1, day: 0, peers: 99 });
        include(groups[Number(isHeldOut)], value);
        if (!isHeldOut) period.odds += 19;
        truth += (0.03 * level * (lift - 1) - truth) / t;
        if (t % 100 === 0) misses ||= truth < gain().low || truth > gain().high;
      }
      const welch = 2 * 1.96 * Math.sqrt(groups.reduce((sum, one) => sum + varianceOf(one) / one.count, 0));
      return { misses, width: (gain().high - gain().low) / welch };
    });
    expect(shareOf(runs, ({ misses }) => misses)).toBeLessThanOrEqual(0.05);
    expect(meanOf(runs.map(({ width }) => width))).toBeLessThan(2);
  });

  it("gives the gain in the user's sign, and none without one", () => {
    const tuner = armsTuner(2, { goal: 'minimize', baseline: { settings: { arm: 1 } } });
    expect(tuner.gain()).toEqual({ mean: 0, low: -Infinity, high: Infinity });
    serve(tuner, 1500, ({ arm }, random) => 100 + 50 * arm + 5 * random.normal());
    expect(tuner.status().gain.mean).toBeCloseTo(-49, -1);
    expect(tuner.update({ baseline: { settings: { arm: 0 } } }).gain().low).toBe(-Infinity);
    expect(() => tuner.update({ baseline: null }).gain()).toThrow('no baseline');
  });

  describe.each([
    ['maximize', (arm) => 10 - 0.7 * arm, 0.02],
    ['minimize', (arm) => 100 + 25 * arm, 0.05],
  ])('with maxLoss, to %s', { tags: 'slow' }, (goal, meanAt, maxLoss) => {
    const runs = (usual, count) =>
      Array.from({ length: count }, (_, seed) => {
        const tuner = armsTuner(12, { goal, seed, baseline: { settings: { arm: usual }, maxLoss } });
        let [served, usually, worst] = [0, 0, 0];
        const valueOf = ({ arm }, random, t) => {
          const level = 1 + 0.4 * Math.sin(t / 400);
          [served, usually] = [served + level * meanAt(arm), usually + level * meanAt(usual)];
          worst = Math.max(worst, (goal === 'maximize' ? 1 : -1) * (1 - served / usually));
          return level * meanAt(arm) * Math.exp(0.2 * random.normal() - 0.02);
        };
        const late = serve(tuner, 4000, valueOf, seed).slice(-500);
        return { worst, ofBest: shareOf(late, ({ arm }) => arm === 0) };
      });

    it('bounds the loss at every step, where it is the best of twelve', () => {
      expect(shareOf(runs(0, 20), ({ worst }) => worst <= maxLoss)).toBeGreaterThanOrEqual(0.95);
    });

    it('still finds the best, where it is not', () => {
      expect(meanOf(runs(5, 6).map(({ ofBest }) => ofBest))).toBeGreaterThan(0.75);
    });
  });
});

describe('a guard', () => {
  it.each([
    ['max', 0.03, 0.01, 0],
    ['min', 0.03, 0.01, 500],
    ['max', 0.2, 0.05, 0],
    ['fail', 0.03, 0.01, 0],
    ['fail', 0.1, 0.02, 0],
  ])('by %s keeps a setting that breaks %f of its requests from winning', (kind, rate, bound, delay) => {
    const [sales, errors] = [
      [0.1, 0.14, 0.2, 0.08],
      [0.002, 0.003, rate, 0.001],
    ];
    const guards = { max: { ok: { max: bound } }, min: { ok: { min: 1 - bound } } }[kind];
    const runs = [1, 2, 3, 4, 5].map((seed) => {
      const [tuner, random, open] = [armsTuner(4, { guards, seed }), createRandom(seed), []];
      const arms = Array.from({ length: 12_000 }, () => {
        const { id, settings } = tuner.ask();
        open.push([id, random() < errors[settings.arm], Number(random() < sales[settings.arm])]);
        const [told, broke, value] = open.length > delay ? open.shift() : [];
        if (told && kind === 'fail') void (broke ? tuner.fail(told) : tuner.tell(told, value));
        else if (told) tuner.tell(told, value, { metrics: { ok: broke === (kind === 'max') } });
        return settings.arm;
      }).slice(3000);
      return { arms, best: tuner.best().settings.arm };
    });
    const arms = runs.flatMap((run) => run.arms);
    expect(meanOf(arms.map((arm) => errors[arm]))).toBeLessThan(bound);
    expect(shareOf(arms, (arm) => arm === 1)).toBeGreaterThan(0.6);
    expect(shareOf(runs, ({ best }) => best === 1)).toBeGreaterThanOrEqual(0.8);
  });

  function guarded(settings, latencyAt, steps) {
    const [tuner, random] = [
      createTuner({ settings, goal: 'maximize', seed: 1, guards: { ms: { max: 200 } } }),
      createRandom(1),
    ];
    const asked = Array.from({ length: steps }, (_, t) => {
      const { id, settings: chosen } = tuner.ask();
      const ms = latencyAt(chosen, t);
      tuner.tell(id, chosen.x + 0.3 * random.normal(), { metrics: { ms: ms * (1 + 0.2 * random.normal()) } });
      return { ...chosen, ms };
    });
    return { tuner, asked };
  }

  it('stops at the edge of a range', () => {
    const { tuner, asked } = guarded({ x: { min: 0, max: 1 } }, ({ x }) => 100 + 200 * x, 3000);
    expect(meanOf(asked.slice(750).map(({ ms }) => ms))).toBeLessThan(200);
    expect(tuner.best().settings.x).toBeCloseTo(0.45, 0.8);
  });

  it('leaves the best setting once it turns bad, and names it', () => {
    const { tuner, asked } = guarded(
      { x: { values: [0, 1, 2] } },
      ({ x }, t) => (x === 2 && t > 3000 ? 400 : 100),
      4000,
    );
    expect([
      shareOf(asked.slice(2000, 3000), ({ x }) => x === 2) > 0.9,
      shareOf(asked.slice(3100), ({ x }) => x === 2) < 0.03,
    ]).toEqual([true, true]);
    expect(tuner.status().guards).toMatchObject([
      { name: 'ms', max: 200, measured: 4000, broken: [{ settings: { x: 2 } }] },
    ]);
  });

  it('serves the least bad where none keeps the bound', () => {
    const { asked } = guarded({ x: { values: [0, 1, 2] } }, ({ x }) => 300 + 200 * x, 1000);
    expect(shareOf(asked.slice(250), ({ x }) => x === 0)).toBeGreaterThan(0.9);
  });
});

it('serves a pin to everyone, and loses nothing meanwhile', () => {
  const tuner = armsTuner(3, { baseline: { settings: { arm: 0 }, share: 0.3 } });
  const valueOf = ({ arm }, random) => [1, 2, 0][arm] + 0.3 * random.normal();
  serve(tuner, 400, valueOf);
  const [before, gain] = [tuner.ask({ unit: 'known' }), tuner.gain()];
  tuner.pin({ arm: 2 });
  const during = tuner.ask({ unit: 'known' });
  expect([during, tuner.ask({ unit: 'known' })]).toEqual(
    Array(2).fill({ id: during.id, settings: { arm: 2 }, probability: 1, reason: 'pinned' }),
  );
  expect([tuner.tell(before.id, gain.mean + 1), tuner.tell(during.id, 0)]).toEqual(
    Array(2).fill({ changeDetected: false }),
  );
  expect(serve(tuner, 500, valueOf, 2).every(({ arm }) => arm === 2)).toBe(true);
  expect(tuner.status()).toMatchObject({
    pin: { arm: 2 },
    told: 902,
    changes: 0,
    gain: { mean: expect.closeTo(gain.mean, 1) },
  });
  tuner.pin(null);
  expect(shareOf(serve(tuner, 200, valueOf, 3), ({ arm }) => arm === 1)).toBeGreaterThan(0.55);
});

it.each([
  [{ wait: { ms: 0, value: 0 } }, 'wait: ms must be'],
  [{ wait: { ms: 5 } }, 'wait: value must be given'],
  [{ wait: 5000 }, 'wait must be an object'],
  [{ baseline: { settings: { arm: 9 } } }, 'baseline: setting "arm"'],
  [{ baseline: { settings: { arm: 1 }, share: 5 } }, 'share must be'],
  [{ baseline: { settings: { arm: 1 }, maxloss: 0.1 } }, 'Did you mean'],
  [{ baseline: { settings: { arm: 1 } }, allowed: ({ arm }) => arm === 0 }, '`allowed` permits'],
  [{ guards: { errors: {} } }, 'the guard "errors"'],
  [{ guards: { errors: { max: NaN } } }, 'max must be'],
])('refuses a wrong rule, at the start and in an update (%#)', (options, message) => {
  expect(() => armsTuner(2, options)).toThrow(message);
  const tuner = armsTuner(2);
  const before = tuner.snapshot();
  expect(() => tuner.update(options)).toThrow(message);
  expect(tuner.snapshot()).toEqual(before);
});

it('refuses a wrong metric, a wrong pin and an update that retires the baseline, and changes nothing', () => {
  const tuner = armsTuner(2, { guards: { errors: { max: 0.1 } }, baseline: { settings: { arm: 1 } } });
  const { id } = tuner.ask();
  const before = tuner.snapshot();
  expect(() => tuner.tell(id, 1, { metrics: { error: 0 } })).toThrow('no guard has the metric "error". Did you mean');
  expect(() => tuner.tell(id, 1, { metrics: { errors: NaN } })).toThrow('the metric "errors"');
  expect(() => tuner.pin({ arm: 5 })).toThrow('pin: setting "arm"');
  expect(() => tuner.pin()).toThrow('pin: settings');
  expect(() => tuner.update({ settings: { arm: { values: ['a'] } } })).toThrow('update: baseline');
  expect(tuner.snapshot()).toEqual(before);
});

describe.each([
  ['at most 1', 10, undefined, (sum) => sum <= 1],
  ['exactly 1', 10, undefined, (sum) => Math.abs(sum - 1) < 1e-9],
  ['exactly 1, in steps', 7, 0.05, (sum) => Math.abs(sum - 1) < 1e-9],
  ['nearly all', 12, undefined, (sum) => sum > 11],
])('shares that sum to %s', { tags: 'slow' }, (_, count, step, holds) => {
  it('are found, kept to and tuned', () => {
    const allowed = (shares) => holds(Object.values(shares).reduce((a, b) => a + b));
    const settings = Object.fromEntries(Array.from({ length: count }, (_, i) => [`s${i}`, { min: 0, max: 1, step }]));
    const tuner = createTuner({ settings, goal: 'minimize', allowed, seed: 1 });
    const asked = serve(tuner, 200, ({ s0 }, random) => (s0 - 0.5) ** 2 + 0.005 * random.normal());
    expect([...asked, tuner.best().settings].every(allowed)).toBe(true);
    expect(Math.abs(tuner.best().settings.s0 - 0.5)).toBeLessThan(0.1);
  });
});
