import fc from 'fast-check';
import { Matrix, solve } from 'ml-matrix';
import { from } from 'rxjs';
import { expect, it } from 'vitest';
import { createRandom, meanOf, poissonDraw } from '#core';
import { detectChanges, watchChanges } from 'driftgym/detect';
import { analyse } from '../dist/analyse.js';
import { AWKWARD, CALM, CHANGING, findsAll, isRightOn, seriesOf } from '../../../bench/simulated-logs.js';
import { noiseOf } from '../dist/lasting-noise.js';
import { curveOf } from '../dist/series/curve.js';
import { turnCosts } from '../dist/series/turn.js';

const share = (count, test) => meanOf(Array.from({ length: count }, (_, seed) => Number(test(seed))));
const rowsOf = (log) => detectChanges(log).map(({ row }) => row);
const step = (size) => (random) => (row) => 100 + size * Number(row >= 150) + random.normal();
const [HOUR, DAY] = [3_600_000, 86_400_000];

it('fits a parabola as a plain solve does', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 16, max: 40 }), (seed, length) => {
      const random = createRandom(seed);
      const times = Float64Array.from({ length }, (_, i) => (i + random() / 2) / length);
      const values = times.map(() => 1e6 + random.normal());
      const powers = new Matrix([...times].map((time) => [1, time, time * time]));
      const fitted = powers.mmul(solve(powers, Matrix.columnVector([...values]))).getColumn(0);
      const curve = curveOf({ times, values }, 0, length, 0);
      fitted.forEach((value, i) => expect(curve.at(times[i])).toBeCloseTo(value, 5));
      expect(curve.squares).toBeCloseTo(length * meanOf(fitted.map((value, i) => (value - values[i]) ** 2)), 5);
    }),
    { seed: 1, numRuns: 30 },
  );
});

it('costs each turn as a plain solve with a hinge does', () => {
  const random = createRandom(1);
  const times = Float64Array.from({ length: 20 }, (_, i) => (i + random() / 2) / 20);
  const values = times.map(() => random.normal());
  const [costs, column] = [turnCosts({ times, values }, 2, 20, 4), Matrix.columnVector([...values.slice(2)])];
  for (let row = 6; row <= 16; row++) {
    const terms = new Matrix([...times.slice(2)].map((time) => [1, time, Math.max(time - times[row - 1], 0)]));
    expect(costs[row - 2]).toBeCloseTo(terms.mmul(solve(terms, column)).sub(column).norm() ** 2, 8);
  }
});

it.each([0, 0.6, 0.9])('measures the inflation of a correlation of %f as (1 + φ)/(1 − φ)', (value) => {
  const { y } = seriesOf(CALM[`Lag-one correlation ${value}`], 1, { rows: 40_000 });
  const { inflation } = noiseOf(Float64Array.from(y), 1, 20);
  // It errs upwards, which raises fewer alarms.
  expect((inflation * (1 - value)) / (1 + value)).toSatisfy((ratio) => ratio > 0.95 && ratio < 1.35);
});

it.each(Object.keys(CALM))('raises few false alarms with: %s', (kind) => {
  const most = kind.includes('wander') ? 0.1 : 0.08;
  expect(share(100, (seed) => rowsOf(seriesOf(CALM[kind], seed)).length > 0)).toBeLessThanOrEqual(most);
});

it.each(Object.keys(AWKWARD))('finds the changes, and no others, with: %s', (kind) => {
  const [logs, least] = kind.startsWith('Switches') ? [3, 1] : kind.startsWith('A step') ? [30, 0.8] : [100, 0.95];
  expect(share(logs, (seed) => isRightOn(AWKWARD[kind], seed, detectChanges))).toBeGreaterThanOrEqual(least - 1e-9);
});

