import { InputError, show } from '#core';
import { isDate, isMissing, isPlainNumber, isTruth, isValue } from '../values/numbers.js';
import { isMeasure } from '../values/units.js';
import { commonest, extentOf, type Row } from './dialect.js';

const isAllText = ({ cells }: Row): boolean => !cells.some((cell) => isValue(cell) || (cell !== '' && isMissing(cell)));
const isDressed = (cell: string): boolean => isValue(cell) && !isPlainNumber(cell) && !isDate(cell);

/** Numbers can name arms: 0, 1, 2 as pandas writes them, codes with leading zeros, or whole numbers above decimals. */
function isPlausibleHeader({ cells }: Row, below: readonly Row[]): boolean {
  const names = cells.slice(0, extentOf(cells));
  const top = below.slice(0, 20);
  const isName = (name: string, column: number): boolean => {
    const under = top.map((row) => row.cells[column] ?? '');
    if (!isDressed(name)) return !isValue(name) && !isMissing(name);
    return !under.some((cell) => isDressed(cell) && isTruth(cell) === isTruth(name));
  };
  // Some tools print the time at which they started in place of that column's name.
  const namesNumbers = (name: string, column: number): boolean =>
    column > 0 &&
    /\p{L}/u.test(name) &&
    isName(name, column) &&
    top.every((row) => isPlainNumber(row.cells[column] ?? ''));
  if (isDate(names[0])) return names.filter(namesNumbers).length > 1;
  if (names[0] === '' || names.some(isName)) return true;
  if (names.length > 3 && names.slice(1).every(isDate)) return true;
  if (!names.every((name) => /^\D{0,3}\d+\D?$/.test(name) && !/[-.,]/.test(name)) || new Set(names).size < names.length)
    return false;
  const decimals = top.every((row) => row.cells.some((cell) => /[.,]/.test(cell)));
  return names.some((name) => /^0\d/.test(name)) || (names.length > 1 && decimals);
}

const UNIT = /^([[(].*[\])]|%|\p{Sc}|°.|[kmµ]?[gmsw]h?|[a-zµ]{1,3}\/[a-z]{1,3}[²³23]?|eur|usd|gbp|units?|pcs)$/iu;

/** What stands in a row of units under a column that has none. */
const NO_UNIT =
  /^(text|string|name|id|float|int(eger)?|number|bool(ean)?|count|fraction|share|ratio|unitless|0\s?(-|–|\.\.|\/)\s?1)$/i;

function isUnitRow(cells: readonly string[]): boolean {
  const isUnit = (cell: string): boolean => UNIT.test(cell) || isMeasure(`1 ${cell}`);
  const isFiller = (cell: string): boolean => isMissing(cell) || NO_UNIT.test(cell);
  // Arms named A and B are no amperes and bytes.
  const isTelling = (cell: string): boolean => !isMissing(cell) && !/^[A-Z]$/i.test(cell);
  return isFiller(cells[0]) && cells.slice(1).some(isTelling) && cells.every((cell) => isFiller(cell) || isUnit(cell));
}

/** Whether a row below the names gives their units. Unlike names, those repeat, or stand in brackets. */
export function areUnits({ cells }: Row, names: readonly string[]): boolean {
  if (extentOf(cells) <= names.length && isUnitRow(cells)) return true;
  const filled = cells.filter((cell) => cell !== '');
  if (
    filled.some((cell) => isValue(cell) || (isMissing(cell) && (cell !== '-' || cells[0] !== ''))) ||
    extentOf(cells) > names.length ||
    new Set(names).size < names.length
  )
    return false;
  const isUnderNames = extentOf(cells) > 1 && names.slice(1).every((name) => name !== '');
  return (
    isUnderNames &&
    (new Set(filled).size < filled.length ||
      (cells[0] === '' && names[0] !== '' && filled.every((cell) => UNIT.test(cell))) ||
      filled.every((cell) => /^[[(]/.test(cell)))
  );
}

/** Columns named by their numbers, above a row that is already data. */
const numbered = (width: number, line: number): Row => ({
  cells: Array.from({ length: width }, (_, i) => String(i + 1)),
  line: line - 1,
});

/**
 * Finds the header below any title: the first row that is as wide as the data.
 *
 * @param mayLack - Whether a first row of values means that there is none.
 */
export function findHeader(
  path: string,
  rows: readonly Row[],
  line: number | undefined,
  mayLack: boolean,
): Row & { isMade?: true } {
  if (rows.length === 0) throw new InputError(`${path} is empty`);
  const data = rows.filter((row) => !isAllText(row));
  const width = commonest((data.length > 0 ? data : rows).map(({ cells }) => extentOf(cells)));
  const widest = (from: number): number => Math.max(...rows.slice(from, from + 50).map(({ cells }) => extentOf(cells)));
  if (line === 0) return { ...numbered(widest(0), 1), isMade: true };
  if (line !== undefined) {
    const header = rows.find((row) => row.line === line);
    if (header) return header;
    throw new InputError(`${path}: --header-line is ${line}, but that line is empty or past the end`);
  }
  const isWide = ({ cells }: Row): boolean =>
    extentOf(cells) >= width && cells.filter((cell) => cell !== '').length >= width - 1;
  let index = Math.max(
    rows.findIndex((row) => isWide(row) && !/^#\s/.test(row.cells[0])),
    0,
  );
  // A title with commas in it can be as wide as the data.
  const isTitle = (i: number): boolean =>
    i + 2 < rows.length &&
    !areUnits(rows[i + 1], rows[i].cells) &&
    isAllText(rows[i + 1]) &&
    isWide(rows[i + 1]) &&
    rows[i + 1].cells.slice(1, width).every((cell) => cell !== '');
  const isLoneTitle = (i: number): boolean =>
    i + 2 < rows.length && isAllText(rows[i]) && isAllText(rows[i + 1]) && data.length > rows.length / 2 && i < 10;
  while (width > 1 ? isTitle(index) : isLoneTitle(index)) index++;
  const above = rows[index - 1];
  const counted = rows.slice(index, index + 5).every(({ cells }, i) => cells[0] === String(i + 1));
  // R's write.table gives the row names no heading.
  if (above && counted && extentOf(above.cells) === width - 1) return { ...above, cells: ['', ...above.cells] };
  // Nor has a last column of remarks always one.
  const lastValue = Math.max(...rows.slice(index, index + 3).map(({ cells }) => cells.findLastIndex(isValue)));
  if (
    above &&
    lastValue > 0 &&
    lastValue + 1 < width &&
    extentOf(above.cells) === lastValue + 1 &&
    isAllText(above) &&
    !isAllText(rows[index])
  )
    return above;
  if (isPlausibleHeader(rows[index], rows.slice(index + 1))) return rows[index];
  if (mayLack && !above) return { ...numbered(widest(index), rows[index].line), isMade: true };
  const shown = above && width > 2 && extentOf(above.cells) > 1 ? above : rows[index];
  throw new InputError(
    `${path}, line ${shown.line}: ${show(shown.cells)} does not look like the names of ${width} columns. Add a header, or name its line with --header-line, or 0 for none (and set --delimiter, if cells are split wrongly).`,
  );
}

/** The dashes under the names in Markdown and in a database's output. Dashes alone between commas are missing values. */
export const isRule = ({ cells }: Row): boolean =>
  /^[-=+:]{6,}$/.test(cells.join('')) && (cells[0] === '' || cells.some((cell) => cell.length > 3));
