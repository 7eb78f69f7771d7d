import { DAY } from '#core';

export type DateOrder = 'dmy' | 'mdy';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /(?:^|[\st,_]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*([a-z]{1,5})?\s*(?:([+-])(\d\d?):?(\d\d)?(?: [a-z]{3,5})?)?$/;
/** Hours east of Greenwich. A name that several zones share, such as IST, is left out, and its times are read as written. */
const ZONES = new Map(
  Object.entries({ z: 0, utc: 0, gmt: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2, eest: 3 })
    .concat(Object.entries({ msk: 3, sgt: 8, hkt: 8, jst: 9, kst: 9, aest: 10, aedt: 11, nzst: 12, nzdt: 13 }))
    .concat(Object.entries({ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 })),
);
/** Other tools' spellings, as the usual one. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^\[(.*)\]$/, '$1'],
  // A zone's full name, from Java, JavaScript or a database.
  [/(?<=:\d\d.*)(?:\s*[[(][a-z_/ ]+[\])]| [a-z]+\/[a-z_/]+)$/, ''],
  // Apache and nginx.
  [/(?<=\/\d{4}):(?=\d\d:)/, ' '],
  // ISO's compact form, and times in file names.
  [/^((?:19|20)\d\d-?\d\d-?\d\d)[t_ -]?(\d\d)[-.]?(\d\d)[-.]?(\d\d)(?=$|[.z+ -])/, '$1 $2:$3:$4'],
  // The same to the hour or the minute.
  [/^((?:19|20)\d{6}t?|\d{4}-\d\d-\d\dt)([01]\d|2[0-3])([0-5]\d)?(z?)$/, '$1 $2:$3$4'],
  [/t? (\d\d):(z?)$/, ' $1:00$2'],
  // The `date` command, and git.
  [/^(.* \d\d?) (\d\d?:\d\d:\d\d(?: [ap]m)?(?: [a-z]{3,5}| [+-]\d{2,4})?) (\d{4})\b/, '$1 $3 $2'],
];
/** The year of a time that names none, as syslog's. It has a 29 February. */
export const ANY_YEAR: number = 2000;
const YEARLESS = /^[a-z]{3} +\d\d?(?= \d\d?:\d\d(?::\d\d(?:\.\d+)?)?$)/i;

const YEAR_FIRST = /^(?:fy ?)?(?<year>\d{4})[ ._/-]?(?<unit>[qhmw])(?<count>\d\d?)$/;
const YEAR_LAST = /^(?<unit>[qhw])(?<count>\d\d?)[ ./-]+(?:fy ?)?'?(?<year>\d{4}|\d\d)$/;
const MONTHS_IN: Record<string, number> = { h: 6, q: 3, m: 1, w: 0 };
const WEEK = 7 * DAY;
const MOST_LENGTH = 96;

const fullYear = (year: number): number => (year < 100 ? year + (year < 69 ? 2000 : 1900) : year);

/** From 1, or 0 for a text that is no month's name. */
export function monthOf(text: string): number {
  return MONTHS.indexOf(text.slice(0, 3).toLowerCase()) + 1;
}

/** The start of a half, a quarter, a month or an ISO week, as in 2024-Q3, 2024M07 and W05 2024. */
function periodStart(text: string): number | undefined {
  const groups = (YEAR_FIRST.exec(text) ?? YEAR_LAST.exec(text))?.groups;
  if (!groups) return undefined;
  const [year, passed, months] = [fullYear(Number(groups.year)), Number(groups.count) - 1, MONTHS_IN[groups.unit]];
  if (passed < 0 || passed >= (months ? 12 / months : 53)) return undefined;
  if (months) return Date.UTC(year, passed * months);
  return Date.UTC(year, 0, 4 - ((new Date(Date.UTC(year, 0, 4)).getUTCDay() + 6) % 7)) + passed * WEEK;
}

function calendarFields(text: string, order: DateOrder): number[] | undefined {
  const words = text.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*/, '').replace(/(?<=\d)(st|nd|rd|th)\b/, '');
  if (/^\d{8}$/.test(words)) return [words.slice(0, 4), words.slice(4, 6), words.slice(6)].map(Number);
  if (/^(19|20)\d{4}$/.test(words)) return [Number(words.slice(0, 4)), Number(words.slice(4)), 1];
  const parts: string[] = words.match(/\d+|[a-z]+/g) ?? [];
  const named = parts.findIndex((part) => monthOf(part) > 0);
  const numbers = parts.filter((_, i) => i !== named).map(Number);
  if (numbers.some(Number.isNaN) || parts.length < 2 || parts.length > 3) return undefined;
  if (named >= 0) {
    const month = monthOf(parts[named]);
    return numbers[0] > 31 || numbers.length === 1
      ? [numbers[0], month, numbers[1] ?? 1]
      : [numbers[1], month, numbers[0]];
  }
  if (parts.length === 2)
    return /^\d{4}[-/]\d\d?$/.test(words)
      ? [...numbers, 1]
      : /^\d\d?\/\d{4}$/.test(words)
        ? [numbers[1], numbers[0], 1]
        : undefined;
  if (parts[0].length === 4) return numbers;
  if (![2, 4].includes(parts[2].length)) return undefined;
  return order === 'dmy' ? [numbers[2], numbers[1], numbers[0]] : [numbers[2], numbers[0], numbers[1]];
}

