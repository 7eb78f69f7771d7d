import { CsvError, parse, type Options } from 'csv-parse/sync';
import type { FileOptions } from '../file-options.js';

export interface Row {
  readonly cells: string[];
  readonly line: number;
}

export interface Dialect extends Pick<FileOptions, 'quotes'> {
  readonly delimiter: string;
}

const SAMPLE = { rows: 1200, bytes: 4e6 };

/** One name above numbers such as 12,5. */
const LONE_DECIMAL_COMMAS = /^[^,;\t|\r\n]{0,80}[a-z][^,;\t|\r\n]{0,80}(\r?\n-?\d+,\d+){3}/i;

export function parserOptions({ delimiter, quotes }: Dialect): Options {
  return {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    quote: quotes === 'ignore' ? false : '"',
    ltrim: delimiter !== '\t' && delimiter !== ' ',
  };
}

/** Trims a cell, and unwraps the ="007" with which spreadsheets keep leading zeros. */
function tidy(cell: string): string {
  const text = cell.trim();
  return text.endsWith('"') ? (/^=?"(.*)"$/s.exec(text)?.[1].trim() ?? text) : text;
}

export function cellsOf(record: readonly string[], { quotes }: Dialect): string[] {
  return record.map((cell) => tidy(quotes === 'ignore' ? cell.replaceAll('"', '') : cell));
}

export function extentOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** The first rows that are not empty, from a line on, and whether the file ended inside quotes. */
export function sampleRows(text: Buffer, dialect: Dialect, first: number = 0): { rows: Row[]; isUnclosed: boolean } {
  const rows: Row[] = [];
  const most = first > SAMPLE.rows / 2 ? text.length + 1 : SAMPLE.bytes;
  let [end, isUnclosed] = [0, false];
  try {
    parse(text.subarray(0, most), {
      ...parserOptions(dialect),
      to_line: first + SAMPLE.rows,
      on_record(record: string[], { lines, bytes }): null {
        const cells = cellsOf(record, dialect);
        if (extentOf(cells) > 0 && (lines >= first || rows.length < 2)) rows.push({ cells, line: lines });
        end = bytes;
        return null;
      },
    });
  } catch (error) {
    // A wrong delimiter, or a cut inside quotes. The full pass reports real damage by its line.
    isUnclosed =
      error instanceof CsvError && error.code === 'CSV_QUOTE_NOT_CLOSED' && (text.length <= most || rows.length < 2);
  }
  return { rows: end >= most && rows.length > 2 ? rows.slice(0, -1) : rows, isUnclosed };
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that gives the most rows one width. The comma is last among equals, as it may be a decimal mark. */
export function guessDelimiter(text: Buffer, quotes: Dialect['quotes']): string {
  if (LONE_DECIMAL_COMMAS.test(text.toString('latin1', 0, 2000))) return ';';
  const scored = ['\t', ';', '|', ','].map((delimiter) => {
    const widths = sampleRows(text, { delimiter, quotes }).rows.map(({ cells }) => cells.length);
    const width = commonest(widths.filter((count) => count > 1));
    const share = widths.filter((count) => count === width).length / Math.max(widths.length, 1);
    return { delimiter, score: delimiter === ',' ? Math.min(share, 0.5) : share };
  });
  const [best] = scored.sort((a, b) => b.score - a.score);
  return best.score > 0.25 ? best.delimiter : ',';
}
