import { afterEach, describe, expect, it, vi } from 'vitest';
import { createRandom, meanOf } from '#core';
import { createTuner, restoreTuner } from '#tuner';
import { armsTuner, serveLate } from './serve.js';

afterEach(() => vi.useRealTimers());

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];
const regretOf = (runs) => meanOf(runs.map(({ regret }) => regret));
const clicks =
  (rates, delayOf) =>
  ({ arm }, random) => {
    const value = Number(random() < rates[arm]);
    return { value, delay: delayOf(value, random), loss: Math.max(...rates) - rates[arm] };
  };

describe.each([
  [[0.03, 0.04, 0.05], [100, 700], 3000, 40_000],
  [[0.3, 0.5, 0.4], [0, 5], 400, 6000],
])('rates of %j, with sales %j asks late and zeros %i', { tags: 'slow' }, (rates, [soonest, latest], zeros, asks) => {
  const run = (delayOf, options) =>
    SEEDS.map((seed) =>
      serveLate(armsTuner(3, { seed, ...options }), asks, clicks(rates, delayOf), seed, Boolean(options)),
    );
  const sale = (random) => soonest + random.integer(latest - soonest);

  it('are learned as if all came late, with a wait or without', () => {
    const even = regretOf(run(() => zeros));
    const told = run((value, random) => (value ? sale(random) : zeros));
    const silent = run((value, random) => (value ? sale(random) : Infinity), { wait: { ms: zeros, value: 0 } });
    for (const runs of [told, silent]) {
      // With values that come at once, about one such run in 15 has a false alarm.
      expect(meanOf(runs.map(({ status }) => status.changes))).toBeLessThan(0.2);
      expect(regretOf(runs)).toBeLessThan(1.5 * even);
      const top = Math.max(...rates);
      expect(
        runs.filter(({ status: { best } }) => rates[best.settings.arm] === top && best.low < top && top < best.high)
          .length,
      ).toBeGreaterThan(6);
    }
  });
});

it('gives no interval while it has only the sales', () => {
  const { status } = serveLate(
    armsTuner(3),
    2000,
    clicks([0.03, 0.04, 0.05], (value) => (value ? 50 : 3000)),
  );
  expect(status).toMatchObject({ held: status.told, changes: 0, best: { low: -Infinity, high: Infinity } });
});

it.each([
  ['the sales come late and the zeros at once', (value) => (value ? 1000 : 0)],
  ['a third of all values never come', (_, random) => (random() < 1 / 3 ? Infinity : 0)],
  ['most values never come', (_, random) => (random() < 0.7 ? Infinity : 3)],
])('learns the rates when %s', (_, delayOf) => {
  const rule = clicks([0.05, 0.15, 0.08], delayOf);
  const runs = [1, 2, 3, 4, 5].map((seed) => serveLate(armsTuner(3, { seed }), 10_000, rule, seed).status);
  const right = runs.filter(({ changes, best }) => changes === 0 && best.settings.arm === 1);
  expect(right.length).toBeGreaterThanOrEqual(4);
  expect(meanOf(right.map(({ best }) => best.mean))).toBeCloseTo(0.15, 1.4);
});

it.each([
  [0.3, 1],
  [0.8, 0.2],
])(
  'loses little when slow jobs are told last: scatter %f, %f asks a millisecond',
  { tags: 'slow' },
  (scatter, pace) => {
    const means = [100, 60, 40, 80, 150, 400];
    const jobs =
      (delayOf) =>
      ({ arm }, random) => {
        const value = means[arm] * Math.exp(scatter * random.normal() - scatter ** 2 / 2);
        return { value, delay: Math.round(pace * delayOf(value)), loss: means[arm] - 40 };
      };
    const [own, even] = [(value) => value, () => meanOf(means)].map((delayOf) =>
      SEEDS.map((seed) => serveLate(armsTuner(6, { goal: 'minimize', seed }), 6000, jobs(delayOf), seed)),
    );
    expect(regretOf(own)).toBeLessThan(2.5 * regretOf(even));
    expect(meanOf(own.map(({ status }) => status.best.mean))).toBeCloseTo(40, -0.5);
  },
);

it.each([
  [25_000, 0],
  [9000, 0.5],
])('holds zeros that come %i asks late, beside sales that scatter by %f', { tags: 'slow' }, (zeros, scatter) => {
  const revenue = (arm) => 5 * (arm + 1) * Math.exp(-(arm + 1) / 2);
  const { status, played } = serveLate(armsTuner(6), 2.4 * zeros, ({ arm }, random) => {
    const price = 10 * (arm + 1);
    const value = random() < revenue(arm) / price ? price * Math.exp(scatter * random.normal() - scatter ** 2 / 2) : 0;
    return { value, delay: value ? random.integer(100) : zeros, loss: 0 };
  });
  expect(status).toMatchObject({ expired: 0, changes: 0 });
  expect(meanOf(played.map(({ arm }) => Number(arm === 5)))).toBeLessThan(0.25);
  expect(revenue(status.best.settings.arm)).toBeGreaterThan(0.8 * revenue(1));
});

it('counts the asks that expire', { tags: 'slow' }, () => {
  const tuner = armsTuner(2);
  const ids = [1, 2, 3].map(() => tuner.ask().id);
  for (let i = 3; i < 2_000_002; i++) tuner.ask();
  expect(tuner.status()).toMatchObject({ open: 2_000_000, expired: 2, best: undefined });
  expect(ids.map((id) => tuner.tell(id, 1).ignored)).toEqual([true, true, undefined]);
});

