import type { Context } from '#core';
import type { Value } from '../settings/declaration.js';
import { givenUpAt, newLateness, overdueAt, type Lateness } from './lateness.js';
import { AskTable, FLAG, SOURCES, sampled, setEntry, type AskRow, type AskSource, type Metrics } from './table.js';
import { hashOfUnit, type Unit } from './unit-hash.js';
import { UnitIndex } from './unit-index.js';

/** The settings of one ask, and how they came about. */
export interface Decision {
  readonly values: readonly Value[];
  readonly exploring: boolean;
  readonly source: AskSource;
  readonly probability: number;
  /** Whether they are those of its unit's last ask. */
  readonly isReturning?: boolean;
}

/** A checked call of `ask`. */
export interface AskRequest {
  readonly time?: number;
  readonly context?: Context;
  readonly unit?: Unit;
}

export interface BookCounts {
  /** The asks so far, and the number of the last. They differ once a store has been brought back. */
  asked: number;
  last: number;
  /** Those that the policy knows to have ended, and those dropped to make room. */
  ended: number;
  expired: number;
  /** Asks up to this number describe a function that is gone. */
  outdated: number;
  /** All asks before this number have been learned from, or given up. */
  next: number;
  /** The windows of all asks before this number have closed. */
  due: number;
  /** Silent asks before this number have been forgotten. */
  remembered: number;
}

/** The asks that are kept: those in line, and those that were given up but may yet be told. */
export const MOST_ASKS = { inLine: 2_000_000, givenUp: 100_000 };
/** A silent ask is remembered for so many windows, and while it is among the last few. Never more than the most are. */
const SILENT = { windows: 8, few: 10_000, most: 250_000 };
/** The rows that stand for all, when the share of silence is measured. */
const SAMPLE = 64;

export const noCounts = (): BookCounts => ({
  asked: 0,
  last: 0,
  ended: 0,
  expired: 0,
  outdated: 0,
  next: 1,
  due: 1,
  remembered: 1,
});

/**
 * A tuner's asks. Their outcomes wait in line and leave in the order of the asks, so that the order of arrival, which
 * often goes with the value, is never seen.
 */
export class Book {
  /** The asks that await their outcome, those of them that were given up, the outcomes in line, and the silent asks. */
  open: number = 0;
  givenUp: number = 0;
  held: number = 0;
  silent: number = 0;
  private readonly units: UnitIndex = new UnitIndex();
  /** No ask before this number is open. */
  private oldest: number = 0;

  /** @param key - That of the units' hashes. */
  constructor(
    readonly key: string,
    readonly table: AskTable = new AskTable(),
    readonly counts: BookCounts = noCounts(),
    readonly lateness: Lateness = newLateness(),
  ) {}

  /** Takes the next row of a stored book. */
  admit(row: AskRow): void {
    const at = this.table.append(row);
    if (!Number.isNaN(row.unit)) this.units.of(row.unit).add(row.unit, row.number);
    if (row.flags & FLAG.held) this.held++;
    if (row.flags & FLAG.silent) this.silent++;
    if (!this.isOpen(at)) return;
    this.open++;
    if (row.number < this.counts.next) this.givenUp++;
  }

  /** A request or a target, with its unit as it is kept. */
  hashed<Holder extends { readonly unit?: Unit }>(holder: Holder): Holder {
    return typeof holder.unit === 'string' ? { ...holder, unit: hashOfUnit(this.key, holder.unit) } : holder;
  }

  isOpen(at: number): boolean {
    return at >= 0 && (this.table.flags[at] & FLAG.open) !== 0;
  }

  get inLine(): number {
    return this.open - this.givenUp + this.held;
  }

  /** The row of a unit's latest ask, or −1. */
  rowOfUnit(unit: Unit | undefined): number {
    if (unit === undefined) return -1;
    const hash = hashOfUnit(this.key, unit);
    const number = this.units.of(hash).get(hash);
    return number === 0 ? -1 : this.table.find(number);
  }

  decisionAt(at: number): Decision {
    const { table } = this;
    const exploring = (table.flags[at] & FLAG.exploring) !== 0;
    return { values: table.values[at], exploring, source: table.sourceAt(at), probability: table.probability[at] };
  }

  issue(
    { values, exploring, source, probability }: Decision,
    time: number = NaN,
    request: AskRequest,
    share: number,
  ): number {
    const { table, counts } = this;
    const [{ context }, unit] = [request, hashOfUnit(this.key, request.unit ?? NaN)];
    const number = ++counts.last;
    if (!Number.isNaN(unit)) {
      this.dropUnit(this.rowOfUnit(unit));
      this.units.of(unit).add(unit, number);
    }
    counts.asked++;
    this.open++;
    const flags = SOURCES.indexOf(source) | FLAG.open | (exploring ? FLAG.exploring : 0);
    return table.push({
      number,
      since: counts.ended,
      time,
      value: NaN,
      probability,
      flags,
      values,
      context,
      unit,
      share,
    });
  }

