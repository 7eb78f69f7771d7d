import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compare, readRewards } from 'driftgym';
import { createRandom } from '#core';
import { driftgym, folderWith } from '../../../test/helpers.js';

const HEAD = ['size', 'device', 'label'];
const ROWS = Array.from({ length: 12 }, (_, i) => [i + 0.5, i % 3 ? 'phone' : 'Desk top', i < 6 ? 'yes please' : 'no']);
const text = (rows, delimiter = ',', end = '\n') => rows.map((row) => row.join(delimiter) + end).join('');
const pathOf = (content) => join(folderWith({ 'a.csv': content }), 'a.csv');
const read = (content, options) => readRewards(pathOf(content), options);
const essentials = ({ names, rewards, contextFields, situations }) => ({
  names,
  rewards: rewards.map((row) => [...row]),
  contextFields,
  contexts: situations.map(({ context }) => context),
});
const CLEAN = {
  names: ['no', 'yes please'],
  rewards: ROWS.map((_, i) => (i < 6 ? [0, 1] : [1, 0])),
  contextFields: { size: 'number', device: 'category' },
  contexts: ROWS.map(([size, device]) => ({ size, device })),
};
const dated = ROWS.map((row, i) => [`2024-03-${10 + i}`, ...row]);

it.each([
  ['plain', text([HEAD, ...ROWS])],
  ['German', `\ufeffKunden\r\n\r\n${text([HEAD, ...ROWS], ';', '\r\n').replaceAll('.', ',')}`],
  ['an index of pandas', text([['', ...HEAD], ...ROWS.map((row, i) => [i, ...row])])],
  ['the label first', text([HEAD, ...ROWS].map((row) => row.toReversed()))],
  ['newest first', text([['date', ...HEAD], ...dated.toReversed()])],
  ['serial dates, newest first', text([['Date', ...HEAD], ...ROWS.map((row, i) => [45_000 + i, ...row]).toReversed()])],
  ['other spellings', text([HEAD, ...ROWS.with(3, [3.5, 'desk-top', 'Yes Please'])])],
  ['a row with no class', text([HEAD, ...ROWS, [1, 'phone', 'NA']])],
  ['JSON lines', ROWS.map(([size, device, label]) => `${JSON.stringify({ size, device, label })}\n`).join('')],
])('reads features with a label: %s', (_, content) => {
  expect(essentials(read(content))).toEqual(CLEAN);
});

it('gives dates as times, and leaves gaps missing', () => {
  const { situations } = read(text([['date', ...HEAD], ...dated.with(0, ['2024-03-10', '', 'n/a', 'no'])]));
  expect(situations[0]).toEqual({ time: Date.UTC(2024, 2, 10), context: {} });
});

it('takes any column for the classes, and some for the features', () => {
  const { names, contextFields } = read(text([HEAD, ...ROWS]), { target: 'device', columns: 'size' });
  expect([names, contextFields]).toEqual([['Desk top', 'phone'], { size: 'number' }]);
});

it('still reads a long table whose arms are in a column "label", and an arm named "target"', () => {
  const long = text([['day', 'label', 'value'], ...ROWS.map((_, i) => [i >> 1, 'ab'[i % 2], i])]);
  const wide = text([['a', 'b', 'target'], ...ROWS.map((_, i) => [i % 2, i % 3, (i % 2) + 0.5])]);
  expect([long, wide].map((content) => read(content)).map(({ names, situations }) => [names, situations])).toEqual([
    [['a', 'b'], undefined],
    [['a', 'b', 'target'], undefined],
  ]);
});

it.each([
  [
    text([HEAD, ...ROWS.with(4, ['big', 'phone', 'no'])]),
    {},
    'line 6, column 1 ("size"): "big" is not a finite number',
  ],
  [text([HEAD, ...ROWS.slice(0, 6)]), {}, 'at least two'],
  [text([HEAD, ...ROWS]), { target: 'lable' }, 'no column "lable"'],
  [text([HEAD, ...ROWS]), { target: 'label', minimize: true }, '--minimize is for a table of rewards'],
  [text([['a', 'a', 'label'], ...ROWS]), {}, 'a name of its own'],
  [text([['a', 'id'], ...Array.from({ length: 1100 }, (_, i) => [i % 7, i])]), { target: 'id' }, 'line 1002'],
])('names the cause (%#)', (content, options, message) => {
  expect(() => read(content, options)).toThrow(message);
});

it('is played as a bandit, where the context pays', { tags: 'slow' }, async () => {
  const random = createRandom(1);
  const rows = Array.from({ length: 600 }, () => [random.normal(), random.normal()]).map(([a, b]) => [
    a,
    b,
    Number(a > 0),
  ]);
  const data = pathOf(text([['a', 'b', 'class'], ...rows]));
  const { results } = await compare({ envs: [{ data }], agents: ['auto', 'thompson'], runs: 2, workers: 1 });
  expect(results[0].regret.mean).toBeLessThan(60);
  expect(results[1].regret.mean).toBeGreaterThan(250);
});

it('gives run a column for each field, whose values stay text', { tags: 'slow' }, () => {
  const cwd = folderWith({ 'a.csv': text([['size', '"a,b"', 'label'], ...ROWS.with(0, [-1, '"=1,""x"""', 'no'])]) });
  const [head, first] = driftgym(cwd, 'run --data a.csv --agent random').stdout.split('\n');
  expect(head).toBe(
    't,x,reward,meanReward,bestReward,regret,segment,changeDetected,time,available,context.size,"context.a,b"',
  );
  expect(first).toMatch(/,false,,,-1,"'=1,""x"""$/);
});
