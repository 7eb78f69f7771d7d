import { parse, type Options } from 'csv-parse/sync';
import { InputError, show } from '#core';
import { isDate, isMissing, isNumber } from '../values/numbers.js';

export interface Row {
  readonly cells: string[];
  readonly line: number;
}

const SAMPLE_ROWS = 1200;

export function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t' && delimiter !== ' ',
  };
}

/** Trims a cell, and unwraps the ="007" with which spreadsheets keep leading zeros. */
export function tidy(cell: string): string {
  const text = cell.trim();
  return text.endsWith('"') ? (/^=?"(.*)"$/s.exec(text)?.[1].trim() ?? text) : text;
}

export function extentOf(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

/** The first rows that are not empty. */
export function sampleRows(text: Buffer, delimiter: string): Row[] {
  const rows: Row[] = [];
  let end = 0;
  try {
    parse(text.subarray(0, 4e6), {
      ...parserOptions(delimiter),
      to_line: SAMPLE_ROWS,
      on_record(record: string[], { lines, bytes }): null {
        const cells = record.map(tidy);
        if (extentOf(cells) > 0) rows.push({ cells, line: lines });
        end = bytes;
        return null;
      },
    });
  } catch {
    // A wrong delimiter, or a cut inside quotes. The full pass reports real damage by its line.
  }
  return end >= 4e6 && rows.length > 2 ? rows.slice(0, -1) : rows;
}

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that gives the most rows one width. The comma is last among equals, as it may be a decimal mark. */
export function guessDelimiter(text: Buffer): string {
  const scored = ['\t', ';', '|', ','].map((delimiter) => {
    const widths = sampleRows(text, delimiter).map(({ cells }) => cells.length);
    const width = commonest(widths.filter((count) => count > 1));
    const share = widths.filter((count) => count === width).length / Math.max(widths.length, 1);
    return { delimiter, score: delimiter === ',' ? Math.min(share, 0.5) : share };
  });
  const [best] = scored.sort((a, b) => b.score - a.score);
  return best.score > 0.25 ? best.delimiter : ',';
}

const isValue = (cell: string): boolean => isNumber(cell) || isDate(cell);
const isAllText = ({ cells }: Row): boolean => !cells.some((cell) => isValue(cell) || (cell !== '' && isMissing(cell)));

/** Numbers can name arms: 0, 1, 2 as pandas writes them, codes with leading zeros, or whole numbers above decimals. */
function isPlausibleHeader({ cells }: Row, below: readonly Row[]): boolean {
  const names = cells.slice(0, extentOf(cells));
  if (isDate(names[0])) return false;
  if (names[0] === '' || names.some((name) => !isValue(name) && !isMissing(name))) return true;
  if (!names.every((name) => /^\d+$/.test(name)) || new Set(names).size < names.length) return false;
  const decimals = below.slice(0, 20).every((row) => row.cells.some((cell) => /[.,]/.test(cell)));
  return names.some((name) => /^0\d/.test(name)) || (names.length > 1 && decimals);
}

/** Finds the header below any title: the first row that is as wide as the data. */
export function findHeader(path: string, rows: readonly Row[], headerLine: number | undefined): Row {
  if (rows.length === 0) throw new InputError(`${path} is empty`);
  if (headerLine !== undefined) {
    const header = rows.find(({ line }) => line === headerLine);
    if (header) return header;
    throw new InputError(`${path}: --header-line is ${headerLine}, but that line is empty or past the end`);
  }
  const data = rows.filter((row) => !isAllText(row));
  const width = commonest((data.length > 0 ? data : rows).map(({ cells }) => extentOf(cells)));
  const isWide = ({ cells }: Row): boolean =>
    extentOf(cells) >= width && cells.filter((cell) => cell !== '').length >= width - 1;
  let index = Math.max(
    rows.findIndex((row) => isWide(row) && !/^#\s/.test(row.cells[0])),
    0,
  );
  // A title with commas in it can be as wide as the data.
  const isTitle = (i: number): boolean =>
    i + 2 < rows.length &&
    isAllText(rows[i + 1]) &&
    isWide(rows[i + 1]) &&
    rows[i + 1].cells.slice(1, width).every((cell) => cell !== '');
  while (width > 1 && isTitle(index)) index++;
  const above = rows[index - 1];
  const counted = rows.slice(index, index + 5).every(({ cells }, i) => cells[0] === String(i + 1));
  // R's write.table gives the row names no heading.
  if (above && counted && extentOf(above.cells) === width - 1) return { ...above, cells: ['', ...above.cells] };
  if (isPlausibleHeader(rows[index], rows.slice(index + 1))) return rows[index];
  const { line, cells } = above && width > 2 && extentOf(above.cells) > 1 ? above : rows[index];
  throw new InputError(
    `${path}, line ${line}: ${show(cells)} does not look like the names of ${width} columns. Add a header, or name its line with --header-line (and --delimiter, if cells are split wrongly).`,
  );
}
