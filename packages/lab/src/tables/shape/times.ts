import { InputError, show } from '#core';
import { parseDate, type DateOrder } from '../values/dates.js';
import { isDate, isNumber, parseNumber } from '../values/numbers.js';
import type { Sheet } from '../sheet/sheet.js';

const isComplete = (values: (number | undefined)[]): values is number[] => !values.includes(undefined);

function ranksOf(values: readonly number[]): number[] {
  const ranks = new Map([...new Set(values)].sort((a, b) => a - b).map((value, rank) => [value, rank]));
  return values.map((value) => ranks.get(value) as number);
}

/** The step of each different time label, given in order of first appearance with its line. */
export function stepsOfLabels(sheet: Sheet, column: number, lines: ReadonlyMap<string, number>): number[] {
  const labels = [...lines.keys()];
  for (const mark of ['point', 'comma'] as const) {
    const numbers = labels.map((label) => parseNumber(label, mark));
    if (isComplete(numbers)) return ranksOf(numbers);
  }
  const orders: DateOrder[] = sheet.options.dates ? [sheet.options.dates] : ['dmy', 'mdy'];
  const attempts = orders.map((order) => labels.map((label) => parseDate(label, order)));
  const readings = attempts.filter(isComplete).map(ranksOf);
  const asListed = readings.find((steps) => steps.every((step, i) => step === i));
  if (asListed || readings.length === 1 || (readings.length === 2 && readings[0].join() === readings[1].join()))
    return asListed ?? readings[0];
  if (readings.length === 2) {
    throw new InputError(
      `${sheet.path}: the order of dates such as ${show(labels.at(-1))} depends on whether the day or the month is first. Say which with --dates dmy or --dates mdy.`,
    );
  }
  if (!isDate(labels[0]) && !isNumber(labels[0])) {
    const sorted = labels.toSorted(new Intl.Collator('en', { numeric: true }).compare);
    // Labels such as "week 10" count up. Any others stay in the order of the file.
    const counted = new Set(labels.map((label) => label.replace(/\d+/g, ''))).size === 1;
    const ranks = new Map((counted ? sorted : labels).map((label, rank) => [label, rank]));
    return labels.map((label) => ranks.get(label) as number);
  }
  const first = Math.max(...attempts.map((dates) => dates.indexOf(undefined)));
  const label = isNumber(labels[0]) ? (labels.find((other) => !isNumber(other)) ?? labels[0]) : labels[first];
  const cells = Object.assign([] as string[], { [column]: label });
  throw sheet.badCell({ cells, line: lines.get(label) as number }, column, `is not a time like ${show(labels[0])}`);
}
