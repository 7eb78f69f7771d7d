import { InputError } from '#core';
import type { Sampled } from '../sheet/sheet.js';
import { movesOf, sortedRows, type RowTimes } from './timeline.js';

/** Some rows in order of time, and their times where those can be read. */
export interface Ordered {
  readonly rows: Int32Array;
  readonly times: Float64Array | undefined;
}

const yearOf = (time: number): number => new Date(time).getUTCFullYear();

/** A clock wraps at midnight, and a fiscal year's months wrap too, so those keep the order of the file. */
function isShuffled({ kind }: RowTimes, times: Float64Array, falls: number, mayTie: boolean): boolean {
  if (kind === 'labels' || times.some(Number.isNaN)) return false;
  if (kind === 'parts' && yearOf(times[0]) <= yearOf(times[times.length - 1])) return false;
  const hasTies = times.toSorted().some((time, i, sorted) => time === sorted[i - 1]);
  return kind === 'numbers' ? falls > 1 && !hasTies : mayTie || !hasTies;
}

/**
 * Turns round a file whose newest rows are first, and sorts one that is shuffled.
 *
 * @param sorts - Whether to sort a shuffled file: never, if its times all differ, or always.
 * @param line - What the file has for each time.
 */
export function inOrder(
  sheet: Sampled,
  timeline: RowTimes | undefined,
  rows: Int32Array,
  sorts: 'never' | 'untied' | 'always',
  line: 'row' | 'column' = 'row',
): Ordered {
  const { path, notes, options } = sheet;
  const times = timeline?.timesOf(rows, options.order === 'time' || (options.order === undefined && sorts !== 'never'));
  let { order } = options;
  if (order === undefined && timeline && times) {
    const { rises, falls } = movesOf(times);
    if (falls > 0) {
      order =
        rises === 0
          ? 'reverse'
          : sorts !== 'never' && isShuffled(timeline, times, falls, sorts === 'always')
            ? 'time'
            : 'file';
      const said = {
        reverse: `the newest ${line} was first, so they were turned round`,
        time: `sorted the ${line}s by time`,
        file: `the times are not in order, and the ${line}s were left as they are`,
      };
      if (timeline.kind !== 'labels' || order !== 'file') notes.add(said[order], '--order');
    }
  }
  if (order === 'reverse') return { rows: rows.toReversed(), times: times?.toReversed() };
  if (order !== 'time') return { rows, times };
  if (!times || times.some(Number.isNaN))
    throw new InputError(`${path}: --order time needs a time in every ${line} (see --time)`);
  const sorted = sortedRows(times);
  return { rows: sorted.map((i) => rows[i]), times: Float64Array.from(sorted, (i) => times[i]) };
}
