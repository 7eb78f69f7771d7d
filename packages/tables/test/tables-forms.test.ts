import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { detectInFile, formatChanges, readLog, readRewards } from 'driftgym';
import { folderWith } from '../../../test/helpers.js';
import { workbook } from './saved-files.js';

const FILES = join(import.meta.dirname, 'fixtures/files');
const CASES = JSON.parse(readFileSync(join(FILES, 'cases.json'), 'utf8'));
const fileWith = (content) => join(folderWith({ file: content }), 'file');
const plain = ({ names, rewards }) => ({ names, rewards: rewards.map((row) => [...row]) });
const read = (content, options) => plain(readRewards(fileWith(content), options));
const fixture = (name, options) => plain(readRewards(join(FILES, name), options));

it.each(CASES.filter(({ changes, refusal }) => !changes && !refusal))('reads $file as $sameAs', ({ file, sameAs }) => {
  expect(fixture(file)).toEqual(fixture(sameAs));
});

it.each([
  ['stray-quote.csv', '--quotes ignore', { quotes: 'ignore' }],
  ['long-extra-column.csv', '--long "date,shop,sales"', { long: 'date,shop,sales' }],
])('refuses %s, and reads it with the flag that it names', (file, flag, options) => {
  expect(() => fixture(file)).toThrow(flag);
  expect(fixture(file, options).rewards).toEqual(fixture('clean.csv').rewards);
});

it('refuses a log of the played arm, unless it is told to fill it', () => {
  expect(() => fixture('long-played-only.csv')).toThrow(/played.*--fill-gaps/);
  expect(fixture('long-played-only.csv', { fillGaps: true }).rewards).toHaveLength(200);
  for (const log of ['offer,clicked\nA,1\nB,0\n', 'arm,reward\n0,1.5\n1,0.5\n'])
    expect(() => read(log + log.replace(/.*\n/, '').repeat(3))).toThrow('each row played');
  expect(() => read('date,shop,sales,visits\n2025-01-01,a,1,7\n2025-01-02,b,2,9\n2025-01-03,a,4,8\n')).toThrow(
    '--long',
  );
});

it.each(CASES.filter(({ changes }) => changes))(
  'finds $changes in $file $args',
  async ({ file, args = [], changes, within = 5 }) => {
    const named = (flag) => args.filter((_, i) => args[i - 1] === flag);
    const { changePoints } = await detectInFile(join(FILES, file), { x: named('--x'), y: named('--y')[0] });
    expect(changePoints.map(({ row }, i) => Math.abs(row - changes[i]) <= within)).toEqual(changes.map(() => true));
  },
);

it.each([
  ['(1.50)', -1.5],
  ['($1,200.50)', -1200.5],
  ['-$3', -3],
  ['$-3', -3],
  ['3.5-', -3.5],
  ['–2', -2],
  ['$ -', 0],
  ['CHF 1’200.5', 1200.5],
  ['12.5 EUR', 12.5],
  ['R$ 4', 4],
  ['7.1 %', 0.071],
  ['(5%)', -0.05],
  ['12.5*', 12.5],
  ['Yes', 1],
  ['FALSCH', 0],
  ['35.1 W', 35.1],
  ['1.2k', 1200],
  ['1m30.5s', 90.5],
  ['<1', 0.5],
  ['>= 100', 100],
])('reads %s as %f', (cell, value) => expect(read(`t,a\n1,"${cell}"\n`).rewards).toEqual([[value]]));

it.each([
  ['t,a\n1,$2\n2,€3\n', 'another unit'],
  ['t,a\n1,20%\n2,30\n', 'mixes percentages'],
  ['t,a,b\n1,2,12 ms\n2,3,15 ms\n', '"12 ms" has a unit, but "a" has none'],
  ['t,a,b\n1,2 MB,12 ms\n2,3 MB,15 ms\n', 'another unit'],
  ['t,a\n1,2\n2,3x\n3,4\n', '"3x" is not a finite number'],
  ['t,a\n1,2 s\n2,3 ms\n3,4\n4,5 s\n', 'mixes several units and bare numbers'],
  ['t,a\n1,2\n2,"3\n3,4\n', 'never closed'],
  ['{"a":1}\n{"a":\n', 'line 2: JSON lines'],
  [
    `time,arm,reward\n${[1, 2, 3, 4, 5].map((t) => `${t},${t === 3 ? 'nroth' : 'north'},1\n${t},south,2\n`).join('')}`,
    'misspelling',
  ],
])('refuses %j', (content, message) => expect(() => read(content)).toThrow(message));