  /** Numbers later asks above some number. */
  skipTo(number: number): void {
    this.counts.last = Math.max(this.counts.last, number);
  }

  dropUnit(at: number): void {
    const unit = at < 0 ? NaN : this.table.unit[at];
    if (Number.isNaN(unit)) return;
    this.units.of(unit).delete(unit);
    this.table.mark(at, 0, 0, false);
  }

  /** Gives an open ask its outcome. A failure has no value. */
  close(at: number, value: number | undefined, metrics?: Metrics): void {
    const { table } = this;
    table.value[at] = value ?? NaN;
    setEntry(table.metrics, at, metrics);
    table.mark(at, FLAG.open, FLAG.held | (value === undefined ? FLAG.failed : 0));
    this.open--;
    this.held++;
    if (table.number[at] < this.counts.next) this.givenUp--;
  }

  /** Keeps an open ask whose window is closing, so that a late value can be told from a second one. */
  keepSilent(at: number): void {
    this.table.mark(at, 0, FLAG.silent);
    this.silent++;
  }

  forgetSilent(at: number): void {
    this.dropUnit(at);
    this.table.mark(at, FLAG.silent);
    this.silent--;
  }

  /** Forgets the oldest silent asks, if they are too many. */
  trimSilent(now: number, window: number): void {
    const { table, counts } = this;
    if (this.silent <= SILENT.few) return;
    for (let at = table.indexFrom('number', counts.remembered); this.silent > SILENT.few; at++) {
      if (!(table.flags[at] & FLAG.silent)) continue;
      if (this.silent <= SILENT.most && table.time[at] + SILENT.windows * window >= now && table.time[at] <= now)
        return;
      counts.remembered = table.number[at] + 1;
      this.forgetSilent(at);
    }
  }

  /** Lets go of all that was kept for the sake of a window. */
  dropWindows(): void {
    const { table } = this;
    for (let at = 0; at < table.length; at++) {
      if (table.flags[at] & FLAG.silent) this.forgetSilent(at);
      else if (!this.isOpen(at)) this.dropUnit(at);
    }
  }

  /** Notes that an outcome has been learned from. */
  release(at: number): void {
    setEntry(this.table.context, at, undefined);
    setEntry(this.table.metrics, at, undefined);
    this.table.mark(at, FLAG.held);
    this.held--;
  }

  /** The first row in line, or −1. */
  get head(): number {
    const { table } = this;
    let at = this.inLine > 0 ? table.indexFrom('number', this.counts.next) : table.length;
    while (at < table.length && !(table.flags[at] & (FLAG.open | FLAG.held))) at++;
    return at < table.length ? at : -1;
  }

  /** Moves the line past its head. An open one is given up. */
  pass(head: number): void {
    this.counts.next = this.table.number[head] + 1;
    if (this.isOpen(head)) this.givenUp++;
    if (this.givenUp <= MOST_ASKS.givenUp) return;
    let at = this.table.indexFrom('number', this.oldest);
    while (!this.isOpen(at)) at++;
    this.oldest = this.table.number[at];
    this.expire(at);
  }

  /** Drops an ask that was given up. */
  expire(at: number): void {
    this.dropUnit(at);
    this.table.mark(at, FLAG.open);
    this.open--;
    this.givenUp--;
    this.counts.expired++;
  }

  /** The asks that have been made since a row's. */
  ageAt(at: number): number {
    const { last, asked } = this.counts;
    const age = last - this.table.number[at];
    return age <= asked ? age : this.table.length - 1 - at;
  }

  /** The share of open asks among some rows. */
  silenceAmong(first: number, end: number): number {
    const count = Math.min(end - first, SAMPLE);
    let silent = 0;
    for (let i = 0; i < count; i++) silent += Number(this.isOpen(sampled(i, count, first, end)));
    return silent / count;
  }

  /** The age beyond which open asks should now be given up. */
  patienceAt(head: number): number {
    const overdue = overdueAt(this.lateness);
    if (this.ageAt(head) <= overdue || this.held === 0) return Infinity;
    // No sample is so sure as to wait for ever.
    const silence = this.silenceAmong(head, Math.max(this.table.length - overdue, head + 1));
    return givenUpAt(this.lateness, Math.min(silence, 1 - 1 / SAMPLE));
  }

  /** The next row whose window has closed by some time, or −1. One wrong time far ahead does not hold up the others. */
  nextDue(now: number, window: number): number {
    const { table, counts } = this;
    let at = table.indexFrom('number', counts.due);
    while (at < table.length && !table.isLiving(at)) at++;
    if (at === table.length) return -1;
    counts.due = table.number[at];
    const isOver = (row: number): boolean => !(table.time[row] + window >= now);
    if (isOver(at)) return at;
    let overtakers = 0;
    for (let row = at + 1; table.time[at] > now && row < table.length && overtakers < 2; row++) {
      if (!table.isLiving(row)) continue;
      if (!isOver(row)) return -1;
      overtakers++;
    }
    return overtakers === 2 ? at : -1;
  }
}
