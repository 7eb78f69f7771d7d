// The times of a log's rows: the columns that hold them, and their values once the rows are in order.
import { show, unixUnitOf } from '#core';
import type { Sheet } from '../sheet/sheet.js';
import { isPacked, looksLikeTime } from '../values/dates.js';
import { isDate, mostly } from '../values/numbers.js';
import { contentColumns, hasUnit, isCounter, isText, timeColumns } from './columns.js';
import { movesOf, type RowTimes } from './row-times.js';

/** Unix times or dates in digits, which keep to one direction. */
function isStamped(sheet: Sheet, column: number): boolean {
  const cells = sheet.filled(column);
  const values = cells.map(Number);
  const [rises, falls] = [1, -1].map((way) => values.filter((value, i) => way * (value - values[i - 1]) > 0).length);
  const areTimes = cells.every(isPacked) || unixUnitOf(Math.min(...values), Math.max(...values)) !== undefined;
  return areTimes && Math.min(rises, falls) < 0.1 * Math.max(rises, falls);
}

/** The columns that say when, among some. One that only looks so is named in a note. */
export function guessTime(sheet: Sheet, free: readonly number[], isOutputKnown: boolean): number[] {
  if (sheet.names.length < 2) return [];
  // A column named "time" may be the only measure, as in a benchmark.
  const found = timeColumns(sheet, contentColumns(sheet)).filter((column) => free.includes(column));
  const isMeasured = (column: number): boolean => !isText(sheet, column) || hasUnit(sheet, column);
  const lacksOutput = !isOutputKnown && !free.some((column) => !found.includes(column) && isMeasured(column));
  const last = found.findLast((column) => isMeasured(column) && !mostly(sheet.filled(column), isDate));
  const kept = lacksOutput && last !== free[0] ? found.filter((column) => column !== last) : found;
  if (kept.length > 0) return kept;
  const stamped = free.find((column) => isStamped(sheet, column));
  const isSpare =
    isOutputKnown || free.some((column) => column !== stamped && isMeasured(column) && !isCounter(sheet, column));
  return stamped !== undefined && isSpare ? [stamped] : [];
}

/** Undefined unless all rows have one, in order. Dates and Unix times become milliseconds since 1970. */
export function timesOn(
  { kind }: RowTimes,
  times: Float64Array,
): { times: Float64Array; areDates: boolean } | undefined {
  if (kind === 'labels' || times.some(Number.isNaN) || movesOf(times).falls > 0) return undefined;
  const unit = kind === 'numbers' ? unixUnitOf(times[0], times[times.length - 1]) : 1;
  return unit ? { times: times.map((time) => time * unit), areDates: true } : { times, areDates: false };
}

/** Without its times a file may be read backwards, and a rise taken for a fall. */
export function noteUnreadTimes(
  sheet: Sheet,
  timeline: RowTimes | undefined,
  times: Float64Array | undefined,
  lineOf: (index: number) => number,
): void {
  if (timeline && timeline.kind !== 'labels')
    return times?.forEach((time, i) => {
      if (Number.isNaN(time))
        sheet.notes.add(
          'took the rows for evenly spaced, since some have no time that can be read',
          '--time',
          lineOf(i),
        );
    });
  const column = sheet.names.findIndex(
    (_, one) => isText(sheet, one) && !hasUnit(sheet, one) && mostly(sheet.filled(one), looksLikeTime),
  );
  if (column >= 0)
    sheet.notes.add(
      `could not read the times in ${show(sheet.names[column])}, such as ${show(sheet.filled(column)[0])}, so check that the oldest row is first`,
      '--order',
    );
}