describe('wait', () => {
  const waiting = () => armsTuner(3, { wait: { ms: 1000, value: -2 } });

  it('takes the first value within the window, and silence after it', () => {
    const tuner = waiting();
    const [early, edge, late, silent] = [0, 1, 2, 3].map((time) => tuner.ask({ time }).id);
    const ignored = (id, time) => tuner.tell(id, 5, { time }).ignored;
    expect([ignored(early, 10), ignored(early, 11), ignored(edge, 1001), ignored(late, 1003)]).toEqual([
      undefined,
      true,
      undefined,
      true,
    ]);
    expect(tuner.status()).toMatchObject({ told: 2, late: 1, open: 2 });
    tuner.ask({ time: 5000 });
    expect([ignored(silent, 4), tuner.status()]).toMatchObject([true, { told: 4, timedOut: 2, open: 1, held: 0 }]);
  });

  it('reads the clock, also when it is only looked at', () => {
    vi.useFakeTimers({ now: 1e12 });
    const tuner = waiting();
    tuner.ask();
    vi.advanceTimersByTime(1001);
    expect([tuner.best().mean, tuner.status()]).toMatchObject([-2, { open: 0, timedOut: 1 }]);
  });

  it('does not hold the clock against asks that were given a time', () => {
    const tuner = waiting();
    const { id } = tuner.ask({ time: 0 });
    expect([tuner.status().open, tuner.tell(id, 1)]).toEqual([1, { changeDetected: false }]);
  });

  it('is not held up by one time far ahead', () => {
    const tuner = waiting();
    for (const time of [1e15, 1, 2, 3, 5000]) tuner.ask({ time });
    expect(tuner.status()).toMatchObject({ timedOut: 4, open: 1, held: 0 });
  });
});

describe('a unit', () => {
  it('gets the same ask for the whole window, told or not', () => {
    const tuner = armsTuner(50, { wait: { ms: 1000, value: 0 } });
    const first = tuner.ask({ unit: 17, time: 0 });
    expect(tuner.tell({ unit: '17' }, 3, { time: 5 })).toEqual({ changeDetected: false });
    expect(tuner.ask({ unit: 'other', time: 6 }).id).not.toBe(first.id);
    expect(restoreTuner(tuner.snapshot()).ask({ unit: '17', time: 1000 })).toEqual(first);
    expect(tuner.ask({ unit: '17', time: 1001 }).id).not.toBe(first.id);
    expect(tuner.status()).toMatchObject({ asked: 3, told: 1 });
  });

  it('with no wait gets it until it is told, or its settings are retired', () => {
    const tuner = armsTuner(3);
    const first = tuner.ask({ unit: '__proto__' });
    expect(tuner.ask({ unit: '__proto__' })).toEqual(first);
    expect([1, 2].map(() => tuner.fail({ unit: '__proto__' }).ignored)).toEqual([undefined, true]);
    expect(tuner.ask({ unit: '__proto__' }).id).not.toBe(first.id);
    tuner.update({ settings: { arm: { values: ['new'] } } });
    expect(tuner.ask({ unit: '__proto__' }).settings).toEqual({ arm: 'new' });
  });

  it('is found as a plain map would find it, among thousands that come and go', () => {
    const [tuner, random, known] = [armsTuner(2), createRandom(1), new Map()];
    for (let t = 0; t < 20_000; t++) {
      const unit = `u${random.integer(3000)}`;
      if (random() < 0.4) expect(Boolean(tuner.tell({ unit }, random()).ignored)).toBe(!known.delete(unit));
      else if (known.has(unit)) expect(tuner.ask({ unit }).id).toBe(known.get(unit));
      else known.set(unit, tuner.ask({ unit }).id);
    }
    expect(tuner.status().open).toBe(known.size);
  });

  it.each(['', NaN, {}, null, 'x'.repeat(2049)])('is refused if it is wrong (%#)', (unit) => {
    expect(() => armsTuner(2).ask({ unit })).toThrow('unit must be');
    expect(() => armsTuner(2).tell({ unit }, 1)).toThrow('unit must be');
  });
});

it.each([undefined, { ms: 300.5, value: 0 }])(
  'continues exactly from a snapshot with every rule, and the wait %j',
  { tags: 'slow' },
  (wait) => {
    function run(interrupts) {
      const baseline = { settings: { x: 0.2 }, share: 0.2, maxLoss: 0.3 };
      const settings = { x: { min: 0, max: 1, step: 0.1 } };
      let tuner = createTuner({
        settings,
        goal: 'maximize',
        seed: 1,
        wait,
        baseline,
        guards: { errors: { max: 0.1 } },
      });
      const [random, open, seen] = [createRandom(1), [], []];
      for (let t = 0; t < 2500; t++) {
        const time = 1.5 * t;
        if (t % 900 === 800) tuner.pin({ x: 0.5 });
        if (t % 900 === 850) tuner.pin(null);
        seen.push(open[open.push(tuner.ask({ time, unit: random() < 0.5 ? random.integer(300) : undefined })) - 1]);
        if (interrupts && t % 97 === 0)
          tuner = (tuner.status(), restoreTuner(JSON.parse(JSON.stringify(tuner.snapshot()))));
        if (open.length < 30) continue;
        const [
          {
            id,
            settings: { x },
          },
        ] = open.splice(random.integer(30), 1);
        const luck = random();
        if (luck < 0.02) seen.push(tuner.fail(id));
        else if (luck < 0.9)
          seen.push(tuner.tell(id, 1 + x + 0.2 * random.normal(), { time, metrics: { errors: random() < x / 5 } }));
      }
      return [seen, tuner.status()];
    }
    expect(run(true)).toEqual(run(false));
  },
);
