// One pass over a log's rows.
import { refuse } from '#core';
import { RowTimes, coder, numberReader, rowsWithoutTotals, type Sheet } from '#tables/parts';
import type { LogColumns } from './log-columns.js';
import { GroupWatch, joinSpellings } from './log-groups.js';

const MOST_GROUPS = 100_000;

/** What each row holds, in the file's order. */
export interface LogRows {
  /** For each row, its y and then its x. */
  readonly values: Float64Array;
  readonly categories: (string[] | undefined)[];
  readonly timeline: RowTimes | undefined;
  readonly labels: string[];
  readonly marks: string[];
  readonly lines: Int32Array;
  /** Each row's number among those that are no totals. */
  readonly numbers: Int32Array;
  /** The rows that lack nothing. */
  readonly complete: Int32Array;
  readonly skipped: number;
  readonly groups: string[];
  readonly groupOf: Int32Array;
  readonly unitOf: (group: number) => string;
  readonly mixedBy: string | undefined;
}

export function readRows(sheet: Sheet, named: LogColumns, most: number): LogRows {
  const { x, y, time, by, label, unit, categorical } = named;
  const columns = [y, ...x];
  const read = numberReader(
    sheet,
    columns.filter((column) => !categorical.includes(column)),
  );
  const categories = x.map((column): string[] | undefined => (categorical.includes(column) ? [] : undefined));
  const coders = [undefined, ...categories.map((names) => names && coder(names, sheet.options.exactNames))];
  const timeline = time.length > 0 ? new RowTimes(sheet, time, most) : undefined;
  const [values, summed] = [0, 1].map(() => new Float64Array(most * columns.length));
  const [lines, groupOf, odd] = [new Int32Array(most), new Int32Array(most), new Uint8Array(most)];
  const [labels, marks, groups]: string[][] = [[], [], by.length > 0 ? [] : ['']];
  const groupCoder = coder(groups, true);
  const seriesOf = (group: number): number => sheet.names.length + group;
  const watch = new GroupWatch(sheet, named);
  let count = 0;
  sheet.forEachRow((row) => {
    const { cells } = row;
    const name = by
      .map((column) => cells[column])
      .filter(Boolean)
      .join(' / ');
    const group = by.length > 0 ? groupCoder(name.normalize()) : 0;
    if (groups.length > MOST_GROUPS)
      refuse(sheet.path, 'the number of groups', `at most ${MOST_GROUPS}`, groups.length);
    columns.forEach((column, i) => {
      const at = count * columns.length + i;
      values[at] = Number.isNaN(group)
        ? NaN
        : (coders[i]?.(cells[column]) ?? (i === 0 ? read(row, column, seriesOf(group), unit) : read(row, column)));
      summed[at] = coders[i] ? NaN : values[at];
    });
    odd[count] = Number(timeline?.add(cells) === false);
    if (timeline) labels.push(timeline.labelOf(cells));
    if (label !== undefined) marks.push(cells[label]);
    if (watch.hasRoom) watch.add(cells, name, timeline ? labels[count] : String(count), values[count * columns.length]);
    groupOf[count] = group;
    lines[count++] = row.line;
  });
  const unitOf = (group: number): string => read.unitOf(seriesOf(group));
  if (!sheet.options.exactNames)
    joinSpellings(sheet, groups, groupOf.subarray(0, count), timeline ? labels : marks, unitOf);
  const frame = { names: columns.map(String), values: summed.subarray(0, count * columns.length) };
  const data = rowsWithoutTotals(sheet, frame, lines, (row) => odd[row] > 0);
  const numbers = new Int32Array(count);
  data.forEach((row, i) => (numbers[row] = i + 1));
  const complete = data.filter(
    (row) => !values.subarray(row * columns.length, (row + 1) * columns.length).some(Number.isNaN),
  );
  return {
    ...{ values, categories, timeline, labels, marks, lines, numbers, complete, groups, groupOf },
    skipped: data.length - complete.length,
    unitOf,
    mixedBy: watch.columnName(by.length === 0 && x.length === 0),
  };
}
