export type DateOrder = 'dmy' | 'mdy';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const CLOCK =
  /(?:^|[\st,]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/;

const YEAR_FIRST = /^(?:fy ?)?(?<year>\d{4})[ ._/-]?(?<unit>[qhmw])(?<count>\d\d?)$/;
const YEAR_LAST = /^(?<unit>[qhw])(?<count>\d\d?)[ ./-]+(?:fy ?)?'?(?<year>\d{4}|\d\d)$/;
const MONTHS_IN: Record<string, number> = { h: 6, q: 3, m: 1, w: 0 };
const WEEK = 7 * 86_400_000;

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

/** Milliseconds since 1970 for a date, a time of day or both, in the usual spellings. Undefined for anything else. */
export function parseDate(cell: string, order: DateOrder): number | undefined {
  if (cell.length > 64) return undefined;
  const text = cell.toLowerCase();
  const clock = CLOCK.exec(text);
  const [, hours = '0', minutes = '0', seconds = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = clock ?? [];
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  const sinceMidnight = 1000 * (60 * (60 * hour + Number(minutes) - zone) + Number(seconds.replace(',', '.')));
  if (clock?.index === 0) return sinceMidnight;
  const fields = calendarFields(text.slice(0, clock?.index), order);
  if (!fields) return periodStart(text);
  const [year, month, day] = fields;
  const date = new Date(Date.UTC(fullYear(year), month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() + sinceMidnight : undefined;
}
