import { InputError, show, suggest } from '#core';
import { isJsonLines, jsonLinesAsCsv } from '../bytes/json-lines.js';
import { readText, type Text } from '../bytes/read-text.js';
import type { FileOptions } from '../file-options.js';
import type { Notes } from '../notes.js';
import { isMissing, isValue } from '../values/numbers.js';
import { foldName } from '../values/words.js';
import { alignedAsTabs } from './aligned.js';
import { commonest, extentOf, guessDelimiter, sampleRows, type Dialect, type Row } from './dialect.js';
import { areUnits, findHeader, isRule } from './header.js';
import { countLines, forEachRecord, requireNoStrayQuote, unclosedQuote } from './records.js';
import { Roles } from './roles.js';
import { remedyIfStacked, requireOneTable } from './stacked.js';

const MOST_COLUMNS = 100_000;
const MOST_FOOTNOTES = 1000;

/** What is needed to read the times of a sheet, which may also stand across its header. */
export type Sampled = Pick<Sheet, 'path' | 'options' | 'notes' | 'names' | 'sample' | 'filled'>;

/** A file as people save it, as names above rows of text. Every reader of users' files goes through it. */
export class Sheet {
  readonly notes: Notes;
  readonly names: string[];
  /** The first data rows. */
  readonly sample: Row[] = [];
  readonly dialect: Dialect;
  readonly headerLine: number;
  private readonly text: Buffer;
  private readonly lastHeadLine: number;
  private readonly addedLines: number;
  private readonly roles: Roles;

  /** @param isLog - A log may lack its header, and its rows may end early. */
  constructor(
    readonly path: string,
    readonly options: FileOptions,
    readonly isLog: boolean = false,
    { bytes: content, isWorkbook, notes }: Text = readText(path, options),
  ) {
    const { quotes } = options;
    const isJson = !isWorkbook && options.delimiter === undefined && isJsonLines(path, content);
    const bytes = isJson ? jsonLinesAsCsv(path, content) : content;
    // JSON lines get a header above their first line.
    [this.notes, this.addedLines] = [notes, Number(isJson)];
    const declared = /^"?sep=(.)"?[,;\t]*[\r\n]/i.exec(bytes.toString('utf8', 0, 200));
    const given = options.delimiter?.replace(/^(tab|\\t)$/, '\t');
    const known = isJson || isWorkbook ? ',' : (given ?? declared?.[1]);
    const delimiter = known ?? guessDelimiter(bytes, quotes);
    const aligned = known === undefined ? alignedAsTabs(bytes, delimiter) : undefined;
    if (aligned) this.notes.add('read columns that are lined up with spaces', '--delimiter');
    [this.text, this.dialect] = [aligned ?? bytes, { delimiter: aligned ? '\t' : delimiter, quotes }];
    const rows = this.firstRows().slice(declared ? 1 : 0);
    if (!isJson && (options.headerLine ?? options.lastLine) === undefined) requireOneTable(path, rows);
    const header = isJson && rows[0]?.line === 0 ? rows[0] : findHeader(path, rows, options.headerLine, isLog);
    this.names = header.cells.slice(0, extentOf(header.cells));
    this.headerLine = header.line;
    if ('isMade' in header) this.notes.add('there is no header, so columns go by their numbers', '--header-line');
    else if (header.line > rows[0].line)
      this.notes.add(`left out the title above line ${header.line}`, '--header-line');
    const below = rows.filter(({ line }) => line > header.line);
    const ruleLine = below.length > 1 && isRule(below[0]) ? below.shift()?.line : undefined;
    const hasUnits =
      options.headerLine === undefined &&
      below.length > 1 &&
      below[1].cells.some(isValue) &&
      areUnits(below[0], this.names);
    this.lastHeadLine = hasUnits ? (below.shift() as Row).line : (ruleLine ?? header.line);
    if (hasUnits) this.notes.add('left out the units', '--header-line', this.lastHeadLine);
    this.roles = new Roles(this.names, below);
    const sieve = this.sieve((row) => void this.sample.push(row), false);
    below.some(sieve.take);
    if (this.sample.length === 0)
      throw new InputError(`${path} has a header on line ${header.line}, but no rows below it`);
  }

  private firstRows(): Row[] {
    const { path, dialect, addedLines } = this;
    const sampled = sampleRows(this.text, dialect, this.options.headerLine);
    if (sampled.isUnclosed) throw unclosedQuote(path, sampled.rows.at(-1)?.line ?? 0);
    const rows = sampled.rows.map(({ cells, line }) => ({ cells, line: line - addedLines }));
    const width = commonest(rows.map(({ cells }) => cells.length));
    if (rows.some(({ cells }) => extentOf(cells) > MOST_COLUMNS))
      throw new InputError(`${path} must have at most ${MOST_COLUMNS} columns`);
    for (const row of rows) requireNoStrayQuote(path, row, width, dialect);
    return rows.filter(({ line }) => line <= (this.options.lastLine ?? Infinity));
  }

