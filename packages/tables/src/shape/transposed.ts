import { InputError, show } from '#core';
import { comparableReader } from '../sheet/number-reader.js';
import type { Sampled, Sheet } from '../sheet/sheet.js';
import { emptyFrame, indicesTo, type Frame } from './frame.js';
import { inOrder } from './order.js';
import { RowTimes } from './row-times.js';
import type { TransposedLayout } from './table-layout.js';

/** Some columns in order of time. Their names are read as a column of times would be. */
function columnsInOrder({ path, options, notes, names, headerLine }: Sheet, columns: readonly number[]): number[] {
  const labels = columns.map((column) => names[column]);
  const sample = labels.map((label) => ({ cells: [label], line: headerLine }));
  const header: Sampled = { path, options, notes, names: [''], sample, filled: () => labels };
  const timeline = new RowTimes(header, [0], labels.length);
  for (const { cells } of sample) timeline.add(cells);
  return Array.from(inOrder(header, timeline, indicesTo(labels.length), 'untied', 'column').rows, (i) => columns[i]);
}

export function readTransposed(sheet: Sheet, { arm, steps: listed }: TransposedLayout): Frame {
  if (listed.length === 0) throw new InputError(`${sheet.path} has no column of numbers among ${show(sheet.names)}`);
  const steps = columnsInOrder(sheet, listed);
  const names = new Set<string>();
  sheet.forEachRow((row) => {
    if (names.has(row.cells[arm]))
      throw sheet.badCell(row, arm, 'names a second row, and each row is taken for an arm (see --time)');
    if (names.add(row.cells[arm]).size > 1e6) throw sheet.badCell(row, arm, 'is beyond the limit of 1000000 arms');
  });
  const frame = emptyFrame(sheet.path, [...names], steps.length);
  const read = comparableReader(sheet, steps);
  let index = 0;
  sheet.forEachRow((row) => {
    steps.forEach((column, step) => (frame.values[step * names.size + index] = read(row, column)));
    index++;
  });
  return frame;
}