it('measures the jump at the change, where the means say the opposite', () => {
  const valueAt = (random) => (row) => (row < 100 ? 1000 : 850 + 2 * (row - 100)) + 10 * random.normal();
  const [change, ...others] = detectChanges(seriesOf(valueAt, 1));
  expect([change.after > change.before, others]).toEqual([true, []]);
  expect(change).toMatchObject({ row: 101, jump: expect.closeTo(-150, -1), levelBefore: expect.closeTo(1000, -1) });
});

it('gives the spreads around a change of spread, and none where the noise only follows the level', () => {
  const { y } = AWKWARD['Noise that grows from 1 to 5'](createRandom(1));
  expect(detectChanges({ y })).toMatchObject([
    { kind: 'spread', jump: 0, spreadBefore: expect.closeTo(1, 0), spreadAfter: expect.closeTo(5, 0) },
  ]);
  const scaled = seriesOf((random) => (row) => (row < 150 ? 10 : 100) * (1 + 0.05 * random.normal()), 1);
  expect(detectChanges(scaled).map(({ kind }) => kind)).toEqual(['level']);
});

it('gives a trend in time, however the rows are spaced', () => {
  const random = createRandom(1);
  const days = Array.from({ length: 200 }, (_, row) => (row < 100 ? row / 4 : row - 75));
  const y = days.map((day) => (day < 60 ? 2 * day : 120 + 5 * (day - 60)) + random.normal());
  expect(detectChanges({ y, time: days.map((day) => new Date(day * DAY)) })).toMatchObject([
    { kind: 'trend', trendBefore: expect.closeTo(2, 1), trendAfter: expect.closeTo(5, 1) },
  ]);
});

it.each(Object.keys(CHANGING))('finds: %s', (kind) => {
  expect(share(40, (seed) => findsAll(detectChanges(seriesOf(CHANGING[kind], seed)), [151]))).toBeGreaterThan(0.75);
});

it('gives the means, the slopes and an interval that mostly holds the place', () => {
  const { y } = seriesOf(step(5), 1);
  const means = { before: meanOf(y.slice(0, 150)), after: meanOf(y.slice(150)) };
  const step5 = { jump: expect.closeTo(means.after - means.before, 1), levelBefore: expect.closeTo(means.before, 1) };
  expect(detectChanges({ y })).toEqual([{ row: 151, kind: 'level', earliest: 151, latest: 151, ...means, ...step5 }]);
  expect(detectChanges(seriesOf(CHANGING['A slope that turns by 0.2 σ a row'], 1))).toMatchObject([
    { kind: 'trend', slopeBefore: expect.closeTo(0.1, 2), slopeAfter: expect.closeTo(0.3, 2) },
  ]);
  const holds = ({ earliest, latest }) => earliest <= 151 && latest >= 151 && latest - earliest < 30;
  expect(share(100, (seed) => detectChanges(seriesOf(step(1.5), seed)).some(holds))).toBeGreaterThanOrEqual(0.9);
});

it.each([0, 70, 148, 299])('lets no mistyped value in row %i hide a change or make one', (row) => {
  for (const value of [0, 110, 1e9]) {
    expect(rowsOf({ y: seriesOf(step(0), 1).y.with(row, value) })).toEqual([]);
    const found = detectChanges({ y: seriesOf(step(2), 1).y.with(row, value) });
    expect(found).toMatchObject([{ row: expect.closeTo(151, -1), before: expect.closeTo(100, 0) }]);
  }
});

