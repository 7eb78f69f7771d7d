// Asks in columns. As objects, a million would take three times the room.
import { GOLDEN, type Context } from '#core';
import type { Value } from '../settings/declaration.js';

/** Who chose an ask's settings. `control` is the baseline, served while the loss is near its bound. */
export const SOURCES = ['learner', 'control', 'holdout', 'pin'] as const;
export type AskSource = (typeof SOURCES)[number];

/** The bits of a row's flags. Its source is in the two lowest. */
export const FLAG = {
  exploring: 4,
  /** It awaits its outcome. */
  open: 8,
  /** It has its outcome, which awaits those of earlier asks. */
  held: 16,
  failed: 32,
  /** The policy knows that it has ended. */
  ended: 64,
  /** Its window closed with no value, and one may still come. */
  silent: 128,
};

export type Metrics = Readonly<Record<string, number>>;

/** The numeric columns. A time, a value or a unit's hash that is missing is NaN. `since` counts the asks that had ended by then, and `share` is the holdout's. */
export const NUMERIC = ['number', 'since', 'time', 'value', 'probability', 'unit', 'share'] as const;
const COLUMNS = [...NUMERIC, 'flags'] as const;
export type NumericColumn = (typeof NUMERIC)[number];

export interface AskRow extends Readonly<Record<NumericColumn, number>> {
  readonly flags: number;
  readonly values: readonly Value[];
  readonly context?: Context;
  readonly metrics?: Metrics;
}

/** The ith of some rows that stand for all in a range, with no period that the asks could share. */
export const sampled = (i: number, count: number, first: number, end: number): number =>
  first + (end - first === count ? i : Math.floor(((i + ((i * GOLDEN) % 1)) * (end - first)) / count));

/** The dead rows that are put up with: so many, and this share of the living. */
const [SLACK, DEAD] = [64, 1 / 8];

/** A large table grows in great strides, since a copy stops the process, and memory that is never written takes no room. */
const LARGE = { from: 100_000, factor: 4, most: 2_700_000 };

const roomFor = (length: number): number =>
  Math.max(
    Math.ceil((1 + DEAD) * length) + 2 * SLACK,
    length < LARGE.from ? 0 : Math.min(LARGE.factor * length, LARGE.most),
  );

/** A list takes no room until it has an entry. */
export function setEntry<Item>(list: (Item | undefined)[], at: number, item: Item | undefined): void {
  if (item === undefined && at >= list.length) return;
  while (list.length < at) list.push(undefined);
  list[at] = item;
}

/** Rows in the order of their numbers. Dead ones stay for a while, so that a death moves no other. */
export class AskTable {
  length: number = 0;
  living: number = 0;
  number: Float64Array = new Float64Array(0);
  since: Float64Array = this.number;
  time: Float64Array = this.number;
  value: Float64Array = this.number;
  probability: Float64Array = this.number;
  unit: Float64Array = this.number;
  share: Float64Array = this.number;
  flags: Uint8Array = new Uint8Array(0);
  readonly values: (readonly Value[])[] = [];
  readonly context: (Context | undefined)[] = [];
  readonly metrics: (Metrics | undefined)[] = [];

  /** The length at which a column must next grow. */
  private due: number = 0;

  constructor(capacity: number = 0) {
    for (const name of COLUMNS) this.resize(name, capacity && roomFor(capacity));
  }

  private resize(name: (typeof COLUMNS)[number], capacity: number): void {
    const column = name === 'flags' ? new Uint8Array(capacity) : new Float64Array(capacity);
    column.set(this[name].subarray(0, this.length));
    Object.assign(this, { [name]: column });
    this.due = Math.min(...COLUMNS.map((one) => this[one].length));
  }

  /** Each column gets another capacity, so that no call has to copy them all. */
  private grow(): void {
    COLUMNS.forEach((name, i) => {
      if (this[name].length === this.length) this.resize(name, Math.ceil((1 + i / 256) * roomFor(this.length)));
    });
  }

  /** It may move the other rows. */
  push(row: AskRow): number {
    if (this.length > (1 + DEAD) * this.living + SLACK) this.compact();
    return this.append(row);
  }

  append(row: AskRow): number {
    if (this.length === this.due) this.grow();
    const at = this.length++;
    this.number[at] = row.number;
    this.since[at] = row.since;
    this.time[at] = row.time;
    this.value[at] = row.value;
    this.probability[at] = row.probability;
    this.unit[at] = row.unit;
    this.share[at] = row.share;
    this.flags[at] = row.flags;
    this.values[at] = row.values;
    setEntry(this.context, at, row.context);
    setEntry(this.metrics, at, row.metrics);
    if (this.isLiving(at)) this.living++;
    return at;
  }

  /** A row is needed while it has an outcome to give or may get a late one, or a unit may come back to it. */
  isLiving(at: number): boolean {
    return (this.flags[at] & (FLAG.open | FLAG.held | FLAG.silent)) !== 0 || !Number.isNaN(this.unit[at]);
  }

  /** Changes a living row's flags, and perhaps drops its unit. */
  mark(at: number, clear: number, set: number = 0, keepsUnit: boolean = true): void {
    this.flags[at] = (this.flags[at] & ~clear) | set;
    if (!keepsUnit) this.unit[at] = NaN;
    if (!this.isLiving(at)) this.living--;
  }

  private compact(): void {
    const [runs, lists] = [[] as number[], [this.values, this.context, this.metrics] as unknown[][]];
    // Where each run of living rows begins and ends. Rows mostly die in order, so the runs are few and long.
    for (let at = 0; at < this.length; at++) {
      if (!this.isLiving(at)) continue;
      runs.push(at);
      while (at < this.length && this.isLiving(at)) at++;
      runs.push(at);
    }
    for (const column of COLUMNS.map((name) => this[name]))
      for (let [i, to] = [0, 0]; i < runs.length; to += runs[i + 1] - runs[i], i += 2)
        column.copyWithin(to, runs[i], runs[i + 1]);
    for (const list of lists) {
      let to = 0;
      for (let i = 0; i < runs.length; i += 2)
        for (let at = runs[i], end = Math.min(runs[i + 1], list.length); at < end; at++) list[to++] = list[at];
      list.length = to;
    }
    this.length = this.living;
    if (this.due > 4 * roomFor(this.length)) for (const name of COLUMNS) this.resize(name, roomFor(this.length));
  }

  /** The first row whose entry in a rising column has reached a threshold. */
  indexFrom(name: 'number' | 'since', threshold: number): number {
    const column = this[name];
    let [low, high] = [0, this.length];
    // The newest rows have no gaps between their numbers.
    const guess = high - 1 - (column[high - 1] - threshold);
    if (name === 'number' && column[guess] === threshold) return guess;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (column[middle] < threshold) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The living row of an ask, or −1. */
  find(number: number): number {
    const at = this.indexFrom('number', number);
    return at < this.length && this.number[at] === number && this.isLiving(at) ? at : -1;
  }

  sourceAt(at: number): AskSource {
    return SOURCES[this.flags[at] & 3];
  }
}
