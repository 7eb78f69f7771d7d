import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { createRandom } from '#core';
import { detectInFile, formatChanges, readLog, readRewards } from 'driftgym';
import { folderWith } from '../../../test/helpers.js';
import { workbook } from '../../tables/test/saved-files.js';

const fileWith = (content) => join(folderWith({ file: content }), 'file');
const csv = (rows, delimiter = ',', end = '\n') =>
  rows
    .map((cells) => cells.map((cell) => (String(cell).includes(delimiter) ? `"${cell}"` : cell)).join(delimiter) + end)
    .join('');
const savings = (rows) => [csv(rows), csv(rows, ';', '\r\n'), iconv.encode(csv(rows, '\t', '\r'), 'utf-16')];
const random = createRandom(1);
const STEP = Array.from({ length: 120 }, (_, row) => Math.round(10 * ((row < 70 ? 100 : 120) + random.normal())) / 10);
const [HOUR, START] = [3_600_000, Date.UTC(2025, 1, 27, 10)];

/** Reads the table as saved in three ways, which must agree. */
function logOf(rows, options) {
  const [first, ...others] = savings(rows).map((content) => readLog(fileWith(content), options));
  for (const other of others) expect(other).toEqual(first);
  return first;
}

describe('times', () => {
  const partsOf = (time) => {
    const [weekday, day, month, year, clock] = new Date(time).toUTCString().replace(',', '').split(' ');
    return { weekday, day, month, year, clock, iso: new Date(time).toISOString().slice(0, 19) };
  };
  it.each([
    ['Apache', 0, ({ day, month, year, clock }) => `${day}/${month}/${year}:${clock} +0000`],
    ['Apache, in brackets', -7, ({ day, month, year, clock }) => `[${day}/${month}/${year}:${clock} -0700]`],
    ['a zone by its letters', 1, ({ iso }) => `${iso.replace('T', ' ')} CET`],
    ['a zone that is not known', 0, ({ iso }) => `${iso.replace('T', ' ')} IST`],
    ['Go', 2, ({ iso }) => `${iso.replace('T', ' ')} +0200 EET`],
    ['Java', 1, ({ iso }) => `${iso}+01:00[Europe/Berlin]`],
    [
      'JavaScript',
      1,
      (at) => `${at.weekday} ${at.month} ${at.day} ${at.year} ${at.clock} GMT+0100 (Central European Standard Time)`,
    ],
    ['date', -8, (at) => `${at.weekday} ${at.month} ${at.day.replace(/^0/, ' ')} ${at.clock} PST ${at.year}`],
    ['git', 1, (at) => `${at.weekday} ${at.month} ${Number(at.day)} ${at.clock} ${at.year} +0100`],
    ['compact ISO', 0, ({ iso }) => `${iso.replace(/[-:]/g, '')}Z`],
    ['digits alone', 0, ({ iso }) => iso.replace(/\D/g, '')],
    ['digits to the hour', 0, ({ iso }) => iso.replace(/\D/g, '').slice(0, 10)],
    ['digits to the minute', 0, ({ iso }) => iso.replace(/\D/g, '').slice(0, 12)],
    ['ISO to the hour', 0, ({ iso }) => iso.slice(0, 13)],
    ["a file's name", 0, ({ iso }) => iso.replace('T', '_').replaceAll(':', '-')],
    ['Unix nanoseconds', 0, ({ iso }) => `${Date.parse(`${iso}Z`)}000000`],
  ])('are read, newest first, as %s writes them', (_, offset, write) => {
    const rows = STEP.map((y, row) => [write(partsOf(START + (row + offset) * HOUR)), y]).reverse();
    const { y, time } = logOf([['when', 'ms'], ...rows]);
    expect([y, time.map(Number)]).toEqual([STEP, STEP.map((_, row) => START + row * HOUR)]);
  });

  it('go on through New Year where they name no year', () => {
    const rows = STEP.map((y, row) => [partsOf(Date.UTC(2024, 11, 29, row)), y]);
    const { y, time } = logOf([
      ['at', 'ms'],
      ...rows.map(([at, value]) => [`${at.month} ${at.day} ${at.clock}`, value]).reverse(),
    ]);
    expect([y, time[119] - time[0]]).toEqual([STEP, 119 * HOUR]);
  });

  it('are named where they cannot be read', () => {
    const rows = STEP.map((y, row) => [`${1 + (row % 28)}. März 2025 um 10:00 Uhr`, y]);
    for (const name of ['Zeitpunkt', 'time'])
      expect(logOf([[name, 'ms'], ...rows]).notes.join()).toContain(`could not read the times in "${name}"`);
    const spoilt = STEP.map((y, row) => [row === 9 ? '2025-02-30' : partsOf(START + row * HOUR).iso, y]);
    expect(logOf([['time', 'ms'], ...spoilt]).notes.join()).toContain('no time that can be read: line 11');
  });

  it.each([
    [2, 5, false],
    [1, 10, true],
  ])('keep the order of the file where hour %i repeats', (hour, minutes, isNewestFirst) => {
    const turn = Date.UTC(2025, 9, 26, hour + 1);
    const local = (row) => turn + (row - 72) * minutes * 60_000 - (row >= 72 ? HOUR : 0);
    const rows = STEP.map((y, row) => [partsOf(local(row)).iso, y]);
    const { y, time, notes } = logOf([['time', 'ms'], ...(isNewestFirst ? rows.toReversed() : rows)]);
    expect([y, Number(time[119]), notes.join()]).toEqual([
      STEP,
      local(119),
      expect.stringContaining('an hour repeats'),
    ]);
    expect(logOf([['time', 'ms'], ...rows.slice(30, 70), ...rows.slice(0, 30)]).y).toEqual(STEP.slice(0, 70));
  });

  it.each([
    [(row) => 1735905600 + 3600 * row, '1736157600', '2025-01-06T10:00:00Z', 'ts (UTC)'],
    [
      (row) =>
        partsOf(Date.UTC(2025, 2, 2 + row))
          .iso.slice(0, 10)
          .replaceAll('-', ''),
      '20250511',
      '2025-05-11',
      'for UTC',
    ],
  ])('are printed as dates where they are bare numbers', async (write, time, date, axis) => {
    const out = folderWith();
    const result = await detectInFile(fileWith(csv([['ts', 'ms'], ...STEP.map((y, row) => [write(row), y])])), { out });
    expect(result.changePoints).toMatchObject([{ row: 71, time, date }]);
    expect(formatChanges(result)).toContain(`row 71 (${date})`);
    expect(readFileSync(join(out, 'changes.svg'), 'utf8')).toContain(axis);
  });
});