it('takes counts, rare events, exact values and any units', () => {
  const countsOf = (seed) => seriesOf((random) => (row) => poissonDraw(random, row < 150 ? 1 : 3), seed);
  const isAlone = (found) => found.length === 1 && findsAll(found, [151]);
  expect(share(50, (seed) => isAlone(detectChanges(countsOf(seed))))).toBeGreaterThanOrEqual(0.85);
  const counts = countsOf(2);
  expect(rowsOf({ y: counts.y.map((value) => 1e-9 * value - 1e-3) })).toEqual(rowsOf(counts));
  const rare = seriesOf((random) => (row) => Number(random() < (row < 20_000 ? 0.002 : 0.012)), 1, { rows: 40_000 });
  expect(rowsOf(rare)).toEqual([expect.closeTo(20_001, -3)]);
  const exact = (valueAt) => rowsOf(seriesOf(() => valueAt, 1));
  expect([() => 0.1, (row) => row / 3, (row) => 1.01 ** row, (row) => row % 7].flatMap(exact)).toEqual([]);
  expect(exact((row) => (row >= 100 && row < 110 ? 0.3 : 0.1))).toEqual([101, 111]);
});

it('follows the dates through missing days, and a day within a week', () => {
  const random = createRandom(1);
  const days = Array.from({ length: 400 }, (_, day) => day).filter((day) => (day < 200 || day > 260) && random() < 0.9);
  const y = days.map((day) => day / 2 + (day % 7 > 4 ? -20 : 0) + random.normal());
  expect(analyse({ y, time: days.map((day) => new Date(day * DAY)) }, 0.05)).toMatchObject({
    changes: [],
    rhythms: ['a week'],
  });
  const load = (hour) =>
    (hour % 24 > 8 && hour % 24 < 18 ? 10 : 0) * (hour % 168 < 120 ? 1 : 0.2) + 2 * Number(hour >= 600);
  const hourly = seriesOf(() => (hour) => load(hour) + random.normal(), 1, { rows: 1000 });
  const time = hourly.y.map((_, hour) => new Date(hour * HOUR));
  expect(rowsOf({ ...hourly, time })).toEqual([expect.closeTo(601, -1)]);
});

it('finds a clear step once, wherever it lies and however long the log', () => {
  for (let rows = 120; rows < 200; rows++) {
    const y = Array.from({ length: rows }, (_, i) => (i < 105 ? 10 : 15) + Math.sin(i * i));
    expect(rowsOf({ y })).toEqual([106]);
  }
});

it('takes a period that it would not have tried', () => {
  const log = seriesOf((random) => (row) => (row % 37 < 18 ? 0 : 6) + random.normal(), 1);
  expect([rowsOf(log).length > 5, rowsOf({ ...log, period: 37 })]).toEqual([true, []]);
});

it('takes an x that only rises for the time, but not a setting that was raised once', () => {
  const { y } = seriesOf(step(5), 1);
  expect(rowsOf({ x: y.map((_, row) => 2 * row), y })).toEqual([151]);
  expect(rowsOf({ x: y.map((_, row) => (row < 150 ? 10 : 12)), y })).toEqual([]);
});

it('reports each change in a stream once, with its time', () => {
  const valueAt = (random) => (row) => (row % 7 > 4 ? -5 : 0) + (row >= 300 && row < 600 ? 3 : 0) + random.normal();
  const rows = seriesOf(valueAt, 1, { rows: 900 }).y.map((y, row) => ({ y, time: new Date(row * DAY) }));
  const found = [];
  from(rows)
    .pipe(watchChanges())
    .subscribe((change) => found.push(change));
  expect([found.length, findsAll(found, [301, 601])]).toEqual([2, true]);
  for (const { row, time, detectedAt } of found)
    expect([time, detectedAt - row < 45]).toEqual([rows[row - 1].time, true]);
});

it.each([
  [{ y: [1, 2], time: [2, 1] }, 'time in row 2'],
  [{ y: [1, 2], time: [new Date(NaN), new Date(0)] }, 'time in row 1'],
  [{ y: [1, 2], x: ['a', 1] }, 'x in row 2 must be a string'],
  [{ y: [1, 2], x: [1, null] }, 'x in row 2'],
  [{ y: [1, 2], x: [1] }, 'a list of 2 rows'],
  [{ y: [1, 2], period: 1.5 }, 'period'],
])('refuses %j', (log, message) => expect(() => detectChanges(log)).toThrow(message));
