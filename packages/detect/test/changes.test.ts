import { from, lastValueFrom, toArray } from 'rxjs';
import { expect, it } from 'vitest';
import { createRandom, meanOf } from '#core';
import { detectChanges, watchChanges } from '#detect';
import { findsAll, simulate } from '../../../bench/simulated-logs.js';

const share = (count, test) => meanOf(Array.from({ length: count }, (_, seed) => Number(test(seed))));

it.each([
  ['paper-v0', 30],
  ['plane-v0', 10],
])('finds both changes in most logs of %s', (id, count) => {
  expect(
    share(count, (seed) => findsAll(detectChanges(simulate(seed, { segments: 3 }, id)), [151, 301])),
  ).toBeGreaterThanOrEqual(0.9);
});

it.each([
  ['uniform x', {}, undefined],
  ['x that jumps', {}, (row, random) => (row < 200 ? 0.6 * random() : 0.4 + 0.6 * random())],
  ['x that climbs', {}, (row) => row / 450],
  ['heavy-tailed noise', { degreesOfFreedom: 2 }, undefined],
])('raises few false alarms with %s', (_, options, shareAt) => {
  expect(
    share(60, (seed) => detectChanges(simulate(seed, { segments: 1, ...options }, 'paper-v0', shareAt)).length > 0),
  ).toBeLessThanOrEqual(0.1);
});

it('takes no shift in x for a change, however long and clean the log', () => {
  const random = createRandom(1);
  const x = Array.from({ length: 20_000 }, (_, row) => 6 * random() + (row < 10_000 ? 0 : 4));
  expect(detectChanges({ x, y: x.map((value) => value ** 2 + random.normal()) })).toEqual([]);
});

it('gives the same rows in any units', () => {
  const { x, y } = simulate(1, { segments: 3 });
  const found = detectChanges({ x, y });
  expect(found).toHaveLength(2);
  expect(detectChanges({ x: x.map(([value]) => 1e4 * value - 7), y: y.map((value) => 1e-5 * value + 300) })).toEqual(
    found,
  );
});

it('takes constant, noiseless and short logs', () => {
  const x = Array.from({ length: 200 }, (_, i) => (i * 7) % 10);
  expect(detectChanges({ x, y: x.map(() => 3) })).toEqual([]);
  expect(detectChanges({ x, y: x.map((value) => value ** 2) })).toEqual([]);
  expect(detectChanges({ x, y: x.map((value, i) => (i < 120 ? value : 20 - value)) })).toEqual([{ row: 121 }]);
  expect(detectChanges({ x: x.map(() => 1), y: x.map((_, i) => Number(i >= 50)) })).toEqual([{ row: 51 }]);
  expect(detectChanges({ x: [1], y: [2] })).toEqual([]);
  expect(() => detectChanges({ x: [1, 2], y: [2, NaN] })).toThrow('y in row 2');
  expect(() => detectChanges({ x, y: x, level: 0 })).toThrow('level');
});

it('finds changes in a stream, soon after them', async () => {
  const { x, y } = simulate(1, { horizon: 900, segments: 3 });
  const found = await lastValueFrom(from(x.map((point, i) => ({ x: point, y: y[i] }))).pipe(watchChanges(), toArray()));
  expect([found.length, findsAll(found, [301, 601])]).toEqual([2, true]);
  for (const { row, detectedAt } of found) expect(detectedAt - row).toBeLessThan(80);
});
