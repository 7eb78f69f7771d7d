// Which rows of a file are one series.
import { essenceOf, type Sheet } from '#tables/parts';
import type { LogColumns } from './log-columns.js';

const MOST = { rows: 20_000, columns: 30 };
const LEAST_ROWS_IN_GROUP = 3;
/** These follow the calendar, and are no series of their own. */
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*$/i;

/** The share of the variance that lies between the groups. */
function explainedBy(groups: readonly string[], values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value / values.length, 0);
  const tallies = new Map<string, number[]>();
  groups.forEach((group, row) => {
    const [count, sum] = tallies.get(group) ?? [0, 0];
    tallies.set(group, [count + 1, sum + values[row] - mean]);
  });
  const between = [...tallies.values()].reduce((total, [count, sum]) => total + (sum * sum) / count, 0);
  return between / values.reduce((total, value) => total + (value - mean) ** 2, 0);
}

/** Keeps the first rows of a log, and names a column whose values each have a row at each time, or a level of their own. */
export class GroupWatch {
  private readonly columns: number[];
  private readonly cells: string[][];
  private readonly known: string[] = [];
  private readonly times: string[] = [];
  private readonly values: number[] = [];

  constructor(
    private readonly sheet: Sheet,
    { x, y, time, by }: LogColumns,
  ) {
    const taken = [...x, y, ...time, ...by];
    this.columns = [...sheet.names.keys()].filter((column) => !taken.includes(column)).slice(0, MOST.columns);
    this.cells = this.columns.map(() => []);
  }

  get hasRoom(): boolean {
    return this.columns.length > 0 && this.values.length < MOST.rows;
  }

  /** @param known - The row's series, as far as `by` says. */
  add(cells: readonly string[], known: string, time: string, value: number): void {
    if (Number.isNaN(value)) return;
    this.columns.forEach((column, i) => this.cells[i].push(cells[column]));
    this.known.push(known);
    this.times.push(time);
    this.values.push(value);
  }

  /** @param mayCompareLevels - False where the rows are already of several series. */
  columnName(mayCompareLevels: boolean): string | undefined {
    const { known, values } = this;
    const times = this.times.map((time, row) => `${known[row]}\n${time}`);
    const [moments, dates] = [new Set(times).size, new Set(this.times).size];
    const found = this.cells.findIndex((groups) => {
      const count = new Set(groups).size;
      if (count < 2 || count * LEAST_ROWS_IN_GROUP > groups.length || WEEKDAY.test(groups[0])) return false;
      const pairs = new Set(groups.map((group, row) => `${group}\n${times[row]}`)).size;
      // Series run side by side. Commits, however many a day has, follow each other.
      const lasts =
        new Set(groups.map((group, row) => `${group}\n${this.times[row]}`)).size >=
        count * Math.min(dates, Math.max(dates / 4, 2));
      if (moments < 0.6 * groups.length && pairs > 0.95 * groups.length && lasts) return true;
      const turns = groups.filter((group, row) => group !== groups[row - 1]).length;
      const areNames = groups.every((group) => /\p{L}/u.test(group));
      return (
        mayCompareLevels &&
        areNames &&
        turns > 3 * count &&
        turns > groups.length / 10 &&
        explainedBy(groups, values) > 0.7
      );
    });
    return this.sheet.names[this.columns[found]];
  }
}

/**
 * Makes one series of the spellings of a name, by rewriting each row's group. Two that have a row at one moment are
 * different series, and so are two in different units.
 *
 * @param moments - Each row's time or label. Without them, two series are different if their rows take turns.
 */
export function joinSpellings(
  sheet: Sheet,
  names: readonly string[],
  groupOf: Int32Array,
  moments: readonly string[],
  unitOf: (group: number) => string,
): void {
  const firsts = new Map<string, number>();
  names.forEach((name, group) => {
    const first = firsts.get(essenceOf(name));
    if (first === undefined) return void firsts.set(essenceOf(name), group);
    const taken = new Set(moments.filter((_, row) => groupOf[row] === first));
    const meet =
      moments.length > 0
        ? moments.some((moment, row) => groupOf[row] === group && taken.has(moment))
        : groupOf.indexOf(group) < groupOf.lastIndexOf(first);
    if (meet || unitOf(first) !== unitOf(group)) return;
    groupOf.forEach((own, row) => own === group && (groupOf[row] = first));
    sheet.notes.add('joined the spellings of', '--exact-names', names[first]);
  });
}
