import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readLog, readRewards } from 'driftgym';
import { folderWith } from '../../../test/helpers.js';

const NAMES = ['007', 'Zürich', 'b'];
const VALUES = [
  [1.5, 2, -3],
  [4, 5.25, 6],
  [7, 8, 1009.5],
];
const DAYS = ['2024-01-30', '2024-01-31', '2024-02-01'];
const wide = (times = DAYS, heading = 'time') => [[heading, ...NAMES], ...VALUES.map((row, i) => [times[i], ...row])];
const long = (times = DAYS) => [
  ['time', 'arm', 'reward'],
  ...NAMES.flatMap((name, arm) => VALUES.map((row, i) => [times[i], name, row[arm]])),
];
const text = (rows, delimiter = ',', end = '\n') => rows.map((row) => row.join(delimiter) + end).join('');
const CLEAN = text(wide());
const shuffled = ([head, ...rows]) => [head, ...rows.slice(0, 3).reverse(), ...rows.slice(3)];

function read(content, options = {}, arms = undefined) {
  const folder = folderWith({ 'rewards.csv': content, 'arms.csv': arms ?? '' });
  const table = readRewards(join(folder, 'rewards.csv'), { ...options, arms: arms && join(folder, 'arms.csv') });
  return { ...table, rewards: table.rewards.map((row) => [...row]) };
}

const SPELLINGS = [
  ['30/01/2024', '31/01/2024', '01/02/2024'],
  ['1/30/24', '1/31/24', '2/1/24'],
  ['30.01.2024 09:00', '31.01.2024 09:00', '01.02.2024 09:00'],
  ['30 Jan 2024', '31 Jan 2024', '1 Feb 2024'],
  ['"Jan 30, 2024"', '"January 31, 2024"', '"Feb 1st, 2024"'],
  ['2024-01-30T23:00:00+02:00', '2024-01-30T22:00:00Z', '2024-01-30T22:00:00.5Z'],
  ['1/2/2024 11:00 AM', '1/2/2024 12:00 PM', '1/2/2024 1:00 PM'],
  ['20240130', '20240131', '20240201'],
  [9, 10, 11],
  ['week 9', 'week 10', 'week 11'],
];

