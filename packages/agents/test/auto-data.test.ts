import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createRandom, finished, meanOf, sumOf } from '#core';
import { beyondGulf } from '../dist/auto/learner/fit/outliers.js';
import { NO_TERMS } from '../dist/auto/learner/fit/refit.js';
import { shortened } from '../dist/auto/learner/fit/shorten.js';
import { newClock, noteTime, stepsUntil } from '../dist/auto/learner/history/step-clock.js';
import { joined, poolOf, withEvent } from '../dist/auto/learner/history/pool.js';
import { extended, isSorted } from '../dist/auto/learner/history/sorted-run.js';
import { packed, unpacked } from '../dist/auto/stored/state.js';

const singles = (rewards, pointAt = (step) => [step]) => rewards.map((reward, t) => poolOf(pointAt(t), reward, t));

it('pools give the plain mean and range, however they are joined', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 40 }), (seed, count) => {
      const random = createRandom(seed);
      const rewards = Array.from({ length: count }, () => 1e6 + random.normal());
      const pools = singles(rewards, () => [0]);
      const draw = () => pools.splice(random.integer(pools.length), 1)[0];
      while (pools.length > 1) pools.push(joined([draw(), draw()]));
      expect(pools[0]).toMatchObject({ count, least: Math.min(...rewards), most: Math.max(...rewards) });
      expect(pools[0].mean).toBeCloseTo(meanOf(rewards), 7);
    }),
    { seed: 1 },
  );
});

it('stores pools whole, with fields that are missing or unknown', () => {
  const visitors = [
    { values: ['tv', 3.5], time: 1e12 },
    { values: [null, null], time: null },
    { values: [undefined, undefined], time: 0 },
  ];
  const pools = visitors.map((visitor, t) => poolOf([t % 2], t - 0.5, t, visitor));
  pools.push(withEvent(joined(pools), { kind: 'local', point: [1], scale: 2 }));
  expect(unpacked(packed(pools, [true, false]), [true, false])).toEqual(pools);
});

describe('a bounded history', () => {
  const [random, room] = [createRandom(1), { raw: 20, merged: 140, hourly: 0 }];
  const noise = (length) => Array.from({ length }, () => random.normal());

  it("keeps each function's count and sum at each point, and its newest pools", () => {
    const history = singles(noise(900), () => [random.integer(5) / 4]);
    history[400] = withEvent(history[400], { kind: 'replace', name: 400 });
    const short = finished(shortened(history, room, NO_TERMS));
    const totals = (pools, cut = pools.findIndex(({ event }) => event)) =>
      [pools.slice(0, cut), pools.slice(cut)].flatMap((part) =>
        [0, 0.25, 0.5, 0.75, 1].map((x) => {
          const own = part.filter(({ point }) => point[0] === x);
          return [sumOf(own, ({ count }) => count), sumOf(own, ({ count, mean }) => count * mean).toFixed(8)];
        }),
      );
    expect(short.length).toBeLessThanOrEqual(160);
    expect(short.slice(-20)).toEqual(history.slice(-20));
    expect(totals(short)).toEqual(totals(history));
  });

  it('keeps what was once learned of a function that keeps returning', () => {
    const history = singles(noise(4000), (t) => [t < 20 ? t : 0]).map((pool, t) =>
      t % 20 === 0 ? withEvent(pool, { kind: 'return', name: (t / 20) % 2 }) : pool,
    );
    const short = finished(shortened(history, room, NO_TERMS));
    expect(short.length).toBeLessThanOrEqual(160);
    expect(new Set(short.map(({ point }) => point[0])).size).toBe(20);
  });
});

it('sets a glitch and a penalty apart, but no poor rewards because the best two happen to tie', () => {
  const usual = Array.from({ length: 30 }, (_, i) => Math.sin(i));
  expect(beyondGulf(singles([...usual, 1e9])).glitch.mean).toBe(1e9);
  expect(beyondGulf(singles([...usual, -1e6])).penalties.map(({ mean }) => mean)).toEqual([-1e6]);
  expect(beyondGulf(singles([-1, -1.001, -3, -4, -6]))).toEqual({ penalties: [] });
});

it('tells a sorted table from shuffled rows, and from a point that is watched', () => {
  const sorted = (xs) => isSorted(xs.reduce((sweep, x) => extended(sweep, [x]), undefined));
  expect(
    [
      [1, 1, 2, 3],
      [3, 2, 1],
      [1, 3, 2],
      [1, ...Array(40).fill(2)],
    ].map(sorted),
  ).toEqual([true, true, false, false]);
});

it('counts a pause as the rewards that would have filled it, and never as more than have come', () => {
  const clock = newClock();
  for (let second = 0; second < 1000; second++) noteTime(clock, 1000 * second);
  const after = (seconds) => stepsUntil(clock, 1000 * (999 + seconds));
  expect([stepsUntil(clock, null), after(-5), after(0), after(0.001)]).toEqual([1, 1, 1, 1]);
  expect(after(10)).toBeCloseTo(10, 0);
  expect(after(1e9)).toBeCloseTo(1000, 0);
});
