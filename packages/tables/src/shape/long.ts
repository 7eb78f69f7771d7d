import { InputError, refuse, show } from '#core';
import { MOST_CELLS } from '../file-options.js';
import { numberReader } from '../sheet/number-reader.js';
import type { Sheet } from '../sheet/sheet.js';
import { emptyFrame, type Frame } from './frame.js';
import { RowTimes } from './row-times.js';
import { withOneSpelling } from './spellings.js';
import type { LongLayout } from './table-layout.js';
import { rowsWithoutTotals } from './total-cells.js';

const MOST_ARMS = 1_000_000;

/** The step of each time. */
function stepsOf(sheet: Sheet, times: Float64Array): { steps: Int32Array; count: number } {
  const { order } = sheet.options;
  const isListed = order === 'file' || order === 'reverse';
  const different = (isListed ? times : times.toSorted()).filter((time, i, all) => time !== all[i - 1]);
  if (different.length > 2 ** 24 - 1)
    refuse(sheet.path, 'the number of times', `at most ${2 ** 24 - 1}`, different.length);
  const listed = [...new Set(different)];
  const ranks = new Map((order === 'reverse' ? listed.reverse() : listed).map((time, rank) => [time, rank]));
  return { steps: Int32Array.from(times, (time) => ranks.get(time) as number), count: ranks.size };
}

export function readLong(sheet: Sheet, { time, arm, reward }: LongLayout): Frame {
  const most = sheet.mostRows();
  if (most > MOST_CELLS) refuse(sheet.path, 'the number of rows', `at most ${MOST_CELLS}`, most);
  const [read, timeline] = [numberReader(sheet, [reward]), new RowTimes(sheet, time, most)];
  const [lines, armOf, rewards, odd] = [
    new Int32Array(most),
    new Int32Array(most),
    new Float64Array(most),
    new Uint8Array(most),
  ];
  const indices = new Map<string, number>();
  let count = 0;
  sheet.forEachRow((row) => {
    const name = row.cells[arm];
    odd[count] = Number(!timeline.add(row.cells) || name === '');
    if (!odd[count] && !indices.has(name) && indices.set(name, indices.size).size > MOST_ARMS)
      throw sheet.badCell(row, arm, `is beyond the limit of ${MOST_ARMS} arms`);
    [lines[count], armOf[count], rewards[count]] = [row.line, indices.get(name) ?? -1, read(row, reward)];
    count++;
  });
  const rows = rowsWithoutTotals(
    sheet,
    { names: [''], values: rewards.subarray(0, count) },
    lines,
    (row) => odd[row] > 0,
  );
  const times = timeline.timesOf(rows, sheet.options.order !== 'file');
  const stranger = rows.find((row, i) => odd[row] > 0 || Number.isNaN(times[i]));
  if (stranger !== undefined) {
    const row = sheet.rowOn(lines[stranger]);
    const blank = [...time, arm].find((column) => row.cells[column] === '');
    throw sheet.badCell(
      row,
      blank ?? time[0],
      blank === undefined
        ? `is not a time like ${show(timeline.labelOf(sheet.sample[0].cells))}`
        : 'is empty, and a long table needs it',
    );
  }
  const { steps, count: length } = stepsOf(sheet, times);
  const frame = emptyFrame(sheet.path, [...indices.keys()], length);
  rows.forEach((row, i) => {
    const cell = steps[i] * indices.size + armOf[row];
    if (Number.isNaN(rewards[row])) return;
    if (!Number.isNaN(frame.values[cell])) {
      throw new InputError(
        `${sheet.path}, line ${lines[row]}: arm ${show(frame.names[armOf[row]])} already has a reward at this time. A replay needs one for each arm and time, so a log of the played arms cannot serve. If the columns were mistaken, use --long.`,
      );
    }
    frame.values[cell] = rewards[row];
  });
  return withOneSpelling(sheet, frame);
}
