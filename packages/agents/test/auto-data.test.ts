import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { box, createRandom, independentArms, meanOf } from '#core';
import { deadZone } from '../dist/auto/choice/dead-zones.js';
import { goldenStride, openingPoint } from '../dist/auto/choice/opening.js';
import { Silences } from '../dist/auto/choice/silences.js';
import { compacted } from '../dist/auto/data/compact.js';
import { screened } from '../dist/auto/data/extremes.js';
import { joined, poolOf, sumOf } from '../dist/auto/data/pool.js';
import { extended, isSorted } from '../dist/auto/data/sweep.js';

const LINE = box({ low: [0], high: [1] });
const singles = (rewards, pointAt = (time) => [time]) => rewards.map((reward, t) => poolOf(pointAt(t), reward, t));

it('pools give the two-pass mean and scatter, however they are joined', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 40 }), (seed, count) => {
      const random = createRandom(seed);
      const rewards = Array.from({ length: count }, () => 1e6 + random.normal());
      const pools = singles(rewards, () => [0]);
      const draw = () => pools.splice(random.integer(pools.length), 1)[0];
      while (pools.length > 1) pools.push(joined(draw(), draw()));
      const mean = meanOf(rewards);
      const [least, most] = [Math.min(...rewards), Math.max(...rewards)];
      expect(pools[0]).toMatchObject({ count, time: count - 1, span: count - 1, least, most });
      expect(pools[0].mean).toBeCloseTo(mean, 7);
      expect(pools[0].squares).toBeCloseTo(
        sumOf(rewards, (reward) => (reward - mean) ** 2),
        6,
      );
    }),
    { seed: 1 },
  );
});

describe('a compacted history', () => {
  const random = createRandom(1);
  const correlation = ([a], [b]) => Math.exp(-(((a - b) / 0.2) ** 2));

  it("keeps each function's count and sum at each point, and its newest pools", () => {
    const history = singles(
      Array.from({ length: 900 }, () => random.normal()),
      () => [random.integer(5) / 4],
    );
    const label = ({ time }) => String(time < 400);
    const short = compacted(history, { space: LINE, recent: 20, label, correlation });
    const totals = (pools) =>
      ['true', 'false'].flatMap((name) =>
        [0, 0.25, 0.5, 0.75, 1].map((x) => {
          const own = pools.filter((pool) => label(pool) === name && pool.point[0] === x);
          return [sumOf(own, ({ count }) => count), sumOf(own, ({ count, mean }) => count * mean).toFixed(8)];
        }),
      );
    expect(short).toHaveLength(30);
    expect(short.slice(-20)).toEqual(history.slice(-20));
    expect(totals(short)).toEqual(totals(history));
  });

  it('joins near points with no bias on a straight line', () => {
    const history = Array.from({ length: 900 }, () => random()).map((x, time) => poolOf([x], 3 * x, time));
    const short = compacted(history, { space: LINE, recent: 20, label: () => '', correlation });
    expect(short).toHaveLength(148);
    expect(sumOf(short, ({ count }) => count)).toBe(900);
    for (const { point, mean } of short) expect(mean).toBeCloseTo(3 * point[0], 10);
  });
});

it('screens out a glitch and a penalty, but not a loss that recurs where rewards recover', () => {
  const usual = Array.from({ length: 30 }, (_, i) => Math.sin(i));
  const extremes = (history) => screened(history).history.flatMap(({ extreme, mean }) => (extreme ? [mean] : []));
  expect(extremes(singles([...usual, 1e9, -1e6]))).toEqual([1e9, -1e6]);
  expect(extremes(singles([-1e3, -1e3, ...usual], () => [0]))).toEqual([]);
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

it('an opening goes through every arm of a list', () => {
  for (const size of [1, 2, 10, 128, 129, 1000]) {
    const space = independentArms(size);
    const arms = Array.from({ length: size }, (_, i) => openingPoint(space, 128 + i, 0.3)[0]);
    expect(new Set(arms).size).toBe(size);
  }
  expect(goldenStride(89)).toBe(34);
});

it('a dead zone ends halfway to the nearest live point', () => {
  const isAvoided = deadZone(LINE, [[0.8]], [poolOf([0.4], 1, 0)]);
  expect([0, 0.59, 0.61, 1].map((x) => isAvoided([x]))).toEqual([false, false, true, true]);
});

it('a silent point is banned, until its reward comes after all', () => {
  const silences = new Silences();
  silences.played([1]);
  for (let t = 0; t < 4; t++) {
    silences.played([0]);
    silences.answered([0]);
  }
  silences.review(() => false);
  expect(silences.banned).toEqual([[1]]);
  silences.answered([1]);
  expect([silences.banned, silences.state.longest]).toEqual([[], 5]);
});