it.each([
  ['shift_jis', '東京,大阪'],
  ['gbk', '北京,上海'],
  ['euc-kr', '서울,부산'],
  ['windows-1253', 'Αθήνα,Πάτρα'],
  ['windows-1250', 'Łódź,Wrocław'],
  ['koi8-r', 'Юг,Уфа'],
])('reads the numbers of a file in %s, and its names once that is stated', (encoding, names) => {
  const bytes = iconv.encode(`t,${names}\n1,2,3\n`, encoding);
  expect([read(bytes).rewards, readRewards(fileWith(bytes)).summary]).toEqual([
    [[2, 3]],
    expect.stringContaining('--encoding'),
  ]);
  expect(read(bytes, { encoding }).names.join()).toBe(names);
});

const ROWS = [
  [1.5, 7.25, 3],
  [2.25, 1, 9.5],
  [8, 3.5, 2],
  [4.75, 6, 1.25],
];
const under = (header, labelOf) => `${header}\n${ROWS.map((row, i) => [...labelOf(i), ...row]).join('\n')}\n`;

it.each([
  ['an arm named Total', under('t,Shell,BP,Total', (i) => [i])],
  ['arms named as statistics', under('t,mean,max,sum', (i) => [i])],
  ['arms named day and night', under('day,night,dusk', () => [])],
  ['prices as names', under('t,$5,$10,$15', (i) => [i])],
  [
    'Western names',
    iconv.encode(
      under('t,Größe (£m),Hämeenkyrö °C,µg/m³', (i) => [i]),
      'windows-1252',
    ),
  ],
  ['a clock past midnight', under('time,a,b,c', (i) => [`${(22 + i) % 24}:00`])],
  ['a fiscal year', under('year,month,a,b,c', (i) => [2024, ['Nov', 'Dec', 'Jan', 'Feb'][i]])],
  ['a year only where it begins', under('year,quarter,a,b,c', (i) => [i % 2 ? '' : 2020 + i / 2, `Q${1 + (i % 2)}`])],
  ['a weekday', under('date,weekday,a,b,c', (i) => [`2025-01-0${i + 1}`, ['Wed', 'Thu', 'Fri', 'Sat'][i]])],
  ['a row of units', under('t,a,b,c\n,kg,kg,kg', (i) => [i])],
  ['a repeated header', under('t,a,b,c', (i) => [i]).replace('\n2,', '\nt,a,b,c\n2,')],
  [
    'subtotals',
    `${under('t,a,b,c', (i) => [i]).replace('\n2,', '\n,3.75,8.25,12.5\n2,')},12.75,9.5,3.25\nAverage,4.1,4.4,3.9\n`,
  ],
  ['remarks with no heading', under('t,a,b,c', (i) => [i]).replace(/(?<=\d)\n/g, ',checked\n')],
  ['a remark of two lines', under('t,a,b,c,note', (i) => [i]).replace(',3\n', ',3,"late,\nand wet"\n')],
  [
    'dates sorted as text',
    'date,a,b,c\n1/10/2025,2.25,1,9.5\n1/13/2025,8,3.5,2\n1/9/2025,1.5,7.25,3\n2/1/2025,4.75,6,1.25\n',
  ],
  [
    'years across',
    `place,code,2023,2022,2021,2020\n${['a', 'b', 'c'].map((name, arm) => [name, 'X', ...ROWS.map((row) => row[arm]).reverse()]).join('\n')}`,
  ],
  ['nested JSON lines', ROWS.map(([a, b, c], t) => JSON.stringify({ t, sales: { a, b, c } })).join('\n')],
  ['two gzip members', Buffer.concat([gzipSync('t,a,b,c\n'), gzipSync(under('', (i) => [i]))])],
])('reads a table with %s', (_, content) => expect(read(content).rewards).toEqual(ROWS));

it('says what it left out, and a flag brings each back', () => {
  const summaryOf = (file, options) => readRewards(join(FILES, file), options).summary;
  expect(summaryOf('total-row.csv')).toContain('left out as totals: line 26 (see --keep-totals)');
  expect(summaryOf('total-row.csv', { keepTotals: true })).toContain('25 rows');
  expect(summaryOf('total-column.csv', { keepTotals: true })).toContain('5 arms');
  expect(summaryOf('note-column.csv')).toContain('left out the columns: "note" (see --columns)');
  expect(summaryOf('long-spellings.csv', { exactNames: true })).toContain('9 arms');
  expect(fixture('year-quarter.csv', { columns: 'east,quarter' }).rewards[1]).toEqual([23.21, 2]);
  expect(fixture('newest-first.csv', { order: 'file' }).rewards).toEqual(fixture('clean.csv').rewards.reverse());
  expect(fixture('clean.csv', { lastLine: 4 }).rewards).toHaveLength(3);
});

