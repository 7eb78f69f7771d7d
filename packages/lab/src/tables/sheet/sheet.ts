import { CsvError, parse } from 'csv-parse/sync';
import { InputError, show, suggest } from '#core';
import { toUtf8 } from '../bytes/decode.js';
import { extentOf, findHeader, guessDelimiter, parserOptions, sampleRows, tidy, type Row } from './dialect.js';
import { isMissing, parseNumber, type DecimalMark } from '../values/numbers.js';
import type { FileOptions } from '../options.js';

const STOP = new Error('enough rows');
export const foldName = (name: string): string => name.trim().normalize('NFC').toLowerCase();

/** A delimited text file as people save it, with its header found. Every reader of users' files goes through it. */
export class Sheet {
  readonly names: string[];
  /** The first data rows. */
  readonly sample: Row[];
  private readonly text: Buffer;
  private readonly delimiter: string;
  readonly headerLine: number;

  constructor(
    readonly path: string,
    bytes: Buffer,
    readonly options: FileOptions,
  ) {
    this.text = toUtf8(path, bytes, options.encoding);
    const declared = /^"?sep=(.)"?[,;\t]*[\r\n]/i.exec(this.text.subarray(0, 200).toString());
    this.delimiter = options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? declared?.[1] ?? guessDelimiter(this.text);
    const rows = sampleRows(this.text, this.delimiter).slice(declared ? 1 : 0);
    const { cells, line } = findHeader(path, rows, options.headerLine);
    this.names = cells.slice(0, extentOf(cells));
    this.headerLine = line;
    this.sample = rows.filter((row) => row.line > line);
    if (this.sample.length === 0) throw new InputError(`${path} has a header on line ${line}, but no rows below it`);
  }

  /** Visits each data row that is not empty, until the visitor returns true. */
  forEachRow(visit: (row: Row) => boolean | void): void {
    const { path, names } = this;
    try {
      parse(this.text, {
        ...parserOptions(this.delimiter),
        on_record: (record: string[], { lines: line }): null => {
          const cells = record.map(tidy);
          const extent = extentOf(cells);
          if (line <= this.headerLine || extent === 0) return null;
          if (extent > names.length || cells.length < names.length) {
            const count = extent > names.length ? extent : cells.length;
            throw new InputError(
              `${path}, line ${line}: the row has ${count} cells, but the header on line ${this.headerLine} has ${names.length}. If the file is whole, set --delimiter or --header-line.`,
            );
          }
          if (visit({ cells, line })) throw STOP;
          return null;
        },
      });
    } catch (error) {
      if (error instanceof CsvError) throw new InputError(`${path}: ${error.message}`, { cause: error });
      if (error !== STOP) throw error;
    }
  }

  /** An upper bound on the data rows, found without parsing, so that an oversized table is refused at once. */
  mostRows(): number {
    let lines = 1;
    for (let at = this.text.indexOf(10); at >= 0; at = this.text.indexOf(10, at + 1)) lines++;
    for (let at = this.text.indexOf(13); at >= 0; at = this.text.indexOf(13, at + 1))
      lines += Number(this.text[at + 1] !== 10);
    return lines - this.headerLine - Number([10, 13].includes(this.text.at(-1) as number));
  }

  /** The column of this name, in this or another letter case. */
  column(name: string): number {
    for (const fold of [(text: string): string => text, foldName]) {
      const found = this.names.flatMap((other, column) => (fold(other) === fold(name) ? [column] : []));
      if (found.length === 1) return found[0];
      if (found.length > 1)
        throw new InputError(
          `${this.path}: columns ${found.map((i) => i + 1).join(' and ')} are both named ${show(name)}`,
        );
    }
    const names = this.names.filter(Boolean);
    // A column's name cannot be looked up in the docs, and the list shows a misread header at once.
    const listed = names.length > 1 ? ` It has: ${names.slice(0, 40).join(', ')}.` : '';
    const hint = suggest(name, names);
    throw new InputError(
      `${this.path} has no column ${show(name)} on line ${this.headerLine} (see --header-line). ${hint}${hint.endsWith('?') ? '' : listed}`,
    );
  }

  /** The sampled cells of a column that are not missing. */
  filled(column: number): string[] {
    return this.sample.map(({ cells }) => cells[column] ?? '').filter((cell) => !isMissing(cell));
  }

  badCell({ cells, line }: Row, column: number, problem: string): InputError {
    return new InputError(
      `${this.path}, line ${line}, column ${column + 1} (${show(this.names[column])}): ${show(cells[column])} ${problem}`,
    );
  }

  /** The first cell that only one decimal mark can read decides for all these columns. */
  private decimalMark(columns: readonly number[]): DecimalMark {
    let mark = this.options.decimal;
    let doubt: InputError | undefined;
    if (mark) return mark;
    this.forEachRow((row) =>
      columns.some((column) => {
        const cell = row.cells[column];
        if (!/[.,]/.test(cell)) return false;
        const [point, comma] = [parseNumber(cell, 'point'), parseNumber(cell, 'comma')];
        if ((point === undefined) !== (comma === undefined)) mark = point === undefined ? 'comma' : 'point';
        else if (point !== comma && (cell.includes(',') || this.delimiter === ';')) {
          doubt ??= this.badCell(
            row,
            column,
            `may be ${point} or ${comma}. Say which with --decimal point or --decimal comma.`,
          );
        }
        return mark !== undefined;
      }),
    );
    if (!mark && doubt) throw doubt;
    return mark ?? 'point';
  }

  /** Returns a function that reads a number in these columns, or NaN for a missing one. */
  numberReader(columns: readonly number[]): (row: Row, column: number) => number {
    const mark = this.decimalMark(columns);
    return (row, column) => {
      const cell = row.cells[column];
      const value = parseNumber(cell, mark);
      if (value !== undefined) return value;
      if (isMissing(cell)) return NaN;
      const other = parseNumber(cell, mark === 'point' ? 'comma' : 'point') !== undefined;
      throw this.badCell(
        row,
        column,
        other ? `is not a number with a decimal ${mark}, as the others are (see --decimal)` : 'is not a finite number',
      );
    };
  }
}
