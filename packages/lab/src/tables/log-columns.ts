import { InputError, refuse, show } from '#core';
import { contentColumns, hasUnknownUnit, isCounter, isText, isTruths, timeColumns } from './shape/columns.js';
import type { Sheet } from './sheet/sheet.js';
import { isDate, mostly } from './values/numbers.js';
import { TIME, foldName } from './values/words.js';

export interface LogColumns {
  readonly x: number[];
  readonly y: number;
  readonly time: number[];
  readonly categorical: number[];
  /** Whether the time is the rows' own, and not some other date in them, such as a birthday. */
  readonly isTimeSure: boolean;
}

function outputOf(sheet: Sheet, taken: readonly number[]): number {
  const free = contentColumns(sheet).filter((column) => !taken.includes(column) && sheet.filled(column).length > 0);
  const numeric = free.filter((column) => !isText(sheet, column));
  const measured = numeric.length > 1 ? numeric.filter((column) => !isCounter(sheet, column)) : numeric;
  if (measured.length === 1) return measured[0];
  // Its own error says best what is wrong with a lone column.
  if (free.length === 1) return free[0];
  if (sheet.names.length === 1 && taken.length === 0) return 0;
  const names = measured.length > 0 ? measured.map((column) => sheet.names[column]) : sheet.names;
  throw new InputError(
    `${sheet.path} has ${measured.length > 0 ? 'several columns' : 'no column'} of numbers to look at. Name one of ${show(names)} with --y.`,
  );
}

/** Finds the named columns, and guesses those that are not named. */
export function logColumnsOf(
  sheet: Sheet,
  inputs: readonly string[],
  output: string | undefined,
  when: string | undefined,
): LogColumns {
  const [named, given] = [inputs.map((name) => sheet.column(name)), output === undefined ? [] : [sheet.column(output)]];
  if (new Set([...named, ...given]).size < named.length + given.length)
    refuse(sheet.path, 'the columns x and y', 'all different', [...inputs, output]);
  const dated = named.filter((column) => mostly(sheet.filled(column), isDate));
  const columns = contentColumns(sheet);
  const free = columns.filter((column) => !given.includes(column) && !named.includes(column));
  const guessed = sheet.names.length > 1 ? timeColumns(sheet, columns).filter((column) => free.includes(column)) : [];
  const time = when === 'none' ? [] : when === undefined ? (dated.length > 0 ? dated : guessed) : sheet.columns(when);
  const x = named.filter((column) => !dated.includes(column) && !time.includes(column));
  const y = given[0] ?? outputOf(sheet, [...named, ...time]);
  const isOwn = (column: number): boolean =>
    column === columns[0] ||
    (TIME.test(foldName(sheet.names[column])) &&
      !/[ _]/.test(sheet.names[column]) &&
      mostly(sheet.filled(column), isDate));
  const isCategory = (column: number): boolean =>
    isText(sheet, column) &&
    !isTruths(sheet, column) &&
    !(hasUnknownUnit(sheet, column) && new Set(sheet.filled(column)).size > 24);
  return {
    x,
    y,
    time,
    categorical: x.filter(isCategory),
    isTimeSure: when !== undefined || dated.length > 0 || time.some(isOwn),
  };
}
