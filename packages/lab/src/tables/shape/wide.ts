import { InputError, show } from '#core';
import { numberReader } from '../sheet/number-reader.js';
import type { Sheet } from '../sheet/sheet.js';
import { parseDate } from '../values/dates.js';
import { isMissing } from '../values/numbers.js';
import { emptyFrame, indicesTo, selected, type Frame } from './frame.js';
import type { TransposedLayout, WideLayout } from './layout.js';
import { inOrder } from './order.js';
import { Timeline, movesOf } from './timeline.js';
import { rowsWithoutTotals } from './totals.js';

function requireNamed(sheet: Sheet, arms: readonly number[]): string[] {
  const seen = new Set<string>();
  for (const column of arms) {
    const name = sheet.names[column];
    if (name === '') throw new InputError(`${sheet.path}: column ${column + 1} has values but no name`);
    if (seen.has(name))
      throw new InputError(
        `${sheet.path}: two columns are named ${show(name)} on line ${sheet.headerLine} (see --header-line)`,
      );
    seen.add(name);
  }
  return [...seen];
}

/** Times that repeat beside a column of whole numbers are those of a long table whose arms have numbers for names. */
function requireNotLong(sheet: Sheet, { arms, time }: WideLayout, times: Float64Array): void {
  const [first, ids] = [sheet.names[arms[0]], sheet.filled(arms[0])];
  const isIds = ids.every((cell) => /^\d+$/.test(cell));
  const pairs = new Set(sheet.sample.map(({ cells }) => [...time, arms[0]].map((column) => cells[column]).join('\n')));
  const isKey =
    arms.length === 2 || (arms.length > 2 && pairs.size === sheet.sample.length && new Set(ids).size <= ids.length / 3);
  if (!isIds || !isKey || new Set(times.subarray(0, 1e6)).size > Math.min(times.length, 1e6) / 1.5) return;
  const label = time.map((column) => sheet.names[column]).join();
  throw new InputError(
    `${sheet.path}: times repeat, so ${show(first)} may hold the arms' names. Say which with --long ${show([label, first, sheet.names[arms[1]]].join())} or --time ${show(label)}.`,
  );
}

/** @param isGuess - Whether the layout was guessed. */
export function readWide(sheet: Sheet, layout: WideLayout, isGuess: boolean): Frame {
  const { arms, time } = layout;
  const most = sheet.mostRows();
  const room = emptyFrame(sheet.path, requireNamed(sheet, arms), most);
  const read = numberReader(sheet, arms);
  const timeline = time.length > 0 ? new Timeline(sheet, time, most) : undefined;
  const [lines, odd] = [new Int32Array(most), new Uint8Array(most)];
  let count = 0;
  sheet.forEachRow((row) => {
    for (let arm = 0; arm < arms.length; arm++) room.values[count * arms.length + arm] = read(row, arms[arm]);
    // 2 marks a label of words, which no time could be.
    if (timeline && !timeline.add(row.cells))
      odd[count] =
        time.some((column) => /\d/.test(row.cells[column])) || time.every((column) => isMissing(row.cells[column]))
          ? 1
          : 2;
    lines[count++] = row.line;
  });
  const frame = selected(sheet.path, room, indicesTo(count), indicesTo(arms.length));
  const kept = rowsWithoutTotals(sheet, frame, lines, (row) => odd[row] > 0);
  const stranger = sheet.options.keepTotals ? undefined : kept.find((row) => odd[row] === 2);
  if (stranger !== undefined)
    throw sheet.badCell(sheet.rowOn(lines[stranger]), time[0], 'is not a time like those above it (see --last-line)');
  const { rows, times } = inOrder(sheet, timeline, kept, 'untied');
  if (times && isGuess) requireNotLong(sheet, layout, times);
  return selected(sheet.path, frame, rows, indicesTo(arms.length));
}

export function readTransposed(sheet: Sheet, { arm, steps: listed }: TransposedLayout): Frame {
  const times = Float64Array.from(
    listed,
    (column) => parseDate(sheet.names[column], sheet.options.dates ?? 'dmy') ?? Number(sheet.names[column]),
  );
  const { rises, falls } = movesOf(times);
  const isReversed = sheet.options.order === undefined ? rises === 0 && falls > 0 : sheet.options.order === 'reverse';
  if (isReversed) sheet.notes.add('the newest column was first, so they were turned round', '--order');
  const steps = isReversed ? listed.toReversed() : listed;
  if (steps.length === 0) throw new InputError(`${sheet.path} has no column of numbers among ${show(sheet.names)}`);
  const names = new Set<string>();
  sheet.forEachRow((row) => {
    if (names.has(row.cells[arm]))
      throw sheet.badCell(row, arm, 'names a second row, and each row is taken for an arm (see --time)');
    if (names.add(row.cells[arm]).size > 1e6) throw sheet.badCell(row, arm, 'is beyond the limit of 1000000 arms');
  });
  const frame = emptyFrame(sheet.path, [...names], steps.length);
  const read = numberReader(sheet, steps);
  let index = 0;
  sheet.forEachRow((row) => {
    steps.forEach((column, step) => (frame.values[step * names.size + index] = read(row, column)));
    index++;
  });
  return frame;
}