it.each([
  ['clean', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ...['utf-16le', 'utf-16be'].map((name) => [name, iconv.encode(text(wide(), '\t', '\r\n'), name, { addBOM: true })]),
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
  ['old Mac line ends', text(wide(), ',', '\r')],
  ['no last line end', CLEAN.trim()],
  ['semicolons and decimal commas', text(wide(), ';').replaceAll('.', ',').replace('1009', '1.009')],
  ['quoted decimal commas', CLEAN.replace(/(\d+)\.(\d+)/g, '"$1,$2"')],
  ['a thousands separator', CLEAN.replace('1009.5', '"1,009.5"')],
  ['a sep= line', `sep=|\n${text(wide(), '|')}`],
  ['a title', `Wind, by station\n\n${CLEAN}`],
  ['a padded title', `Wind;;;\n;;;\n${text(wide(), ';')}`],
  ['empty rows and trailing columns', text(wide(), ',', ',,\n\n,,,,,\n')],
  ['padded cells', text(wide().map((row) => row.map((cell) => ` ${cell}  `)))],
  ['quoted cells', text(wide().map((row) => row.map((cell) => `"${cell}"`)))],
  ["pandas' index", text(wide().map((row, i) => [i === 0 ? '' : i - 1, ...row]))],
  [
    "pandas' index, saved twice",
    text(wide().map((row, i) => [...(i === 0 ? ['', 'Unnamed: 0'] : [i - 1, i - 1]), ...row])),
  ],
  ["R's row names", text(wide().map((row, i) => [i === 0 ? '""' : `"${i}"`, ...row]))],
  ["R's row names with no heading", text(wide().map((row, i) => (i === 0 ? row : [i, ...row])))],
  ['no time', text(wide().map((row) => row.slice(1)))],
  ['the time last', text(wide().map(([time, ...row]) => [...row, time]))],
  ['dates under any name', text(wide(DAYS, 'when'))],
  ['long', text(long())],
  [
    'long, in other case and order',
    text(long().map(([time, arm, reward]) => [reward, time, arm])).replace('reward,time,arm', 'Reward,TIME,Arm'),
  ],
  [
    'long, with an index and other names',
    text(long().map((row, i) => (i === 0 ? ['', 'day', 'place', 'wind'] : [i, ...row]))),
  ],
  ...SPELLINGS.flatMap((times) => [
    [`wide, ${times[0]}`, text(wide(times))],
    [`long, ${times[0]}`, text(shuffled(long(times)))],
  ]),
])('reads %s as the clean file', (_, content) => {
  expect(read(content)).toMatchObject({ names: NAMES, rewards: VALUES, gapsFilled: 0 });
});

it.each(['', 'NA', 'NaN', 'null', '#N/A'])('fills %j with the last value, or the first', (gap) => {
  const table = read(`t,a,b\n1,${gap},2\n2,3,${gap}\n3,4,5\n`, { minimize: true });
  expect(table.rewards).toEqual([
    [-3, -2],
    [-3, -2],
    [-4, -5],
  ]);
  expect(table.summary).toContain('3 rows, 2 arms, 2 gaps filled');
});

describe('an ambiguous file names the flag that settles it', () => {
  it.each([
    ['t;a\n1;1.234\n2;2.500\n', '--decimal', { decimal: 'comma' }, [[1234], [2500]]],
    ['t\ta\n1\t1,234\n2\t2,500\n', '--decimal', { decimal: 'comma' }, [[1.234], [2.5]]],
    ['time,arm,reward\n03/01/2024,a,1\n01/02/2024,a,2\n02/01/2024,a,3\n', '--dates', { dates: 'mdy' }, [[2], [3], [1]]],
    ['k,a\n1,5.5\n2,6.5\n3,1.5\n4,2.5\n', '--time', { time: 'k' }, [[5.5], [6.5], [1.5], [2.5]]],
    [
      'date,site,wind\n1,10,1.5\n1,20,2.5\n2,10,3.5\n2,20,4.5\n',
      '--long',
      { long: 'date,site,wind' },
      [
        [1.5, 2.5],
        [3.5, 4.5],
      ],
    ],
    ['0.5,1.5\n3.5,1.5\n', '--header-line', { headerLine: 1 }, [[3.5, 1.5]]],
  ])('%j', (content, flag, options, rewards) => {
    expect(() => read(content)).toThrow(flag);
    expect(read(content, options).rewards).toEqual(rewards);
  });
});

it.each([
  ['Title\n\nt,a,b\n1,2,3\n2,oops,4\n3,5,6\n', 'line 5, column 2 ("a"): "oops" is not a finite number'],
  ['t,a\n1,2\n2,Infinity\n3,1\n', 'line 3, column 2'],
  ['t;a\n1;2,5\n2;3.5\n', 'decimal comma'],
  ['t,a,b\n1,2,3\n2,3,4\n3,4\n', 'line 4: the row has 2 cells'],
  [`${CLEAN}Later,1,2,3\n`, 'line 5, column 1'],
  ['t,a,a\n1,2,3\n', 'two columns are named "a"'],
  ['t,a,b\n1,,\n2,-,NA\n', 'arm "a" has no value'],
  ['time,arm,reward\n1,a,2\n1,a,3\n', 'line 3: arm "a" already has a reward'],
  ['', 'is empty'],
  ['t,a\n', 'no rows'],
  ['PK\x03\x04', 'Save it as CSV'],
])('refuses %j', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

it('refuses an oversized table before reading its cells', () => {
  const path = join(folderWith({ 'big.csv': '' }), 'big.csv');
  truncateSync(path, 401e6);
  expect(() => readRewards(path)).toThrow('at most 400 MB');
  const names = Array.from({ length: 1000 }, (_, i) => `a${i}`);
  expect(() => read(`${names}\n${names.map(() => 1)}\n${'\n'.repeat(40_000)}`)).toThrow(
    'rows × arms must be at most 40000000',
  );
});

it('matches arms by name, through case and lost zeros', () => {
  expect(read(CLEAN, {}, ';Arm;lon;lat;note\n0;B;1,5;2;x\n1;other;0;0;y\n2;7;3;4;z\n3;zürich;5;6;w\n').arms).toEqual([
    [3, 4],
    [5, 6],
    [1.5, 2],
  ]);
  expect(read('t,01,1\n1,2,3\n', {}, 'name,x\n1,5\n01,6\n').arms).toEqual([[6], [5]]);
  expect(() => read(CLEAN, {}, 'arm,x\n007,1\nb,2\n')).toThrow('no row for arm "Zürich"');
  expect(() => read(CLEAN, {}, 'arm,x\n007,1\nb,2\nZürich,2\n')).toThrow('both lie at [2]');
});

it('reads a log, and keeps the numbers of its rows', () => {
  const path = join(folderWith({ 'log.csv': 'Shop\nnote;Price;Revenue\nok;1,5;2\n\n;NA;3\nlate;4;5\n' }), 'log.csv');
  expect(readLog(path, { x: ['price'], y: 'revenue' })).toMatchObject({
    x: [[1.5], [4]],
    y: [2, 5],
    rows: [1, 3],
    skipped: 1,
  });
  expect(() => readLog(path, { x: ['prize'], y: 'revenue' })).toThrow('Did you mean "Price"?');
});
