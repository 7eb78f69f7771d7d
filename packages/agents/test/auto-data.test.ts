import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, createRandom, finished, meanOf, sumOf } from '#core';
import { tidied } from '../dist/auto/fit/memory.js';
import { newClock, noteTime, stepsUntil } from '../dist/auto/history/clock.js';
import { screened } from '../dist/auto/history/extremes.js';
import { joined, poolOf, poolsOf } from '../dist/auto/history/round.js';
import { extended, isSorted } from '../dist/auto/history/sweep.js';
import { thinned } from '../dist/auto/history/thinning.js';
import { firstSegment, nextSegment } from '../dist/auto/model/segments.js';
import { roundOf } from './rounds.js';

const LINE = box({ low: [0], high: [1] });
const singles = (rewards, pointAt = (step) => [step]) => rewards.map((reward, t) => roundOf(t, pointAt(t), reward));

it('pools give the two-pass mean and scatter, however they are joined', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 40 }), (seed, count) => {
      const random = createRandom(seed);
      const rewards = Array.from({ length: count }, () => 1e6 + random.normal());
      const pools = rewards.map((reward) => poolOf([0], reward));
      const draw = () => pools.splice(random.integer(pools.length), 1)[0];
      while (pools.length > 1) pools.push(joined(draw(), draw()));
      const mean = meanOf(rewards);
      expect(pools[0]).toMatchObject({ count, least: Math.min(...rewards), most: Math.max(...rewards) });
      expect(pools[0].mean).toBeCloseTo(mean, 7);
      expect(pools[0].squares).toBeCloseTo(
        sumOf(rewards, (reward) => (reward - mean) ** 2),
        6,
      );
    }),
    { seed: 1 },
  );
});

describe('a bounded history', () => {
  const random = createRandom(1);

  it("keeps each function's count and sum at each point, and its newest rounds", () => {
    const history = singles(
      Array.from({ length: 900 }, () => random.normal()),
      () => [random.integer(5) / 4],
    );
    const segments = [firstSegment(0), nextSegment(firstSegment(0), 'replacement', 400)];
    const short = finished(tidied(LINE, history, undefined, [{ segments, surprises: [], weight: 1 }]));
    const totals = (rounds) =>
      [true, false].flatMap((isFirst) =>
        [0, 0.25, 0.5, 0.75, 1].map((x) => {
          const own = poolsOf(rounds.filter(({ step }) => step < 400 === isFirst)).filter(
            ({ point }) => point[0] === x,
          );
          return [sumOf(own, ({ count }) => count), sumOf(own, ({ count, mean }) => count * mean).toFixed(8)];
        }),
      );
    expect(poolsOf(short).length).toBeLessThanOrEqual(160);
    expect(short.slice(-12)).toEqual(history.slice(-12));
    expect(totals(short)).toEqual(totals(history));
  });

  it('joins near points with no bias on a straight line', () => {
    const pools = Array.from({ length: 900 }, () => random()).map((x) => poolOf([x], 3 * x));
    const few = thinned(pools, LINE, ([a], [b]) => Math.exp(-(((a - b) / 0.2) ** 2)));
    expect([few.length, sumOf(few, ({ count }) => count)]).toEqual([128, 900]);
    for (const { point, mean } of few) expect(mean).toBeCloseTo(3 * point[0], 10);
  });
});

it('screens out a glitch and a penalty, but not a loss that recurs where rewards recover', () => {
  const usual = Array.from({ length: 30 }, (_, i) => Math.sin(i));
  const extremes = (history) =>
    screened(history, Infinity).history.flatMap(({ extreme, pools }) => (extreme ? [pools[0].mean] : []));
  expect(extremes(singles([...usual, 1e9, -1e6]))).toEqual([1e9, -1e6]);
  expect(extremes(singles([-1e3, -1e3, ...usual], () => [0]))).toEqual([]);
});

it('takes no poor rewards for penalties because the best two happen to tie', () => {
  expect(screened(singles([-1, -1.001, -3, -4, -6]), Infinity).history.filter(({ extreme }) => extreme)).toEqual([]);
});

it('tells a sorted table from shuffled rows, and from a point that is watched', () => {
  const sorted = (xs) => isSorted(xs.reduce((sweep, x) => extended(sweep, [x]), null));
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
  expect([stepsUntil(clock, undefined), after(-5), after(0), after(0.001)]).toEqual([1, 1, 1, 1]);
  expect(after(10)).toBeCloseTo(10, 0);
  expect(after(1e9)).toBeCloseTo(1000, 0);
});
