import { InputError, parseOptions, refuse, type Point } from '#core';
import { MOST_LOG_ROWS } from '#detect';
import { readBytes } from './bytes/decode.js';
import { FILE_FIELDS, type FileOptions } from './options.js';
import { Sheet } from './sheet/sheet.js';

/** The options of {@link readLog}. */
export interface LogOptions extends FileOptions {
  /** The names of the input columns. */
  readonly x: readonly string[];
  /** The name of the output column. */
  readonly y: string;
}

/** The complete rows of a log, ready for `detectChanges`. */
export interface Log {
  /** The inputs of each row. */
  readonly x: Point[];
  /** The output of each row. */
  readonly y: number[];
  /** Each one's number among the file's data rows, from 1. */
  readonly rows: number[];
  /** The number of rows left out for a missing value. */
  readonly skipped: number;
}

/** Reads some columns of a log. */
export function readLog(path: string, options: LogOptions): Log {
  const { x: inputs, y: output, ...rest } = options ?? {};
  if (!Array.isArray(inputs) || inputs.length === 0)
    refuse('readLog', 'x', 'a list of one or more column names', inputs);
  if (typeof output !== 'string') refuse('readLog', 'y', 'a column name', output);
  const sheet = new Sheet(path, readBytes(path), parseOptions('readLog', FILE_FIELDS, rest));
  const columns = [output, ...inputs].map((name) => sheet.column(name));
  if (new Set(columns).size < columns.length) refuse(path, 'the columns x and y', 'all different', [...inputs, output]);
  if (sheet.mostRows() > MOST_LOG_ROWS)
    refuse(path, 'the number of rows', `at most ${MOST_LOG_ROWS}`, sheet.mostRows());
  const read = sheet.numberReader(columns);
  const log = { x: [] as Point[], y: [] as number[], rows: [] as number[], skipped: 0 };
  sheet.forEachRow((row) => {
    const [y, ...x] = columns.map((column) => read(row, column));
    if ([y, ...x].some(Number.isNaN)) return void log.skipped++;
    log.rows.push(log.y.push(y) + log.skipped);
    log.x.push(x);
  });
  if (log.y.length === 0) throw new InputError(`${path} has no row with a value in each of these columns`);
  return log;
}
