import { LIMITS, show, type InputError } from '#core';
import { BOUND, UNCALCULATED, isMissing, isPlainNumber, parseNumber, type DecimalMark } from '../values/numbers.js';
import { termsOf } from '../values/units.js';
import { SeriesUnit, usualUnits } from './column-units.js';
import type { Row } from './dialect.js';
import type { Sheet } from './sheet.js';

/** A cell under one decimal mark, whatever its unit or bound. */
function sizeOf(cell: string, mark: DecimalMark): number | undefined {
  const text = cell.replace(BOUND, '');
  return parseNumber(text, mark) ?? parseNumber(termsOf(text)?.at(-1)?.digits ?? '', mark);
}

/** The first cell that only one decimal mark can read decides for all these columns. */
function decimalMark(sheet: Sheet, columns: readonly number[]): DecimalMark {
  let mark = sheet.options.decimal;
  let doubt: InputError | undefined;
  if (mark) return mark;
  sheet.forEachRow((row) =>
    columns.some((column) => {
      const cell = row.cells[column];
      if (!/[.,]/.test(cell)) return false;
      const [point, comma] = [sizeOf(cell, 'point'), sizeOf(cell, 'comma')];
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

/** Reads numbers, or NaN for a missing one. A series has one unit: by default each column is a series. */
export interface NumberReader {
  (row: Row, column: number, series?: number, unitColumn?: number): number;
  readonly unitOf: (series: number) => string;
}

export function numberReader(sheet: Sheet, columns: readonly number[]): NumberReader {
  const mark = decimalMark(sheet, columns);
  const units: SeriesUnit[] = [];
  const usual = usualUnits(sheet, columns);
  function problemOf(cell: string): string {
    if (cell === UNCALCULATED)
      return 'stands for a formula that was never calculated. Open the workbook in a spreadsheet program, and save it again.';
    if (isPlainNumber(cell) && Math.abs(Number(cell.replace(',', '.'))) > LIMITS.magnitude)
      return `is too large: a value must be at most ${LIMITS.magnitude} in size. If it marks a gap, empty the cell`;
    const other = mark === 'point' ? 'comma' : 'point';
    return sizeOf(cell, mark) === undefined && sizeOf(cell, other) !== undefined
      ? `is not a number with a decimal ${mark}, as the others are (see --decimal)`
      : 'is not a finite number';
  }
  function read(row: Row, column: number, series: number = column, unitColumn?: number): number {
    const [cell, unit] = [row.cells[column], (units[series] ??= new SeriesUnit(sheet, mark, usual))];
    const value = unit.read(cell, row, column);
    const isStated = unitColumn !== undefined && !isMissing(row.cells[unitColumn]) && isPlainNumber(cell);
    if (value !== undefined) return isStated ? unit.stated(value, row.cells[unitColumn], row, unitColumn) : value;
    if (isMissing(cell) && cell !== UNCALCULATED) return NaN;
    const [sign, isUpper] = BOUND.exec(cell) ?? [];
    const bound = sign ? unit.read(cell.slice(sign.length), row, column) : undefined;
    if (bound === undefined) throw sheet.badCell(row, column, problemOf(cell));
    const isHalved = isUpper && bound > 0;
    sheet.notes.add(isHalved ? 'read as half of its bound' : 'read as the number that it names', undefined, cell);
    return isHalved ? bound / 2 : bound;
  }
  return Object.assign(read, { unitOf: (series: number): string => units[series]?.name ?? '' });
}

/** For columns whose values are compared with each other, and so must be in one unit of measure if any has one. */
export function comparableReader(sheet: Sheet, columns: readonly number[]): (row: Row, column: number) => number {
  const read = numberReader(sheet, columns);
  const measured = columns.filter((column) => usualUnits(sheet, [column]).length > 0);
  if (measured.length === 0) return read;
  const bare = columns.find(
    (column) => !measured.includes(column) && sheet.filled(column).some((cell) => cell !== '0'),
  );
  if (bare !== undefined)
    throw sheet.badCell(
      sheet.sample[0],
      measured[0],
      `has a unit, but ${show(sheet.names[bare])} has none (see --columns)`,
    );
  return (row, column) => read(row, column, 0);
}
