// Totals, known by their sums.
import type { Sheet } from '../sheet/sheet.js';
import { SUMMARY, TOTAL } from '../values/words.js';
import { indicesTo, rowsIn, type Frame } from './frame.js';

/** A line of data is this unlikely to match its sums by luck. */
const MOST_CHANCE = 1e-4;

/** Some cells that another may sum up. */
class Tally {
  count: number = 0;
  private sum: number = 0;
  private least: number = Infinity;
  private most: number = -Infinity;
  /** The last decimal place among them. */
  private unit: number = 1;
  private nonzero: number = 0;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    this.count++;
    this.nonzero += Number(value !== 0);
    this.sum += value;
    this.least = Math.min(this.least, value);
    this.most = Math.max(this.most, value);
    while (this.unit > 1e-12 && Math.abs(value / this.unit - Math.round(value / this.unit)) > 1e-4) this.unit /= 10;
  }

  /** The chance that data would be as close to the sum or the mean, or undefined if this value is not close. */
  chanceOf(value: number, of: 'sum' | 'mean'): number | undefined {
    const { count, sum, least, most, unit } = this;
    if (Number.isNaN(value) || count === 0) return 1;
    const exact = of === 'sum' ? sum : sum / count;
    // Each cell was rounded on its own.
    const rounding = of === 'sum' ? unit * (0.5 + Math.min(count / 2, Math.sqrt(count))) : 0.6 * unit;
    const tolerance = Math.min(rounding, 0.02 * Math.abs(exact)) + 1e-9 * Math.max(-least, most, Math.abs(exact));
    if (Math.abs(value - exact) > tolerance) return undefined;
    const range = most - least;
    if (this.nonzero < 2) return 1;
    if (this.nonzero > 2 && (value > most + range || value < least - range)) return count > 5 ? MOST_CHANCE : 0.05;
    return Math.min((6 * Math.abs(value - exact) + 3 * unit) / range, 1);
  }
}

/** The chance that a row matches by luck, where each cell is its column's sum or mean. Undefined if one is neither. */
function chanceOfRow({ names, values }: Frame, row: number, tallies: readonly Tally[]): number | undefined {
  let [chance, compared] = [1, 0];
  for (const [column, tally] of tallies.entries()) {
    const value = values[row * names.length + column];
    const own = tally.chanceOf(value, 'sum') ?? tally.chanceOf(value, 'mean');
    if (own === undefined) return undefined;
    chance *= own;
    compared += Number(!Number.isNaN(value) && tally.count > 1);
  }
  return compared > 0 ? chance : undefined;
}

/**
 * The rows that are no totals. The first and the last row are suspected, and so is any that lacks a usual label: it may
 * sum up all the rows, or those since the last total.
 */
export function rowsWithoutTotals(
  sheet: Sheet,
  frame: Frame,
  lines: Int32Array,
  isOdd: (row: number) => boolean,
): Int32Array {
  const [count, width] = [rowsIn(frame), frame.names.length];
  if (sheet.options.keepTotals || count < 4) return indicesTo(count);
  const fresh = (): Tally[] => frame.names.map(() => new Tally());
  const add = (tallies: Tally[], row: number): void =>
    tallies.forEach((tally, column) => tally.add(frame.values[row * width + column]));
  const isTotal = (row: number, tallies: Tally[]): boolean =>
    (chanceOfRow(frame, row, tallies) ?? Infinity) <= (isOdd(row) ? 1 : MOST_CHANCE);
  const [all, later, totals] = [fresh(), fresh(), new Set<number>()];
  let recent = fresh();
  for (let row = 0; row < count; row++) {
    if (isOdd(row) ? isTotal(row, all) || isTotal(row, recent) : row >= Math.max(count - 2, 3) && isTotal(row, all)) {
      totals.add(row);
      recent = fresh();
    } else for (const tallies of row > 0 ? [all, later, recent] : [all, recent]) add(tallies, row);
  }
  if (isTotal(0, later)) totals.add(0);
  for (const row of totals) sheet.notes.add('left out as totals', '--keep-totals', lines[row]);
  return indicesTo(count).filter((row) => !totals.has(row));
}

/** Whether a column sums up some others in every row, and beyond luck unless its name says so. */
function sumsUp(
  frame: Frame,
  column: number,
  others: readonly number[],
  of: 'sum' | 'mean',
  isNamed: boolean,
): boolean {
  const width = frame.names.length;
  const telling = new Set<number>();
  for (let at = 0; at < frame.values.length; at += width) {
    const [tally, value] = [new Tally(), frame.values[at + column]];
    for (const other of others) tally.add(frame.values[at + other]);
    if (tally.chanceOf(value, of) === undefined) return false;
    const isTelling = !Number.isNaN(value) && others.filter((other) => frame.values[at + other]).length > 1;
    if (isTelling && telling.size < 8) telling.add(value + Math.PI * (frame.values[at + others[0]] || 0));
  }
  return (
    others.length > 1 && (isNamed || (telling.size >= 3 && (of === 'sum' || (others.length > 2 && telling.size >= 8))))
  );
}

/** A column named as a total may also count arms that are not shown. */
function coversAll({ names, values }: Frame, column: number, others: readonly number[]): boolean {
  for (let at = 0; at < values.length; at += names.length)
    if (
      Math.abs(values[at + column]) <
      0.9 * Math.abs(others.reduce((sum, other) => sum + (values[at + other] || 0), 0))
    )
      return false;
  return others.length > 1;
}

/** The columns that are no totals. The first and the last are suspected, and any with such a name. */
export function columnsWithoutTotals(sheet: Sheet, frame: Frame): Int32Array {
  let kept = [...indicesTo(frame.names.length)];
  if (sheet.options.keepTotals) return Int32Array.from(kept);
  const named = kept.filter((column) => SUMMARY.test(frame.names[column])).slice(0, 100);
  const anywhere = kept.length <= 50 ? kept.toReversed() : [kept[kept.length - 1], 0];
  for (const column of new Set([...named, ...anywhere])) {
    const isNamed = named.includes(column);
    const others = kept.filter((other) => other !== column);
    const plain = others.filter((other) => !named.includes(other));
    const group = plain.filter((other) => other < column && other > (named.findLast((one) => one < column) ?? -1));
    const isTotal =
      [others, plain, ...(isNamed ? [group] : [])].some((some) => sumsUp(frame, column, some, 'sum', isNamed)) ||
      ((isNamed || column === kept.at(-1)) && sumsUp(frame, column, plain, 'mean', isNamed)) ||
      (TOTAL.test(frame.names[column]) && named.length < 3 && coversAll(frame, column, plain));
    if (isTotal) kept = others;
    if (isTotal) sheet.notes.add('left out as totals', '--keep-totals', frame.names[column]);
    else if (TOTAL.test(frame.names[column]))
      sheet.notes.add('kept as an arm, since it is no sum of the others', '--columns', frame.names[column]);
  }
  return Int32Array.from(kept);
}
