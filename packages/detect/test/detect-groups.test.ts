import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createRandom } from '#core';
import { detectInFile, formatChanges } from 'driftgym';
import { benchmarkHistory } from '../../../bench/simulated-logs.js';
import { driftgym, folderWith } from '../../../test/helpers.js';

const fileWith = (content) => join(folderWith({ file: content }), 'file');
const dayOf = (day) => new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10);
const commitOf = (day) => (0x1234abcd0 + 4099 * day).toString(16);
const TESTS = {
  parse: (day) => (day < 60 ? 100 : 150),
  '<b>"sort"</b>': () => 10,
  load: (day) => (day < 30 ? 2000 : 1800),
};

function rowsOf(tests = TESTS) {
  const random = createRandom(1);
  const row = (day, [name, level]) =>
    `${dayOf(day)},${commitOf(day)},"${name.replaceAll('"', '""')}",${(level(day) * (1 + random.normal() / 100)).toFixed(2)}`;
  return Array.from({ length: 100 }, (_, day) => Object.entries(tests).map((test) => row(day, test))).flat();
}
const textOf = (rows) => `day,commit,test,ms\n${rows.join('\n')}\n`;
const historyOf = (rows = rowsOf()) => fileWith(textOf(rows));

it('tests each series apart, and puts the largest change first', async () => {
  const out = folderWith();
  const result = await detectInFile(historyOf(), { by: 'test', label: 'commit', out });
  expect(result.groups).toMatchObject([
    {
      group: 'parse',
      changePoints: [{ row: 181, time: dayOf(60), label: commitOf(60), jump: expect.closeTo(50, -1) }],
    },
    { group: 'load', changePoints: [{ row: 93, jump: expect.closeTo(-200, -1.5) }] },
    { group: '<b>"sort"</b>', changePoints: [] },
  ]);
  expect(result.changePoints.map(({ group }) => group)).toEqual(['load', 'parse']);
  expect(formatChanges(result)).toMatch(
    new RegExp(`^parse: .*${commitOf(60)}.* rose .*\nload: .* fell .*\n2 of 3 series changed`),
  );
  const html = readFileSync(join(out, 'changes.html'), 'utf8');
  expect([html.includes('<b>'), html.indexOf('<h3>parse') < html.indexOf('<h3>load')]).toEqual([false, true]);
});

it('finds the same changes whatever the order of the rows, with a unit for each series', async () => {
  const found = async (rows) =>
    (await detectInFile(historyOf(rows), { by: 'test' })).changePoints.map(({ group, time, jump }) => [
      group,
      time,
      jump,
    ]);
  const [rows, usual] = [rowsOf(), await found(rowsOf())];
  const byTest = rows.toSorted((a, b) => a.split(',')[2].localeCompare(b.split(',')[2]));
  const inUnits = rows.map((row) => `${row} ${row.includes('load') ? 'MiB' : 'ms'}`);
  for (const other of [rows.toReversed(), byTest, byTest.toReversed(), inUnits])
    expect(await found(other)).toEqual(usual);
});

it('says so where a file holds groups that were not named, and only there', async () => {
  const mixed = await detectInFile(historyOf());
  expect([mixed.mixedBy, formatChanges(mixed)]).toEqual(['test', expect.stringContaining('--by')]);
  const untimed = fileWith(textOf(rowsOf()).replace(/^[^,]*,[^,]*,/gm, ''));
  expect((await detectInFile(untimed)).mixedBy).toBe('test');
  const released = rowsOf({ parse: TESTS.parse }).map((row, day) => row.replace('parse', day < 60 ? 'v1' : 'v2'));
  for (const result of [await detectInFile(historyOf(released)), await detectInFile(historyOf(), { by: 'test' })])
    expect(result).not.toHaveProperty('mixedBy');
});

it('gives no verdict on a series that is too short', async () => {
  const result = await detectInFile(historyOf([...rowsOf(), `${dayOf(99)},abc,new,5`]), { by: 'test' });
  expect([result.groups[3], formatChanges(result)]).toEqual([
    { group: 'new', changePoints: [], rows: 1, tooShort: true },
    expect.stringContaining('1 more had fewer than 24 rows'),
  ]);
});

it.each([
  ['rise', [], ['parse']],
  ['fall', [], ['load']],
  ['any', [], ['load', 'parse']],
  ['any', [commitOf(60).slice(0, 7), dayOf(31)], []],
  ['any', [`load@${commitOf(60)}`, `load@${commitOf(30)}`, commitOf(50)], ['parse']],
])('fails on %s, with %j accepted', async (failOn, accept, groups) => {
  const { failing } = await detectInFile(historyOf(), { by: 'test', label: 'commit', failOn, accept });
  expect(failing.map(({ group }) => group)).toEqual(groups);
});

it('exits with 1 until the change is accepted, and names the page', { tags: 'slow' }, () => {
  const cwd = folderWith({ 'h.csv': textOf(rowsOf()) });
  const run = (flags) => driftgym(cwd, `detect h.csv --by test --label commit --fail-on ${flags}`);
  expect(run('rise')).toMatchObject({ status: 1, stderr: expect.stringContaining('changes.html') });
  expect([run(`rise --accept ${commitOf(60)}`).status, run('up').status]).toEqual([0, 2]);
});

it('calls a fall a fall, where growth after it lifts the mean', async () => {
  const random = createRandom(1);
  const sales = (day) => (day < 100 ? 1000 : 850 + 2 * (day - 100)) + 10 * random.normal();
  const text = `date,sales\n${Array.from({ length: 300 }, (_, day) => `${dayOf(day)},${sales(day).toFixed()}\n`).join('')}`;
  const result = await detectInFile(fileWith(text), { failOn: 'fall' });
  expect(formatChanges(result)).toMatch(
    /sales fell from \d+ to 8\d\d \(-1[45]\.?\d?%\)\. It was level before, and is growing by (2|1\.9)[.\d]* a day/,
  );
  expect(result.failing).toHaveLength(1);
});

it('holds one level for 500 tests, and finds the one that stepped', { tags: 'slow' }, async () => {
  const changed = [];
  for (let seed = 0; seed < 10; seed++) {
    const { changePoints } = await detectInFile(fileWith(benchmarkHistory(seed, 3)), { by: 'test' });
    changed.push(...changePoints.map(({ group }) => group));
  }
  expect([new Set(changed), changed.length >= 9]).toEqual([new Set(['test-0']), true]);
});