it("reads a workbook's only table, or the sheet that is named", () => {
  const table = [
    ['Sales'],
    [],
    ['t', 'a', 'b', 'c'],
    ...ROWS.map((row, i) => [i, ...row]),
    [4, '#DIV/0!', 1, 2],
    ['Source: tills'],
  ];
  expect(read(workbook({ About: [['Our shops']], Sales: table })).rewards).toEqual([...ROWS, [4.75, 1, 2]]);
  const two = workbook({ Old: [['a'], [1], [2]], New: [['a'], [3], [4]] });
  expect(() => read(two)).toThrow('Name one of ["Old", "New"] with --sheet');
  expect(read(two, { sheet: 'new' }).rewards).toEqual([[3], [4]]);
});

it('refuses what unpacks beyond the limit, without taking the memory', { tags: 'slow' }, () => {
  const member = gzipSync(Buffer.alloc(1e7, '1\n'));
  expect(() => read(Buffer.concat(Array(41).fill(member)))).toThrow('the unpacked file must be at most 400 MB');
  const book = workbook({ a: [['a'], [1]] });
  book.writeUInt32LE(5e8, book.indexOf('PK\x01\x02') + 24);
  expect(() => read(book)).toThrow(/at most 400 MB|damaged/);
});

it('gives a change its date and its means, also where the newest row is first', async () => {
  const [header, ...rows] = readFileSync(join(FILES, 'series-step.csv'), 'utf8').trim().split('\n');
  const [forward, backward] = await Promise.all(
    [rows, rows.toReversed()].map((some) => detectInFile(fileWith([header, ...some].join('\n')))),
  );
  const [{ time, before, after }] = forward.changePoints;
  expect([time, backward.changePoints]).toMatchObject(['2025-05-01', [{ row: 120, time, before, after }]]);
  expect(formatChanges(await detectInFile(fileWith([header, ...rows.slice(0, 9)].join('\n'))))).toContain('Too short');
  expect(() => readLog(join(FILES, 'clean.csv'))).toThrow('Name one of ["north", "south", "east", "Zürich"] with --y');
});

it('does not sort a log by a date that is not its own', () => {
  expect(
    readLog(fileWith('price,born,paid\n1,1990-01-05,1\n3,1970-02-01,0\n2,1980-03-01,1\n'), { x: ['price'], y: 'paid' })
      .rows,
  ).toEqual([1, 2, 3]);
});

it.each([
  ['American, newest first', ['02/02/2024', '02/01/2024', '01/12/2024', '01/11/2024'], [3, 2, 1, 0]],
  ['American, with days above 12', ['03/01/2024', '02/15/2024', '02/01/2024', '01/15/2024'], [3, 2, 1, 0]],
  ['European, oldest first', ['11.01.2024', '12.01.2024', '01.02.2024', '02.02.2024'], [0, 1, 2, 3]],
  ['sorted as text', ['1/15/2024', '10/15/2024', '2/15/2024', '3/15/2024'], [0, 2, 3, 1]],
  ['shuffled years', ['2021', '2019', '2022', '2020'], [1, 3, 0, 2], 'header'],
])('orders times across the header as it does those down a column: %s', (_, times, order, time) => {
  const [north, south] = [
    [5.5, 1.5, 8.5, 2.5],
    [7.25, 9.25, 3.25, 4.25],
  ];
  const across = `shop,${times}\nnorth,${north}\nsouth,${south}\n`;
  const down = `date,north,south\n${times.map((label, i) => `${label},${north[i]},${south[i]}\n`).join('')}`;
  expect(read(across, { time }).rewards).toEqual(order.map((i) => [north[i], south[i]]));
  expect(read(across, { time })).toEqual(read(down));
  expect(read(across, { time, order: 'file' }).rewards.map(([first]) => first)).toEqual(north);
});

it('finds a code page by its names, and names the flag where it cannot', () => {
  expect(fixture('windows-1251.csv').names).toContain('Запад');
  expect(
    read(`t,arm,y\n${Array.from({ length: 30_000 }, (_, t) => `${t},a,1\n`).join('')}0,é,2\n`, {
      long: 't,arm,y',
      fillGaps: true,
    }).names,
  ).toEqual(['a', 'é']);
  expect(read('BMI,b\n1,2\n3,4\n').names).toEqual(['BMI', 'b']);
  expect(() => read(Buffer.from('t,a,b\n1,2,3\n2,4,5\n3,\xd8\xd8,6\n', 'latin1'))).toThrow('--encoding');
  expect(() => read(iconv.encode('t,a,b\n1,2,3\n', 'utf-16le'))).toThrow('--encoding');
});