describe('values', () => {
  it.each([
    ['MiB', (y) => `${y} MiB`],
    ['W', (y) => `${y} W`],
    ['ms', (y, row) => (row % 9 === 0 ? `${(y / 1000).toFixed(4)}s` : `${y}ms`)],
    ['µs/op', (y, row) => (row % 9 === 0 ? `${Math.round(y * 1000)} ns/op` : `${y} µs/op`)],
    ['KiB', (y, row) => (row % 9 === 0 ? `${y / 1024}MiB` : `${y}KiB`)],
    ['mb', (y, row) => (row % 9 === 0 ? `${Math.round(y * 1000)}kb` : `${y}mb`)],
    ['s', (y) => `${Math.floor(y / 60)}:${(y % 60).toFixed(1).padStart(4, '0')}`],
    ['widgets', (y) => `${y} widgets`.replace('.', ',')],
  ])('are read in %s, which the answer names', async (unit, write) => {
    const rows = [['build', 'used'], ...STEP.map((y, row) => [100 + 2 * row + (row % 2), write(y, row)])];
    expect(logOf(rows, { y: 'used' })).toMatchObject({ y: STEP.map((y) => expect.closeTo(y, 8)), unit });
    const result = await detectInFile(fileWith(csv(rows)), unit === 'widgets' ? { y: 'used' } : {});
    expect(formatChanges(result)).toMatch(new RegExp(`rose from [\\d.]+ ${unit} to [\\d.]+ ${unit} \\(\\+`));
  });

  it('are found in a column named time, and in a table with no bare number', () => {
    expect(logOf([['commit', 'time'], ...STEP.map((y, row) => [`fix-${row}`, `${y}ms`])]).y).toEqual(STEP);
  });

  it('are brought to one unit across the arms of a table', () => {
    expect([...readRewards(fileWith('t,a,b\n1,2 s,300 ms\n2,900 ms,400 ms\n')).rewards[0]]).toEqual([2000, 300]);
  });

  it('are half of an upper bound, and the note says so', () => {
    const { y, notes } = logOf([
      ['week', 'hits'],
      [1, 4],
      [2, '<1'],
      [3, 7],
    ]);
    expect([y, notes]).toEqual([[4, 0.5, 7], ['read as half of its bound: "<1"']]);
  });

  it('are missing where a row ends early, but not where its cells have moved', () => {
    const rows = STEP.map((y, row) =>
      [`2025-01-01 ${row}`.slice(0, 10), 'a', row, y].slice(0, row % 40 === 39 ? (row % 3) + 1 : 4),
    );
    const head = ['date', 'host', 'n', 'ms'];
    expect(logOf([head, ...rows], { y: 'ms' })).toMatchObject({
      skipped: 3,
      y: STEP.filter((_, row) => row % 40 !== 39),
    });
    expect(() => logOf([head, ...rows.with(5, ['a', 5, 100])], { y: 'ms' })).toThrow('line 7: the row has 3 cells');
  });
});

