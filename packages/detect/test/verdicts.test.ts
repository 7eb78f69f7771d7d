import { join } from 'node:path';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { detectChanges, detectInFile, formatChanges } from 'driftgym';
import { createRandom } from 'driftgym/core';
import { folderWith } from '../../../test/helpers.js';

const rowsBy = (length, valueAt) => Array.from({ length }, (_, row) => valueAt(row));
const dayOf = (row) => new Date(Date.UTC(2025, 0, 1 + row)).toISOString().slice(0, 10);
const detect = (lines, options) =>
  detectInFile(join(folderWith({ 'a.csv': lines.flat().join('\n') }), 'a.csv'), options);
const shareOf = (runs, holds) =>
  rowsBy(runs, (seed) => holds(createRandom(seed, 'verdicts'))).filter(Boolean).length / runs;
const rowsOf = (changes) => changes.map(({ row }) => row);

describe('a plain step', () => {
  it.each([
    [4032, 3080, 6, 14.6],
    [4500, 1200, 50, 30],
  ])('among %i rows is no sawtooth under a rhythm', { tags: 'slow' }, (length, step, before, after) => {
    const isRight = (random) => {
      const y = rowsBy(
        length,
        (row) => (row < step ? before : after) * (1 + 0.04 * random.normal() + 0.1 * (row % 12 === 0)),
      );
      const [change, ...others] = detectChanges({ y, time: y.map((_, row) => new Date(1.7e12 + 300_000 * row)) });
      return (
        others.length === 0 &&
        Math.abs(change.row - step - 1) <= 2 &&
        Math.abs(change.jump / (after - before) - 1) < 0.05
      );
    };
    expect(shareOf(20, isRight)).toBeGreaterThanOrEqual(0.9);
  });

  it.each([
    [60, 3, 10],
    [60, 2, 10],
    [200, 3, 0.5],
    [3000, 4, 3],
  ])('is named at its own row, at the end of %i rows with %i after it', (length, fresh, factor) => {
    const isRight = (random) => {
      const changes = detectChanges({
        y: rowsBy(length, (row) => (row < length - fresh ? 100 : 100 * factor) + random.normal()),
      });
      const { row, earliest, slopeAfter, jump } = changes.at(-1) ?? {};
      return (
        row === length - fresh + 1 &&
        earliest === row &&
        slopeAfter === undefined &&
        Math.abs(jump - 100 * (factor - 1)) < 3
      );
    };
    expect(shareOf(20, isRight)).toBeGreaterThanOrEqual(0.9);
  });

  it('is not one far-off last row', () => {
    expect(
      shareOf(
        20,
        (random) => detectChanges({ y: rowsBy(60, (row) => (row < 59 ? 100 : 900) + random.normal()) }).length > 0,
      ),
    ).toBeLessThan(0.15);
  });

  it.each([
    [[15, 40, 65, 110], [0.32, 0.27, 0.22, 0.2, 0.18], 0.7],
    [[50, 90, 140], [10, 12, 15, 19], 1.5],
  ])('is found among stairs at %j, with runs on another machine', (steps, levels, other) => {
    const found = (random) => {
      const levelAt = (row) => levels[steps.filter((step) => step <= row).length];
      const rows = rowsOf(
        detectChanges({
          y: rowsBy(300, (row) => levelAt(row) * (1 + 0.03 * random.normal()) * (random() < 0.15 ? other : 1)),
        }),
      );
      return steps.filter((step) => rows.some((row) => Math.abs(row - step) <= 6)).length >= steps.length - 1;
    };
    expect(shareOf(20, found)).toBeGreaterThanOrEqual(0.8);
  });
});

