// Whether a file holds several series that nobody has told apart.
import type { Sheet } from '#tables/parts';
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

  /** @param time - With the names of any groups that are known. */
  add(cells: readonly string[], time: string, value: number): void {
    if (Number.isNaN(value)) return;
    this.columns.forEach((column, i) => this.cells[i].push(cells[column]));
    this.times.push(time);
    this.values.push(value);
  }

  /** @param mayCompareLevels - False where the rows are already of several series. */
  columnName(mayCompareLevels: boolean): string | undefined {
    const { times, values } = this;
    const moments = new Set(times).size;
    const found = this.cells.findIndex((groups) => {
      const count = new Set(groups).size;
      if (count < 2 || count * LEAST_ROWS_IN_GROUP > groups.length || WEEKDAY.test(groups[0])) return false;
      const pairs = new Set(groups.map((group, row) => `${group}\n${times[row]}`)).size;
      if (moments < 0.6 * groups.length && pairs > 0.95 * groups.length) return true;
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