describe('columns that are lined up with spaces', () => {
  const stamp = (row) => new Date(START + row * HOUR).toISOString().slice(0, 19).replace('T', ' ');
  const right = (...cells) => cells.map((cell) => String(cell).padStart(9)).join('');
  it.each([
    ['to the right', right('run', 'load', 'ms'), (y, row) => right(row + 1, row % 7, y)],
    ['by one space', 'run ms load', (y, row) => `${row + 1} ${y} ${row % 7}`],
    ['with dates', 'time ms', (y, row) => `${stamp(row)} ${y}`],
    ['with a date and a time', 'date       time     ms', (y, row) => `${stamp(row)} ${y}`],
    [
      'with a rule, names of two words and units',
      'TEST NAME    CPU %   ms\n---------    -----   --',
      (y, row) => `parse big    ${row % 7}.5%    ${y} ms`,
    ],
    ['with decimal commas', 'run   ms', (y, row) => `${String(row).padEnd(6)}${String(y).replace('.', ',')}`],
    ['with empty cells', right('run', 'errors', 'ms', 'load'), (y, row) => right(row, row % 5 ? '' : 1, y, row % 7)],
    [
      'as pandas prints them',
      `${'time'.padStart(24)}${right('ms')}`,
      (y, row) => `${String(row).padEnd(5)}${stamp(row)}${right(y)}`,
    ],
    [
      'as sar prints them',
      `Linux \t03/02/2025 \t(2 CPU)\n\n09:00:00${right('CPU', 'ms', 'idle')}`,
      (y, row) => stamp(row / 60).slice(11) + right('all', y, 5),
    ],
    ['as psql prints them', ' run | ms\n-----+-----', (y, row) => `${row} | ${y}`],
    ['under a title', `Linux 6.1 (box), two cores\n\n${right('user', 'nice', 'ms')}`, (y, row) => right(row % 9, 0, y)],
  ])('are read %s', (_, head, write) => {
    const text = `${head}\n${STEP.map(write).join('\n')}\n`;
    for (const content of [text, iconv.encode(text.replaceAll('\n', '\r\n'), 'utf-16')])
      expect(readLog(fileWith(content), { y: 'ms' })).toMatchObject({ y: STEP, skipped: 0 });
  });

  it.each([
    ['total sales\n1 200.5\n1 300\n2 400\n', [1200.5, 1300, 2400]],
    ['used memory\n20 MiB\n21 MiB\n22 MiB\n', [20, 21, 22]],
    ['name,v\nweek 1,5\nweek 2,6\nweek 3,8\n', [5, 6, 8]],
  ])('are not seen in %j', (text, values) => expect(readLog(fileWith(text)).y).toEqual(values));
});

describe('a workbook', () => {
  const dated = (cellOf) => ({
    data: [['day', 'ms'], ...STEP.map((y, row) => [{ xml: `<v>${44_256 + row}</v>`, isDate: true }, cellOf(y)])],
  });
  it.each(['true', '1'])('counts from 1904 with date1904="%s"', (flag) => {
    const { labels } = readLog(fileWith(workbook(dated(Number), `<workbookPr date1904="${flag}"/>`)));
    expect(labels[0]).toBe('2025-03-02');
  });

  it.each([
    ['<f>C2*2</f>', ''],
    ['<f>C2*2</f><v></v>', ''],
    ['<f t="shared" si="0"/><v/>', ''],
    ['<f>C2*2</f><v>0</v>', '<calcPr fullCalcOnLoad="1"/>'],
  ])('names formulas that were never calculated: %s', { tags: 'slow' }, (xml, properties) => {
    const path = fileWith(
      workbook(
        dated(() => ({ xml })),
        properties,
      ),
    );
    for (const read of [readLog, readRewards]) expect(() => read(path)).toThrow(/never calculated/);
    expect(
      readLog(
        fileWith(
          workbook(
            dated((y) => ({ xml: `<f>C2</f><v>${y}</v>` })),
            properties,
          ),
        ),
      ).y,
    ).toEqual(STEP);
  });
});
