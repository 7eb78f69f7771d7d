import type { InputError } from '#core';
import { isMissing, parseNumber, unitOf, type DecimalMark } from '../values/numbers.js';
import type { Row } from './dialect.js';
import type { Sheet } from './sheet.js';

/** The first cell that only one decimal mark can read decides for all these columns. */
function decimalMark(sheet: Sheet, columns: readonly number[]): DecimalMark {
  let mark = sheet.options.decimal;
  let doubt: InputError | undefined;
  if (mark) return mark;
  sheet.forEachRow((row) =>
    columns.some((column) => {
      const cell = row.cells[column];
      if (!/[.,]/.test(cell)) return false;
      const [point, comma] = [parseNumber(cell, 'point'), parseNumber(cell, 'comma')];
      if ((point === undefined) !== (comma === undefined)) mark = point === undefined ? 'comma' : 'point';
      else if (point !== comma && (cell.includes(',') || sheet.dialect.delimiter === ';'))
        doubt ??= sheet.badCell(
          row,
          column,
          `may be ${point} or ${comma}. Say which with --decimal point or --decimal comma.`,
        );
      return mark !== undefined;
    }),
  );
  if (!mark && doubt) throw doubt;
  if (mark === 'comma') sheet.notes.add('read decimal commas', '--decimal');
  return mark ?? 'point';
}

/** Returns a function that reads a number in these columns, or NaN for a missing one. */
export function numberReader(sheet: Sheet, columns: readonly number[]): (row: Row, column: number) => number {
  const mark = decimalMark(sheet, columns);
  const units: string[] = sheet.names.map(() => '');
  /** Whether a column has a bare number above 1, which beside percentages may be one too. */
  const hasLarge: boolean[] = sheet.names.map(() => false);
  function requireOneUnit(row: Row, column: number, value: number): void {
    const unit = unitOf(row.cells[column]);
    if (unit === '') hasLarge[column] ||= Math.abs(value) > 1;
    else if (units[column] === '') {
      units[column] = unit;
      sheet.notes.add(
        unit === '%' ? 'read percentages as fractions' : 'dropped the currency',
        undefined,
        unit === '%' ? undefined : unit,
      );
    } else if (units[column] !== unit)
      throw sheet.badCell(row, column, `is in another unit than the ${units[column]} above it`);
    if (units[column] === '%' && hasLarge[column])
      throw sheet.badCell(row, column, 'is in a column that mixes percentages and bare numbers');
  }
  return (row, column) => {
    const cell = row.cells[column];
    const value = parseNumber(cell, mark);
    if (value !== undefined) {
      requireOneUnit(row, column, value);
      return value;
    }
    if (isMissing(cell)) return NaN;
    const other = parseNumber(cell, mark === 'point' ? 'comma' : 'point') !== undefined;
    throw sheet.badCell(
      row,
      column,
      other ? `is not a number with a decimal ${mark}, as the others are (see --decimal)` : 'is not a finite number',
    );
  };
}