  /** Passes on the data among the rows below the header. Asides are held back, until data show that they were no footnotes. */
  private sieve(visit: (row: Row) => boolean | void, isStrict: boolean): { take: (row: Row) => boolean; held: Row[] } {
    const { roles, names, notes, options } = this;
    const held: Row[] = [];
    const pass = (row: Row): boolean => {
      if (isStrict && !roles.fits(row)) {
        if (!this.isLog || !roles.isCutShort(row)) throw this.misfit(row);
        notes.add('took for missing what a short row lacks', undefined, row.line);
      }
      if (isStrict && extentOf(row.cells) > names.length)
        notes.add('left out remarks beyond the last column', undefined, row.line);
      while (row.cells.length < names.length) row.cells.push('');
      return Boolean(visit(row));
    };
    const take = (row: Row): boolean => {
      const role = roles.of(row);
      if (role === 'header') notes.add('left out a repeated header', undefined, row.line);
      else if (role === 'summary' && !options.keepTotals) notes.add('left out as totals', '--keep-totals', row.line);
      else if (
        options.lastLine === undefined &&
        held.length < MOST_FOOTNOTES &&
        (role === 'aside' || (held.length > 0 && !roles.resumes(row)))
      )
        held.push(row);
      else return (held.length > 0 && held.splice(0).some(pass)) || pass(row);
      return false;
    };
    return { take, held };
  }

  private misfit(row: Row): InputError {
    const { cells, line } = row;
    const { path, names, headerLine } = this;
    const count = cells.length < names.length ? cells.length : extentOf(cells);
    const remedy = cells.some((cell) => /["\r\n]/.test(cell) || cell.split(this.dialect.delimiter).length > 2)
      ? 'If a quote mark is astray, use --quotes ignore.'
      : 'If the file is whole, set --delimiter, --header-line or --last-line.';
    return new InputError(
      `${path}, line ${line}: the row has ${count} cells, but the header on line ${headerLine} has ${names.length}. ${remedy}${remedyIfStacked(row)}`,
    );
  }

  /** Visits each data row, until the visitor returns true. */
  forEachRow(visit: (row: Row) => boolean | void): void {
    const { path, dialect, addedLines, lastHeadLine } = this;
    const { take, held } = this.sieve(visit, true);
    forEachRecord(path, this.text, dialect, (record) => {
      const row = addedLines ? { ...record, line: record.line - addedLines } : record;
      if (row.line <= lastHeadLine) return false;
      if (row.line > (this.options.lastLine ?? Infinity)) return true;
      requireNoStrayQuote(path, row, this.names.length, dialect);
      return take(row);
    });
    for (const { line } of held) this.notes.add('left out as footnotes', '--last-line', line);
  }

  /** Reads the file again, for a message. */
  rowOn(line: number): Row {
    let found = this.sample[0];
    this.forEachRow((row) => (found = row).line >= line);
    return found;
  }

  mostRows(): number {
    return Math.min(countLines(this.text) - this.addedLines, this.options.lastLine ?? Infinity) - this.headerLine;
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
      `${this.path} has no column ${show(name)} on line ${this.headerLine} (see --header-line). ${hint}${hint.endsWith('?') ? '' : listed}${this.notes.has('--encoding') ? ' If names are misread, see --encoding.' : ''}`,
    );
  }

  /** The columns of a list with commas, which may also be one name that has a comma. */
  columns(list: string): number[] {
    const isOne = this.names.some((name) => foldName(name) === foldName(list));
    return (isOne ? [list] : list.split(',')).map((name) => this.column(name));
  }

  /** The sampled cells of a column that are not missing. */
  filled(column: number): string[] {
    return this.sample.map(({ cells }) => cells[column]).filter((cell) => !isMissing(cell));
  }

  badCell({ cells, line }: Row, column: number, problem: string): InputError {
    const stacked = cells.length > 1 ? remedyIfStacked({ cells, line }) : '';
    const isGuessed = this.notes.has('--encoding') && /\P{ASCII}/u.test(cells[column]);
    const hint = cells[column].includes('"')
      ? ' (for a stray quote mark, see --quotes)'
      : isGuessed
        ? ' (if it is misread, see --encoding)'
        : '';
    return new InputError(
      `${this.path}, line ${line}, column ${column + 1} (${show(this.names[column])}): ${show(cells[column])} ${problem}${hint}${stacked && `${problem.endsWith('.') ? '' : '.'}${stacked}`}`,
    );
  }
}
