import { DAY } from '#core';
import type { Sampled } from '../sheet/sheet.js';
import { ANY_YEAR, isPacked, lacksYear, monthOf, parseDate, type DateOrder } from '../values/dates.js';
import { isDate, isNumber, isPlainNumber, mostly, parseNumber } from '../values/numbers.js';
import { CALENDAR, unitNamed, type CalendarUnit } from '../values/words.js';
import { areYears, usualCells } from './columns.js';

/** A row's time as a number, or undefined if it has none. */
export type TimeReader = (cells: readonly string[]) => number | undefined;

export interface TimeReaders {
  /** Dates and parts give milliseconds since 1970. */
  readonly kind: 'dates' | 'parts' | 'numbers';
  /** More than one, where the cells have two readings. */
  readonly readers: TimeReader[];
  /** Those that are read, where others only repeat them. */
  readonly columns?: number[];
}

const MINUTE = 60_000;
const isClock = (cell: string): boolean => /^\d\d?:\d\d/.test(cell);

function partOf(cell: string): number | undefined {
  const digits = /^\D{0,8}(\d{1,4})(\.0)?\D{0,10}$/.exec(cell)?.[1];
  return digits === undefined ? monthOf(cell) || undefined : Number(digits);
}

/** A year and smaller units in columns of their own. A blank repeats the cell above, as under a merged one. */
function partsReader(units: ReadonlyMap<CalendarUnit, number>): TimeReader {
  const parts = { year: NaN, quarter: 1, month: 0, week: 1, day: 1, hour: 0, minute: 0 };
  return (cells) => {
    if ([...units.values()].every((column) => cells[column] === '')) return undefined;
    for (const [unit, column] of units) if (cells[column] !== '') parts[unit] = partOf(cells[column]) ?? NaN;
    const { year, quarter, month, week, day, hour, minute } = parts;
    const [months, days] = units.has('month')
      ? [month - 1, units.has('day') ? day : week]
      : [units.has('week') ? 0 : 3 * (quarter - 1), day + 7 * (week - 1)];
    const time = Date.UTC(year, months, days, hour, minute);
    return Number.isNaN(time) ? undefined : time;
  };
}

function unitsOf(sheet: Sampled, columns: readonly number[]): Map<CalendarUnit, number> {
  const units = new Map<CalendarUnit, number>();
  for (const column of columns) {
    const cells = usualCells(sheet, column);
    const most = Math.max(...cells.map((cell) => partOf(cell) ?? 0));
    const guess = areYears(cells) ? 'year' : most <= 4 ? 'quarter' : most <= 12 ? 'month' : most <= 53 ? 'week' : 'day';
    const unit = unitNamed(sheet.names[column]) ?? guess;
    if (!units.has(unit) && mostly(cells, (cell) => partOf(cell) !== undefined)) units.set(unit, column);
  }
  return units;
}

/** Puts each time in the year that brings it nearest to the one above, so that a log goes on through New Year. */
function acrossYears(read: TimeReader): TimeReader {
  let [year, above] = [ANY_YEAR, NaN];
  return (cells) => {
    const time = read(cells);
    if (time === undefined) return undefined;
    year += Math.round((above - time) / (366 * DAY)) || 0;
    above = time;
    return new Date(time).setUTCFullYear(year);
  };
}

function dateReaders(sheet: Sampled, date: number, others: readonly number[]): TimeReaders {
  const clock = others.find((column) => mostly(sheet.filled(column), isClock));
  const named = (pattern: RegExp): number | undefined =>
    others.find((column) => pattern.test(sheet.names[column].toLowerCase()));
  const [hour, minute] = [named(CALENDAR.hour), named(CALENDAR.minute)];
  const withinDay = (cells: readonly string[]): number => {
    const count = (column: number | undefined): number => (column === undefined ? 0 : (partOf(cells[column]) ?? 0));
    return clock === undefined ? (60 * count(hour) + count(minute)) * MINUTE : (parseDate(cells[clock], 'dmy') ?? 0);
  };
  const isAmbiguous = sheet.filled(date).some((cell) => /(^|\s)\d\d?[-./ ]\d\d?[-./ ]\d\d/.test(cell));
  const orders: DateOrder[] = sheet.options.dates ? [sheet.options.dates] : isAmbiguous ? ['dmy', 'mdy'] : ['dmy'];
  const readers = orders.map((order): TimeReader => (cells) => {
    const time = parseDate(cells[date], order);
    return time !== undefined && time % DAY === 0 ? time + withinDay(cells) : time;
  });
  const isYearless = mostly(sheet.filled(date), lacksYear);
  if (isYearless) sheet.notes.add(`the times name no year, so they start in ${ANY_YEAR}`);
  return {
    kind: 'dates',
    readers: isYearless ? readers.map(acrossYears) : readers,
    columns: [date, clock, hour, minute].filter((column) => column !== undefined),
  };
}

/** How to read the time in these columns. Undefined where it is only a label. */
export function timeReadersOf(sheet: Sampled, columns: readonly number[]): TimeReaders | undefined {
  const date = columns.find((column) => {
    const cells = sheet.filled(column);
    return (
      mostly(cells, (cell) => isDate(cell) && !isClock(cell)) ||
      (mostly(cells, isPacked) && cells.filter(isPlainNumber).every(isPacked))
    );
  });
  if (date !== undefined)
    return dateReaders(
      sheet,
      date,
      columns.filter((column) => column !== date),
    );
  const units = unitsOf(sheet, columns);
  if (units.has('year') && units.size > 1) return { kind: 'parts', readers: [partsReader(units)] };
  if (columns.length === 1 && mostly(sheet.filled(columns[0]), isClock))
    return { kind: 'numbers', readers: [(cells) => parseDate(cells[columns[0]], 'dmy')] };
  const first = sheet.filled(columns[0]);
  if (!mostly(first, isNumber) || (columns.length > 1 && new Set(first).size < sheet.sample.length)) return undefined;
  return {
    kind: 'numbers',
    columns: [columns[0]],
    readers: (['point', 'comma'] as const).map((mark) => (cells) => parseNumber(cells[columns[0]], mark)),
  };
}
