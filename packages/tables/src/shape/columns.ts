// What a column is, by its name and its first rows.
import type { Sampled, Sheet } from '../sheet/sheet.js';
import { isDate, isNumber, isPlainNumber, isTruth, isValue, mostly } from '../values/numbers.js';
import { isMeasure } from '../values/units.js';
import { COUNT_OF_TIME, REMARK, TIME, foldName, unitNamed } from '../values/words.js';

const stepsOf = (values: readonly number[]): number[] => values.slice(1).map((value, i) => value - values[i]);

/** A column's cells, without the few labels of totals that may stand among its numbers. */
export function usualCells(sheet: Sampled, column: number): string[] {
  const cells = sheet.filled(column);
  const numbers = cells.filter(isPlainNumber);
  return numbers.length >= 0.8 * cells.length ? numbers : cells;
}

/** The number of different rows in the sample, by these columns alone. */
export const distinct = (sheet: Sheet, columns: readonly number[]): number =>
  new Set(sheet.sample.map(({ cells }) => columns.map((column) => cells[column]).join('\n'))).size;

/** Whether a column moves by one amount at every row, as no measurement does. */
export function isCounter(sheet: Sheet, column: number): boolean {
  const steps = stepsOf(usualCells(sheet, column).map(Number));
  return steps.length >= 3 && (steps[0] > 0 || steps[0] === -1) && steps.every((step) => step === steps[0]);
}

/** The columns after any index that pandas or R has added. */
export function contentColumns(sheet: Sheet): number[] {
  const columns = sheet.names.map((_, column) => column);
  const isIndex = (column: number): boolean => {
    const [name, cells] = [foldName(sheet.names[column]), sheet.filled(column)];
    if (/^(x|id|n|no\.?|nr\.?|#)$/.test(name))
      return ['0', '1'].includes(cells[0]) && isCounter(sheet, column) && Number(cells[1]) > Number(cells[0]);
    return (
      /^(|unnamed: \d+(\.\d+)?|\.\.\.\d+|index|level_0|row|row.?names?)$/.test(name) &&
      cells.every((cell) => /^\d+$/.test(cell))
    );
  };
  const first = columns.findIndex((column) => !isIndex(column));
  return columns
    .slice(Math.max(first, 0))
    .filter((column) => sheet.names[column] !== '' || sheet.filled(column).length > 0);
}

/** Words, and no numbers or dates. Numbers with a unit may be names too, such as 4G or 64 MB: see {@link hasUnit}. */
export function isText(sheet: Sheet, column: number): boolean {
  const cells = sheet.filled(column);
  if (
    REMARK.test(sheet.names[column]) &&
    (cells.length === 0 || !cells.every(isValue) || cells.length < sheet.sample.length / 4)
  )
    return true;
  return mostly(cells, (cell) => !isNumber(cell) && !isDate(cell));
}

export const hasUnit = (sheet: Sheet, column: number): boolean =>
  !REMARK.test(sheet.names[column]) &&
  mostly(
    sheet.filled(column),
    (cell) => isMeasure(cell) || /^[<>≤≥~\p{Sc}-]?=?\s?\d[\d.,]*\s?[\p{L}°/%]{0,5}$/u.test(cell),
  );

/** Numbers such as `$5` or `yes`, which may be names. */
export const isDressed = (sheet: Sheet, column: number): boolean =>
  mostly(sheet.filled(column), (cell) => isNumber(cell) && !isPlainNumber(cell));

export const isTruths = (sheet: Sheet, column: number): boolean => mostly(sheet.filled(column), isTruth);

/** Whether a column holds names, and no amounts. */
export const isCategory = (sheet: Sheet, column: number): boolean =>
  isText(sheet, column) &&
  !isTruths(sheet, column) &&
  !(hasUnit(sheet, column) && new Set(sheet.filled(column)).size > 24);

/** Whole years that stay or move by one, in one direction. */
export function areYears(cells: readonly string[]): boolean {
  const moves = new Set(stepsOf(cells.map(Number)).filter(Boolean));
  return (
    cells.length >= 4 &&
    cells.every((cell) => /^(1[89]|20)\d\d$/.test(cell)) &&
    moves.size <= 1 &&
    [...moves].every((move) => Math.abs(move) === 1)
  );
}

/** Small whole numbers that count up or down, and start again. */
function isCyclic(cells: readonly string[]): boolean {
  if (cells.length < 4 || !cells.every((cell) => /^\d{1,3}$/.test(cell))) return false;
  const moves = stepsOf(cells.map(Number)).filter(Boolean);
  const span = new Set(cells).size;
  return (
    span > 1 &&
    [1, -1].some(
      (way) => moves.includes(way) && moves.every((move) => move === way || -way * move >= Math.max(0.8 * span - 1, 1)),
    )
  );
}

function isTimeColumn(sheet: Sheet, column: number, earlier: readonly number[], isLeading: boolean): boolean {
  const [name, cells] = [foldName(sheet.names[column]), usualCells(sheet, column)];
  const steps = stepsOf(cells.map(Number));
  const isMonotone = !steps.some((step) => step < 0) || !steps.some((step) => step > 0);
  const isWhole = !cells.some((cell) => /^\d+[.,]\d*[1-9]/.test(cell));
  if (mostly(cells, isDate)) return true;
  if (mostly(cells, isMeasure) && !isLeading) return false;
  // "time" alone labels rows wherever it stands, but "load time" holds rewards unless it rises.
  if (TIME.test(name)) return isMonotone || !/[ _(]/.test(name);
  if (isLeading && (name === '' || COUNT_OF_TIME.test(name))) return true;
  if (unitNamed(name))
    return isLeading ? isWhole || isMonotone : isWhole && (isMonotone || isCyclic(cells) || !mostly(cells, isNumber));
  if (!isLeading || sheet.names.length < 2) return false;
  const followsYears = earlier.length > 0 && areYears(usualCells(sheet, earlier[0]));
  if (earlier.length > 0)
    return (
      followsYears &&
      new Set(usualCells(sheet, earlier[0])).size < cells.length &&
      (isCyclic(cells) || cells.every((cell) => /^[qh][1-4]$/i.test(cell)))
    );
  return areYears(cells) && new Set(cells).size > 1;
}

/** The columns that say when. Columns of text do not end the leading ones. */
export function timeColumns(sheet: Sheet, columns: readonly number[]): number[] {
  const times: number[] = [];
  let isLeading = true;
  for (const column of columns) {
    if (sheet.filled(column).length === 0) continue;
    if (isTimeColumn(sheet, column, times, isLeading)) times.push(column);
    else isLeading &&= isText(sheet, column);
  }
  return times;
}
