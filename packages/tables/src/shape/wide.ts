import { InputError, show } from '#core';
import { comparableReader } from '../sheet/number-reader.js';
import type { Sheet } from '../sheet/sheet.js';
import { isMissing } from '../values/numbers.js';
import { distinct } from './columns.js';
import { emptyFrame, indicesTo, selected, type Frame } from './frame.js';
import { inOrder } from './order.js';
import { RowTimes } from './row-times.js';
import type { WideLayout } from './table-layout.js';
import { rowsWithoutTotals } from './total-cells.js';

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
  const isUnique = distinct(sheet, [...time, arms[0]]) === sheet.sample.length;
  const isKey = arms.length === 2 || (arms.length > 2 && isUnique && new Set(ids).size <= ids.length / 3);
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
  const read = comparableReader(sheet, arms);
  const timeline = time.length > 0 ? new RowTimes(sheet, time, most) : undefined;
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
