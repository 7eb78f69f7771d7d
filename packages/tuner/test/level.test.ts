import { describe, expect, it } from 'vitest';
import { createRandom, meanOf, sumOf } from '#core';
import { createTuner } from 'driftgym/tuner';
import { serve, shareOf } from './serve.js';

const ARMS = ['a', 'b', 'c', 'd'];
const amongArms = (seed, goal = 'maximize', values = ARMS) =>
  createTuner({ settings: { arm: { values } }, goal, seed });
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const at = (list, { arm }) => list[ARMS.indexOf(arm)];

it('pays little for click rates that swing together, and reports no change', { tags: 'slow' }, () => {
  const rates = [0.05, 0.08, 0.12, 0.07];
  const [swinging, still] = [0.6, 0].map((swing) => {
    const levelAt = (t) => 1 + swing * Math.sin((2 * Math.PI * t) / 3000);
    const runs = seeds(16).map((seed) => {
      const tuner = amongArms(seed);
      const asked = serve(tuner, 42_000, (one, random, t) => Number(random() < at(rates, one) * levelAt(t)), seed);
      return { regret: sumOf(asked, (one, t) => (0.12 - at(rates, one)) * levelAt(t)), ...tuner.status() };
    });
    return { regret: meanOf(runs.map(({ regret }) => regret)), changes: sumOf(runs, ({ changes }) => changes) };
  });
  expect(swinging.regret).toBeLessThan(3 * still.regret);
  expect(swinging.changes).toBe(0);
});

it('has the same regret in a table when 1,000 is added to every value', { tags: 'slow' }, () => {
  const axis = { min: 0, max: 11, step: 1 };
  const peaks = [
    [2, 3],
    [9, 8],
    [3, 9],
  ];
  const meanAt = ({ x, y }, t, [a, b] = peaks[Math.floor(t / 300)]) =>
    5 * Math.exp(-((x - a) ** 2 + (y - b) ** 2) / 18);
  const regret = (offsetAt) =>
    meanOf(
      seeds(8).map((seed) => {
        const tuner = createTuner({ settings: { x: axis, y: axis }, goal: 'maximize', seed });
        const asked = serve(tuner, 900, (one, random, t) => offsetAt(t) + meanAt(one, t) + 0.2 * random.normal(), seed);
        return sumOf(asked, (one, t) => 5 - meanAt(one, t));
      }),
    );
  const plain = regret(() => 0);
  expect(plain).toBeLessThan(200);
  expect(regret(() => 1000)).toBeLessThan(1.3 * plain);
  expect(regret((t) => (t < 750 ? 0 : 1000))).toBeLessThan(1.3 * plain);
});

describe('times of 50, 40, 20 and 60', () => {
  const timeOf = (one, random) => at([50, 40, 20, 60], one) + 3 * random.normal();
  const isBest = ({ arm }) => arm === 'c';

  it.each([
    [1e6, 1],
    [1, 1e6],
  ])('are followed from units of %i to units of %i', { tags: 'slow' }, (before, after) => {
    for (const seed of seeds(3)) {
      const asked = serve(
        amongArms(seed, 'minimize'),
        4000,
        (one, random, t) => timeOf(one, random) * (t < 3000 ? before : after),
        seed,
      );
      expect(shareOf(asked.slice(3000), isBest)).toBeGreaterThan(0.85);
    }
  });

  it('are told apart while all rise by 1 a step, with no alarm', () => {
    for (const seed of seeds(3)) {
      const tuner = amongArms(seed, 'minimize');
      expect(
        shareOf(
          serve(tuner, 3000, (one, random, t) => timeOf(one, random) + t, seed),
          isBest,
        ),
      ).toBeGreaterThan(0.8);
      expect(tuner.status().changes).toBe(0);
    }
  });
});

it('reports that two click rates have swapped, in most runs and only once', { tags: 'slow' }, () => {
  const changes = seeds(40).map((seed) => {
    const tuner = amongArms(seed, 'maximize', ['a', 'b']);
    serve(tuner, 4000, (one, random, t) => Number(random() < at(t < 2000 ? [0.3, 0.1] : [0.1, 0.3], one)), seed);
    return tuner.status().changes;
  });
  expect(shareOf(changes, (count) => count > 0)).toBeGreaterThan(0.55);
  expect(shareOf(changes, (count) => count > 1)).toBeLessThanOrEqual(0.05);
});

describe('with times', () => {
  const [HOUR, MONDAY] = [3_600_000, Date.UTC(2026, 0, 5)];
  const levelAt = (time) => 100 + 40 * Math.sin((2 * Math.PI * time) / (24 * HOUR));
  function visit(tuner, random, time, extras) {
    const { id, settings } = tuner.ask({ time });
    tuner.tell(id, levelAt(time) + at(extras, settings) + 5 * random.normal());
    return settings.arm;
  }
  function afterAWeek(seed) {
    const [tuner, random] = [amongArms(seed), createRandom(seed)];
    for (let t = 0; t < 7 * 240; t++) visit(tuner, random, MONDAY + (t * HOUR) / 10, [0, 10, 0, 5]);
    return [tuner, random];
  }

  it('knows the level at another hour after a silence, and sees no change in it', { tags: 'slow' }, () => {
    for (const seed of seeds(3)) {
      const [tuner, random] = afterAWeek(seed);
      const arms = seeds(100).map((t) => visit(tuner, random, MONDAY + (14 * 24 + 6 + t / 10) * HOUR, [0, 10, 0, 5]));
      // Anything may have drifted in a week, so each arm is tried again.
      expect([shareOf(arms, (arm) => arm === 'b') > 0.75, tuner.status().changes]).toEqual([true, 0]);
    }
  });

  it('finds a change inside a burst of asks in one millisecond', () => {
    for (const seed of seeds(3)) {
      const [tuner, random] = afterAWeek(seed);
      const arms = seeds(1000).map((t) =>
        visit(tuner, random, MONDAY + 7 * 24 * HOUR, t < 500 ? [0, 10, 0, 5] : [0, -10, 15, 5]),
      );
      expect([shareOf(arms.slice(600), (arm) => arm === 'c') > 0.9, tuner.status().changes]).toEqual([true, 1]);
    }
  });

  it('takes a Date as its milliseconds, and times in any order', () => {
    const [byDate, byNumber] = [(time) => new Date(time), (time) => time].map((form) => {
      const [tuner, random] = [amongArms(1), createRandom(1)];
      for (let t = 0; t < 400; t++) visit(tuner, random, form(MONDAY + random.integer(100 * HOUR)), [0, 30, 0, 5]);
      return tuner.best();
    });
    expect([byDate, byDate.settings.arm]).toEqual([byNumber, 'b']);
  });
});
