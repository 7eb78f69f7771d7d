import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '#core';
import { isValue } from '../values/numbers.js';
import { cellsOf, extentOf, parserOptions, type Dialect, type Row } from './dialect.js';

const STOP = new Error('enough rows');

export function unclosedQuote(path: string, after: number): InputError {
  return new InputError(
    `${path}, below line ${after}: a quote mark is never closed. Remove it, or use --quotes ignore.`,
  );
}

/** Refuses a quoted cell whose lines look like rows: a stray quote has swallowed them. */
export function requireNoStrayQuote(
  path: string,
  { cells, line }: Row,
  width: number,
  { delimiter, quotes }: Dialect,
): void {
  if (quotes !== undefined || !cells.some((cell) => cell.includes('\n') || cell.includes('\r'))) return;
  const lines = cells.join(delimiter).split(/\r\n|\r|\n/);
  const isRow = (text: string): boolean => {
    const own = text.split(delimiter, width + 1);
    return own.length >= width && own.some((cell) => isValue(cell.replaceAll('"', '').trim()));
  };
  if (!lines.slice(1).some(isRow)) return;
  throw new InputError(
    `${path}, line ${line}: a quote mark above has made one cell of ${lines.length} lines that look like rows. Remove it, or use --quotes ignore. If it is one cell, use --quotes trust.`,
  );
}

/** Visits each record that is not empty, until the visitor returns true. */
export function forEachRecord(path: string, text: Buffer, dialect: Dialect, visit: (row: Row) => boolean | void): void {
  let last = 0;
  try {
    parse(text, {
      ...parserOptions(dialect),
      on_record(record: string[], { lines }): null {
        const cells = cellsOf(record, dialect);
        last = lines;
        if (extentOf(cells) > 0 && visit({ cells, line: lines })) throw STOP;
        return null;
      },
    });
  } catch (error) {
    if (error instanceof CsvError)
      throw error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? unclosedQuote(path, last)
        : new InputError(`${path}: ${error.message}`, { cause: error });
    if (error !== STOP) throw error;
  }
}

/** An upper bound on the records, found without parsing, so that an oversized table is refused at once. */
export function countLines(text: Buffer): number {
  let lines = 1;
  for (let at = text.indexOf(10); at >= 0; at = text.indexOf(10, at + 1)) lines++;
  for (let at = text.indexOf(13); at >= 0; at = text.indexOf(13, at + 1)) lines += Number(text[at + 1] !== 10);
  return lines - Number([10, 13].includes(text.at(-1) as number));
}
