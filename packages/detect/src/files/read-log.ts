import { InputError, parseOptions, refuse, show, textField, type Point } from '#core';
import { FILE_FIELDS, type FileOptions } from '#tables';
import { Sheet, inOrder, noteUnreadTimes, timesOn, timesToOrder, type RowTimes } from '#tables/parts';
import { MOST_INPUTS, MOST_LOG_ROWS } from '../log-limits.js';
import { logColumnsOf } from './log-columns.js';
import { readRows } from './log-rows.js';

/** The options of {@link readLog}. */
export interface LogOptions extends FileOptions {
  /** The names of the input columns: numbers or categories. One of dates is the time. Default: none. */
  readonly x?: readonly string[];
  /** The name of the output column. Needed where several hold numbers. */
  readonly y?: string;
  /** The columns with the time, with commas between them, or `'none'`. Default: those that look so. */
  readonly time?: string;
}

/** The complete rows of a log, oldest first, ready for `detectChanges`. */
export interface Log {
  /** The inputs of each row. A category is its index in `categories`. */
  readonly x: Point[];
  /** The output of each row. */
  readonly y: number[];
  /** Each one's number among the file's data rows, from 1. */
  readonly rows: number[];
  /** The number of rows left out for a missing value. */
  readonly skipped: number;
  /** The names of the columns that were read. */
  readonly names: { readonly x: string[]; readonly y: string; readonly time?: string };
  /** For each input that is a category, its names. */
  readonly categories: (string[] | undefined)[];
  /** Each row's time, where all have one and they are in order. */
  readonly time?: number[] | Date[];
  /** Each row's time as the file writes it. */
  readonly labels?: string[];
  /** The unit of the output, where its cells name one. */
  readonly unit?: string;
  /** What was guessed or left out, each with the flag that overrules it. */
  readonly notes: string[];
}

/** One of the series in a file. */
export interface GroupLog extends Log {
  /** Its name, where the file is split. */
  readonly group?: string;
  /** Each row's cell in the column of labels. */
  readonly marks?: string[];
}

export interface Logs {
  readonly logs: GroupLog[];
  readonly skipped: number;
  /** A column by which the file seems to hold more series. */
  readonly mixedBy: string | undefined;
}

const LOG_FIELDS = { ...FILE_FIELDS, y: textField('a column name'), time: textField('the columns with the time') };

function timesFor(timeline: RowTimes, ordered: Float64Array): number[] | Date[] | undefined {
  const clock = timesOn(timeline, ordered);
  return clock?.areDates ? Array.from(clock.times, (time) => new Date(time)) : clock && [...clock.times];
}

/** Reads a file as one series, or as one for each value in the columns `by`. */
export function readLogs(
  path: string,
  options: LogOptions | undefined,
  split: { by?: string; label?: string } = {},
): Logs {
  const { x: named = [], ...rest } = options ?? {};
  if (!Array.isArray(named) || named.length > MOST_INPUTS || named.some((name) => typeof name !== 'string'))
    refuse('readLog', 'x', `a list of at most ${MOST_INPUTS} column names`, named);
  const parsed = parseOptions('readLog', LOG_FIELDS, rest);
  const sheet = new Sheet(path, parsed, true);
  const most = sheet.mostRows();
  if (most > MOST_LOG_ROWS) refuse(path, 'the number of rows', `at most ${MOST_LOG_ROWS}`, most);
  const columns = logColumnsOf(sheet, { ...parsed, ...split, x: named });
  const read = readRows(sheet, columns, most);
  const { values, timeline, complete, numbers, labels, marks, skipped } = read;
  const { x, y } = columns;
  const namesOf = (some: readonly number[]): string[] => some.map((column) => sheet.names[column]);
  if (complete.length === 0)
    throw new InputError(`${path} has no row with a value in each of ${show(namesOf([y, ...x, ...columns.by]))}`);
  const sorts = columns.isTimeSure ? 'always' : 'never';
  const allTimes = timesToOrder(sheet, timeline, complete, sorts);
  if (parsed.time !== 'none' && parsed.order === undefined)
    noteUnreadTimes(sheet, timeline, allTimes, (i) => read.lines[complete[i]]);
  const places = read.groups.map((): number[] => []);
  complete.forEach((row, i) => places[read.groupOf[row]].push(i));
  const logs = places.flatMap((own, group) => {
    if (own.length === 0) return [];
    const ownTimes = allTimes && Float64Array.from(own, (i) => allTimes[i]);
    const { rows, times } = inOrder(
      sheet,
      timeline,
      Int32Array.from(own, (i) => complete[i]),
      sorts,
      'row',
      ownTimes,
    );
    const unit = read.unitOf(group);
    return {
      x: Array.from(rows, (row) => x.map((_, i) => values[row * (x.length + 1) + 1 + i])),
      y: Array.from(rows, (row) => values[row * (x.length + 1)]),
      rows: Array.from(rows, (row) => numbers[row]),
      skipped,
      names: { x: namesOf(x), y: sheet.names[y], time: timeline && namesOf(timeline.columns).join(' and ') },
      categories: read.categories,
      time: timeline && times && timesFor(timeline, times),
      labels: timeline && Array.from(rows, (row) => labels[row]),
      ...(unit !== '' && unit !== '%' && { unit }),
      ...(columns.by.length > 0 && { group: read.groups[group] }),
      ...(columns.label !== undefined && { marks: Array.from(rows, (row) => marks[row]) }),
    };
  });
  const notes = sheet.notes.list;
  return { logs: logs.map((log) => ({ ...log, notes })), skipped, mixedBy: read.mixedBy };
}

/** Reads a series, or some columns of a log: up to 2,000,000 rows. The path `-` is standard input. */
export function readLog(path: string, options?: LogOptions): Log {
  return readLogs(path, options).logs[0];
}
