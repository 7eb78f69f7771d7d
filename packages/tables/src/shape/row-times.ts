import { InputError, show } from '#core';
import type { Sampled } from '../sheet/sheet.js';
import { timeReadersOf, type TimeReader, type TimeReaders } from './time-readers.js';

const MOST_LABELS = 4_000_000;

/** How often the times rise and fall from one row to the next. Rows with none are passed over. */
export function movesOf(times: Float64Array): { rises: number; falls: number } {
  let [rises, falls, last] = [0, 0, NaN];
  for (const time of times) {
    rises += Number(time > last);
    falls += Number(time < last);
    if (!Number.isNaN(time)) last = time;
  }
  return { rises, falls };
}

export const sortedRows = (times: Float64Array): Int32Array =>
  Int32Array.from(times, (_, row) => row).sort((a, b) => times[a] - times[b] || a - b);

/** Collects the time of each row. */
export class RowTimes {
  readonly kind: TimeReaders['kind'] | 'labels';
  readonly columns: readonly number[];
  private readonly readers: TimeReader[];
  private readonly readings: Float64Array[];
  private readonly labels: Map<string, number> = new Map();
  private last: string | undefined;
  private count: number = 0;

  constructor(
    private readonly sheet: Sampled,
    columns: readonly number[],
    mostRows: number,
  ) {
    const found = timeReadersOf(sheet, columns);
    this.columns = found?.columns ?? columns;
    const { labels } = this;
    const numbered: TimeReader = (cells) => {
      const label = this.labelOf(cells);
      if (label !== '' && !labels.has(label) && labels.size < MOST_LABELS) labels.set(label, labels.size);
      return labels.get(label);
    };
    [this.kind, this.readers] = found ? [found.kind, found.readers] : ['labels', [numbered]];
    this.readings = this.readers.map(() => new Float64Array(mostRows));
  }

  labelOf(cells: readonly string[]): string {
    return this.columns.length === 1
      ? cells[this.columns[0]]
      : this.columns
          .map((column) => cells[column])
          .join(' ')
          .trim();
  }

  /** Returns whether the row has a time. */
  add(cells: readonly string[]): boolean {
    const [label, row] = [this.labelOf(cells), this.count++];
    let isTime = false;
    this.readings.forEach((times, i) => {
      times[row] = label === this.last ? times[row - 1] : (this.readers[i](cells) ?? NaN);
      isTime ||= !Number.isNaN(times[row]);
    });
    this.last = label;
    return isTime;
  }

  /** Labels such as "week 10" count up. Any others stay in the order of the file. */
  private ranked(indices: Float64Array): Float64Array {
    const labels = [...this.labels.keys()];
    const template = labels[0]?.replace(/\d+/g, '');
    if (!labels.every((label) => label.replace(/\d+/g, '') === template)) return indices;
    const ranks = new Map(
      labels.toSorted(new Intl.Collator('en', { numeric: true }).compare).map((label, rank) => [label, rank]),
    );
    return indices.map((index) => ranks.get(labels[index]) ?? NaN);
  }

  /** The times of some rows, with NaN for none. Of two readings, it is the one that reads more, or that keeps to one direction. */
  timesOf(rows: Int32Array, mustOrder: boolean): Float64Array {
    const all = this.readings.map((times) => Float64Array.from(rows, (row) => times[row]));
    if (this.kind === 'labels') return this.ranked(all[0]);
    const unread = all.map((times) => times.reduce((count, time) => count + Number(Number.isNaN(time)), 0));
    const readings = all.filter((_, i) => unread[i] === Math.min(...unread));
    if (readings.length === 1) return readings[0];
    const span = (times: Float64Array): number => Math.abs(times[times.length - 1] - times[0]);
    const firsts = readings.map((times) => movesOf(Float64Array.from(new Set(times))));
    const orderly = readings.filter((_, i) => firsts[i].rises === 0 || firsts[i].falls === 0);
    // Twelve days are likelier than twelve months from the same day.
    if (orderly.length > 0)
      return this.kind === 'dates' ? orderly.reduce((a, b) => (span(b) < span(a) ? b : a)) : orderly[0];
    const [first, second] = readings.map(sortedRows);
    if (this.kind === 'numbers' || !mustOrder || first.every((row, i) => row === second[i])) return readings[0];
    throw new InputError(
      `${this.sheet.path}: the order of dates such as ${show(this.last)} depends on whether the day or the month is first. Say which with --dates dmy or --dates mdy.`,
    );
  }
}
