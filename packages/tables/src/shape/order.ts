import { InputError } from '#core';
import type { Sampled } from '../sheet/sheet.js';
import { movesOf, sortedRows, type RowTimes } from './row-times.js';

/** Some rows in order of time, and their times where those can be read. */
export interface Ordered {
  readonly rows: Int32Array;
  readonly times: Float64Array | undefined;
}

const HOUR = 3_600_000;

const yearOf = (time: number): number => new Date(time).getUTCFullYear();

/** A clock wraps at midnight, and a fiscal year's months wrap too, so those keep the order of the file. */
function isShuffled({ kind }: RowTimes, times: Float64Array, falls: number, mayTie: boolean): boolean {
  if (kind === 'labels' || times.some(Number.isNaN)) return false;
  if (kind === 'parts' && yearOf(times[0]) <= yearOf(times[times.length - 1])) return false;
  const hasTies = times.toSorted().some((time, i, sorted) => time === sorted[i - 1]);
  return kind === 'numbers' ? falls > 1 && !hasTies : mayTie || !hasTies;
}

/** Whether the times only ever go back within one hour of the night, half a year apart, as local clocks do in autumn. */
function repeatsAnHour(times: Float64Array): boolean {
  let last = -Infinity;
  return times.every((time, row) => {
    if (!(time < times[row - 1])) return !Number.isNaN(time);
    const hour = Math.floor(time / HOUR);
    const isSetBack = times[row - 1] <= (hour + 1) * HOUR && (hour + 1) % 24 <= 4 && time - last > 180 * 24 * HOUR;
    last = time;
    return isSetBack;
  });
}

/** Time stands still while an hour repeats, so that later rows keep their time of day. */
function neverFalling(times: Float64Array): Float64Array {
  let latest = -Infinity;
  return times.map((time) => (latest = Math.max(latest, time)));
}

/** Whether to sort a shuffled file: never, if its times all differ, or always. */
export type Sorting = 'never' | 'untied' | 'always';

/** The times of some rows, read in the way that can order them. */
export const timesToOrder = (
  { options }: Sampled,
  timeline: RowTimes | undefined,
  rows: Int32Array,
  sorts: Sorting,
): Float64Array | undefined =>
  timeline?.timesOf(rows, options.order === 'time' || (options.order === undefined && sorts !== 'never'));

/**
 * Turns round a file whose newest rows are first, and sorts one that is shuffled.
 *
 * @param line - What the file has for each time.
 */
export function inOrder(
  sheet: Sampled,
  timeline: RowTimes | undefined,
  rows: Int32Array,
  sorts: Sorting,
  line: 'row' | 'column' = 'row',
  times: Float64Array | undefined = timesToOrder(sheet, timeline, rows, sorts),
): Ordered {
  const { path, notes, options } = sheet;
  let { order } = options;
  let repeats = false;
  const { rises, falls } = movesOf(times ?? new Float64Array());
  if (order === undefined && timeline && times && falls > 0) {
    const isNewestFirst = falls > rises;
    repeats = rises > 0 && timeline.kind === 'dates' && repeatsAnHour(isNewestFirst ? times.toReversed() : times);
    if (rises === 0 || repeats) order = isNewestFirst ? 'reverse' : 'file';
    else order = sorts !== 'never' && isShuffled(timeline, times, falls, sorts === 'always') ? 'time' : 'file';
    const said = {
      reverse: `the newest ${line} was first, so they were turned round`,
      time: `sorted the ${line}s by time`,
      file: `the times are not in order, and the ${line}s were left as they are`,
    };
    if (repeats) notes.add(`an hour repeats, as when clocks go back, and its ${line}s were not sorted`, '--order');
    if (order !== 'file' || (timeline.kind !== 'labels' && !repeats)) notes.add(said[order], '--order');
  }
  if (order !== 'time') {
    const [own, when] = order === 'reverse' ? [rows.toReversed(), times?.toReversed()] : [rows, times];
    return { rows: own, times: when && repeats ? neverFalling(when) : when };
  }
  if (!times || times.some(Number.isNaN))
    throw new InputError(`${path}: --order time needs a time in every ${line} (see --time)`);
  const sorted = sortedRows(times);
  return { rows: sorted.map((i) => rows[i]), times: Float64Array.from(sorted, (i) => times[i]) };
}