function respelt(cell: string): string {
  const text = cell.toLowerCase();
  if (/^\d{4}-\d\d-\d\d(?:[t ]\d\d:[\d:.]+z?)?$/.test(text)) return text;
  return RESPELLINGS.reduce((sofar, [from, to]) => sofar.replace(from, to), text.replace(YEARLESS, `$& ${ANY_YEAR}`));
}

export const lacksYear = (cell: string): boolean => YEARLESS.test(cell);

/** Whether it says how far it is from UTC. */
export function hasZone(cell: string): boolean {
  const clock = CLOCK.exec(respelt(cell));
  return clock !== null && (clock[6] !== undefined || ZONES.has(clock[5]));
}

/** A clock, or a year among other parts, whether or not it can be read. */
export const looksLikeTime = (cell: string): boolean =>
  cell.length <= MOST_LENGTH &&
  /(?<![\d:])\d\d?:\d\d(?!\d)|^\D{0,12}\d\d?\D{1,16}(?:\d\d?\D{1,3})?(?:19|20)\d\d\b|^(?:19|20)\d\d\D{1,3}\d\d?\D{1,3}\d/.test(
    cell,
  );

/** Milliseconds since 1970 for a date, a time of day or both, in the usual spellings. Undefined for anything else. */
export function parseDate(cell: string, order: DateOrder): number | undefined {
  if (cell.length > MOST_LENGTH) return undefined;
  const text = respelt(cell);
  const clock = CLOCK.exec(text);
  const [, hours = '0', minutes = '0', seconds = '0', half, name = 'z', sign, zoneHours = '0', zoneMinutes = '0'] =
    clock ?? [];
  // Any other word after a clock is a unit, as in "3:25 min".
  if (!ZONES.has(name) && !/^[a-z]{2,4}t$/.test(name)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const zone = sign
    ? (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes))
    : 60 * (ZONES.get(name) ?? 0);
  const sinceMidnight = 1000 * (60 * (60 * hour + Number(minutes) - zone) + Number(seconds.replace(',', '.')));
  if (clock?.index === 0) return sinceMidnight;
  const fields = calendarFields(text.slice(0, clock?.index), order);
  if (!fields) return periodStart(text);
  const [year, month, day] = fields;
  const date = new Date(Date.UTC(fullYear(year), month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() + sinceMidnight : undefined;
}

/** A date in digits alone, such as 20250302. */
export const isPacked = (cell: string): boolean =>
  /^(19|20)\d{4}(\d\d){0,4}$/.test(cell) && parseDate(cell, 'dmy') !== undefined;
