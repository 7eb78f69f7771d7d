import { InputError, refuse, show } from '#core';
import {
  TIME,
  UNCALCULATED,
  contentColumns,
  foldName,
  guessTime,
  hasUnit,
  isCategory,
  isCounter,
  isDate,
  isText,
  mostly,
  unitColumnOf,
  type Sheet,
} from '#tables/parts';

/** The names that the user gave. */
export interface LogNames {
  readonly x: readonly string[];
  readonly y?: string;
  readonly time?: string;
  readonly by?: string;
  readonly label?: string;
}

export interface LogColumns {
  readonly x: number[];
  readonly y: number;
  readonly time: number[];
  readonly by: number[];
  readonly label: number | undefined;
  /** The unit of each row's y. */
  readonly unit: number | undefined;
  readonly categorical: number[];
  /** Whether the time is the rows' own, and not some other date in them, such as a birthday. */
  readonly isTimeSure: boolean;
}

/** Whole numbers that count up, as those of builds do. They may repeat, skip and start again. */
function isOrdinal(sheet: Sheet, column: number): boolean {
  const values = sheet.filled(column).map(Number);
  const moves = values.slice(1).flatMap((value, i) => (value === values[i] ? [] : [value - values[i]]));
  return values.every(Number.isInteger) && moves.filter((move) => move > 0).length > 0.9 * moves.length;
}

function outputOf(sheet: Sheet, taken: readonly number[], isGrouped: boolean): number {
  const open = contentColumns(sheet).filter((column) => !taken.includes(column));
  const free = open.filter((column) => sheet.filled(column).length > 0);
  const plain = free.filter((column) => !isText(sheet, column));
  const counts = (column: number): boolean => isCounter(sheet, column) || (isGrouped && isOrdinal(sheet, column));
  const others = open.filter(
    (column) =>
      !plain.includes(column) &&
      (hasUnit(sheet, column) || sheet.sample.some(({ cells }) => cells[column] === UNCALCULATED)),
  );
  const numeric =
    others.length > 0 && plain.every((column) => counts(column) || isOrdinal(sheet, column)) ? others : plain;
  const measured =
    numeric.length > 1 || (free.length > 1 && numeric === plain)
      ? numeric.filter((column) => !counts(column))
      : numeric;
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
export function logColumnsOf(sheet: Sheet, names: LogNames): LogColumns {
  const [named, given] = [names.x, names.y === undefined ? [] : [names.y]].map((some) =>
    some.map((name) => sheet.column(name)),
  );
  const by = names.by === undefined ? [] : sheet.columns(names.by);
  const label = names.label === undefined ? undefined : sheet.column(names.label);
  const taken = [...named, ...given, ...by];
  if (new Set(taken).size < taken.length)
    refuse(
      sheet.path,
      by.length > 0 ? 'the columns x, y and by' : 'the columns x and y',
      'all different',
      taken.map((column) => sheet.names[column]),
    );
  const dated = named.filter((column) => mostly(sheet.filled(column), isDate));
  const columns = contentColumns(sheet).filter((column) => !by.includes(column));
  const unit = unitColumnOf(sheet, columns);
  const free = columns.filter((column) => !taken.includes(column) && column !== unit);
  const when = names.time;
  const time =
    when === 'none'
      ? []
      : when !== undefined
        ? sheet.columns(when)
        : dated.length > 0
          ? dated
          : guessTime(sheet, free, given.length > 0);
  const x = named.filter((column) => !dated.includes(column) && !time.includes(column));
  const y = given[0] ?? outputOf(sheet, [...taken, ...time, ...(label === undefined ? [] : [label])], by.length > 0);
  const isOwn = (column: number): boolean =>
    column === columns[0] ||
    (TIME.test(foldName(sheet.names[column])) &&
      !/[ _]/.test(sheet.names[column]) &&
      mostly(sheet.filled(column), isDate));
  return {
    x,
    y,
    time,
    by,
    label,
    unit: unit === y || x.includes(unit ?? -1) ? undefined : unit,
    categorical: x.filter((column) => isCategory(sheet, column)),
    isTimeSure: when !== undefined || dated.length > 0 || time.some(isOwn),
  };
}
