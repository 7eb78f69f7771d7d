import { UNCALCULATED, isDate, isMissing, isNumber, isPlainNumber, isValue, mostly } from '../values/numbers.js';
import { isMeasure } from '../values/units.js';
import { SUMMARY, TOTAL, foldName } from '../values/words.js';
import { extentOf, type Row } from './dialect.js';

/** `aside` is a line of words with no data: a footnote, if no data follow it. */
export type RowRole = 'data' | 'header' | 'summary' | 'aside';

const ASIDE = /^[*†‡#©[(]|^(sources?|notes?|quelle)\b|: |\.$|.{40}/i;

/** Tells a table's data from its other rows, by what its columns usually hold. */
export class Roles {
  /** Whether each column holds numbers or dates. */
  private readonly valued: boolean[];
  private readonly dated: number[];
  private readonly lastValued: number;
  private readonly hasTotalAsName: boolean;

  constructor(
    private readonly names: readonly string[],
    sample: readonly Row[],
  ) {
    const full = sample.filter(({ cells }) => extentOf(cells) >= Math.min(2, names.length) && cells.some(isValue));
    const columns = names.map((_, column) =>
      full.map(({ cells }) => cells[column] ?? '').filter((cell) => !isMissing(cell)),
    );
    this.valued = columns.map((cells) => mostly(cells.slice(0, 50), isValue));
    this.dated = columns.flatMap((cells, column) => (mostly(cells.slice(0, 50), isDate) ? [column] : []));
    this.lastValued = this.valued.lastIndexOf(true);
    this.hasTotalAsName = columns[0].filter((cell) => TOTAL.test(cell)).length > 1;
  }

  /** Whether its cells stand under their names. Remarks at its end may be lacking, or spill over. */
  fits({ cells }: Row): boolean {
    const { names, lastValued } = this;
    if (cells.length < names.length) return lastValued >= 0 && cells.length > lastValued;
    return (
      extentOf(cells) <= names.length ||
      (lastValued >= 0 && !cells.slice(lastValued + 1).some(isNumber) && this.isComplete(cells))
    );
  }

  /** Whether it only ends early: no cell is out of its place, as far as their kinds show. */
  isCutShort({ cells }: Row): boolean {
    const isInPlace = (cell: string, column: number): boolean =>
      isMissing(cell) || (this.dated.includes(column) ? isDate(cell) : !this.valued[column] || !isDate(cell));
    return cells.length < this.names.length && cells.every(isInPlace);
  }

  private isComplete(cells: readonly string[]): boolean {
    return this.valued.every(
      (is, column) => !is || (column < cells.length && (isMissing(cells[column]) || isValue(cells[column]))),
    );
  }

  /** Whether it is plainly data, as a row below an aside must be. */
  resumes(row: Row): boolean {
    return (
      this.fits(row) &&
      this.isComplete(row.cells) &&
      row.cells.filter(isValue).length >= Math.min(2, this.valued.filter(Boolean).length)
    );
  }

  of({ cells }: Row): RowRole {
    const { names, valued, dated } = this;
    const first = cells.findIndex((cell) => cell !== '');
    const lead = cells[first];
    const isSummary = (column: number): boolean =>
      !/^[\d\s:./-]*$/.test(cells[column] ?? '') && SUMMARY.test(cells[column]);
    const values = (): number =>
      cells.filter(
        (cell, column) =>
          valued[column] && column !== first && (isNumber(cell) || isMeasure(cell) || cell === UNCALCULATED),
      ).length;
    if (dated.some(isSummary) && values() > 0) return 'summary';
    if (isPlainNumber(lead) || isMissing(lead) || this.lastValued < 0) return 'data';
    if (lead === names[first] && names.every((name, column) => foldName(name) === foldName(cells[column] ?? '')))
      return 'header';
    const isNamedTotal = valued[first]
      ? isSummary(first)
      : first === 0 && !this.hasTotalAsName && lead.length < 16 && TOTAL.test(lead);
    if (isNamedTotal && values() > 0) return 'summary';
    if (cells.length === names.length && extentOf(cells) > 1 && !ASIDE.test(lead)) return 'data';
    if (isValue(lead) || (cells.length === names.length && values() > 1)) return 'data';
    return ASIDE.test(lead) || (values() === 0 && (valued[first] || cells.length < names.length) && !/^\d/.test(lead))
      ? 'aside'
      : 'data';
  }
}