it('never sums up a large net move as no change', async () => {
  const random = createRandom(1);
  const result = await detect(['seconds', rowsBy(200, (row) => 8 - 0.02 * row + 0.1 * random.normal())]);
  expect(formatChanges(result)).toMatch(/^No sudden change found.*\n.*seconds fell from 7\.\d+ to 4\.\d+ \(-4\d/);
});

it('reports only levels that rows have, and only rises that they show', { tags: 'slow' }, () => {
  const series = fc.record({
    seed: fc.nat(),
    length: fc.integer({ min: 24, max: 900 }),
    period: fc.constantFrom(0, 0, 7, 24),
    spikes: fc.constantFrom(0, 0.02, 0.15),
    steps: fc.array(fc.tuple(fc.nat(100), fc.integer({ min: -30, max: 30 })), { maxLength: 4 }),
  });
  const middleOf = (rows) => rows.toSorted((a, b) => a - b)[rows.length >> 1];
  const meanOf = (rows) => rows.reduce((sum, value) => sum + value / rows.length, 0);
  let checked = 0;
  fc.assert(
    fc.property(series, ({ seed, length, period, spikes, steps }) => {
      const random = createRandom(seed);
      const levelAt = (row) => steps.reduce((sum, [at, size]) => sum + size * (100 * row >= at * length), 200);
      const y = rowsBy(
        length,
        (row) =>
          levelAt(row) +
          (period && 3 * Math.sin((2 * Math.PI * row) / period)) +
          random.normal() +
          25 * (random() < spikes),
      );
      const changes = detectChanges({ y });
      changes.forEach(({ row, kind, levelBefore, jump }, i) => {
        const sides = [
          y.slice((changes[i - 1]?.row ?? 1) - 1, row - 1),
          y.slice(row - 1, (changes[i + 1]?.row ?? length + 1) - 1),
        ];
        (kind === 'level' ? [levelBefore, levelBefore + jump] : [levelBefore]).forEach((level, side) => {
          expect(level).toBeGreaterThanOrEqual(Math.min(...sides[side]) - 1e-9);
          expect(level).toBeLessThanOrEqual(Math.max(...sides[side]) + 1e-9);
        });
        const gaps = [middleOf, meanOf].map((centre) => jump * (centre(sides[1]) - centre(sides[0])));
        // A step against a trend shows only in the rows beside it.
        const near = jump * (meanOf(sides[1].slice(0, 2)) - meanOf(sides[0].slice(-2)));
        if (kind === 'level') expect(Math.max(...gaps, near)).toBeGreaterThan(0);
        checked++;
      });
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(checked).toBeGreaterThan(400);
});

describe('where x moves to new values', () => {
  const logOf = (random, to, relation) => {
    const x = rowsBy(120, (row) => (row < 60 ? 50 : to) + random.normal());
    return { x, y: x.map((value, row) => relation(value, row) + random.normal()) };
  };
  it.each([
    [65, (x) => 2 * x],
    [20, (x) => (x * x) / 25],
    [70, (x) => (x < 60 ? x : 200 - x)],
  ])('a relation is not compared across the gap to %i', { tags: 'slow' }, (to, relation) => {
    const blames = (random) => detectChanges(logOf(random, to, relation)).some(({ row }) => Math.abs(row - 61) < 3);
    expect(shareOf(40, blames)).toBeLessThanOrEqual(0.05);
  });
  it('a change is measured at the inputs that both sides have', () => {
    const [{ jump }] = detectChanges(logOf(createRandom(1), 51.5, (x, row) => 5 * x + 10 * (row >= 60)));
    expect(Math.abs(jump - 10)).toBeLessThan(1.5);
  });
});

describe('a gate', () => {
  const history = (head, cellsAt, random = createRandom(1)) => [
    head,
    rowsBy(60, (row) => cellsAt(row, 1 + 0.01 * random.normal()).map((cells) => `${dayOf(row)},${cells}`)).flat(),
  ];
  const failing = async (lines, options) => (await detect(lines, options)).failing.map(({ group = '' }) => group);

  it.each([
    ['unit', 950, 'ns/iter', 1.2, 'us/iter', 1.263],
    ['Time Unit', 900, 'ms', 1.08, 's', 1.2],
    ['units', 2, 'ops/ms', 2500, 'ops/s', 1.25],
  ])('converts by the column %s', async (name, before, first, after, second, ratio) => {
    const lines = history(`date,value,${name}`, (row, noise) => [
      row < 30 ? `${before * noise},${first}` : `${after * noise},${second}`,
    ]);
    const [{ jump, levelBefore, unit }] = (await detect(lines, { failOn: 'rise' })).failing;
    expect([1 + jump / levelBefore, unit]).toEqual([expect.closeTo(ratio, 1), first]);
  });

  it('fails on what is worse, by the unit of each series', async () => {
    const series = {
      put: ['ops/s', 0.6],
      scan: ['MB/s', 1.5],
      get: ['ns/op', 0.7],
      heap: ['KiB', 1.3],
      boot: ['ms', 1.2],
    };
    const lines = history('date,test,score,unit', (row, noise) =>
      Object.entries(series).map(
        ([name, [unit, factor]]) => `${name},${100 * noise * (row < 30 ? 1 : factor)},${unit}`,
      ),
    );
    expect((await failing(lines, { by: 'test', failOn: 'worse' })).sort()).toEqual(['boot', 'heap', 'put']);
  });

  it("takes the unit from the column's name, or asks for a direction", async () => {
    const under = (name) =>
      failing(
        history(`date,${name}`, (row, noise) => [noise * (row < 30 ? 5 : 6)]),
        { failOn: 'worse' },
      );
    expect(await Promise.all(['latency_ms', 'speed (req/s)', 'rows_per_second'].map(under))).toEqual([[''], [], []]);
    await expect(under('score')).rejects.toThrow('Use --fail-on rise or --fail-on fall');
  });

  it('lists a tiny step, and passes unless the least change is lower', async () => {
    const lines = history('date,instructions', (row) => [2_000_000_000 + 7 * (row >= 40)]);
    const result = await detect(lines, { failOn: 'any' });
    expect([rowsOf(result.changePoints), result.failing]).toEqual([[41], []]);
    expect(await failing(lines, { failOn: 'any', minChange: 0 })).toHaveLength(1);
  });

  it.each([
    ['parse', 'Parse'],
    ['read file', 'read_file'],
  ])('follows %s when it becomes %s, but not where both run', async (old, renamed) => {
    const cellsAt = (row, noise) => [row < 45 ? `${old},${noise}` : `${renamed},${1.5 * noise}`, `other,${noise}`];
    expect(await failing(history('date,test,ms', cellsAt), { by: 'test', failOn: 'rise' })).toEqual([old]);
    const both = history('date,test,ms', (_, noise) => [`${old},${noise}`, `${renamed},${2 * noise}`]);
    expect((await detect(both, { by: 'test' })).groups).toHaveLength(2);
  });

  it('names the range of commits that a change may lie in, also on the page', async () => {
    const [random, out] = [createRandom(2), folderWith()];
    const lines = ['commit,ms', rowsBy(300, (row) => `c${row + 1}x,${100 + Number(row >= 150) + random.normal()}`)];
    const result = await detect(lines, { label: 'commit', out });
    const [{ earliest, latest }] = result.changePoints;
    expect(latest).toBeGreaterThan(earliest);
    for (const text of [formatChanges(result), readFileSync(join(out, 'changes.svg'), 'utf8')])
      expect(text).toContain(`c${earliest}x to c${latest}x`);
  });

  it.each([2, 5])('does not take %i commits a day for series', async (count) => {
    const lines = history('date,commit,test,ms', (row, noise) =>
      rowsBy(count, (k) => [...'abc'].map((test) => `c${row}-${k},${test},${noise}`)).flat(),
    );
    for (const by of ['test', undefined]) expect((await detect(lines, { by })).mixedBy).not.toBe('commit');
  });
});

it.each([
  [30, ['', 'date,ms,errors'], ',3'],
  [30, ['', 'Memory', 'date,mb'], ''],
  [2000, ['', 'date,mb'], ''],
])('names the flags that read one of two stacked tables, after %i rows', async (length, between, more) => {
  const lines = [
    'date,ms',
    rowsBy(length, (row) => `${dayOf(row)},${row % 7}`),
    between,
    rowsBy(40, (row) => `${dayOf(row)},${row % 5}${more}`),
  ];
  const { message } = await detect(lines).catch((error) => error);
  expect(message).toContain('--header-line');
  const lastLine = Number(/--last-line (\d+)/.exec(message)[1]);
  const [first, second] = [{ lastLine }, { headerLine: length + 1 + between.length, y: between.at(-1).split(',')[1] }];
  expect([(await detect(lines, first)).rows, (await detect(lines, second)).rows]).toEqual([length, 40]);
});
