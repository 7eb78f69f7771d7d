// Values that come after their window. Nothing is learned from them, but the gain must not pretend that they never came.
import { FLAG } from './asks/table.js';
import type { LateValues } from './basics.js';
import type { Engine } from './engine.js';
import { noteOutcome, noteUnplaced } from './holdout-comparison.js';

/** The share of late values is of about so many, and the ages of so many are kept. */
const MEMORY = { values: 1000, ages: 100 };

function fade(late: LateValues, isLate: boolean): void {
  const kept = 1 - 1 / MEMORY.values;
  late.recent = kept * late.recent + Number(isLate);
  late.recentInTime = kept * late.recentInTime + Number(!isLate);
}

function count(late: LateValues, age: number): void {
  late.count++;
  fade(late, true);
  if (late.ages.push(age) > MEMORY.ages) late.ages.shift();
}

/** An open ask's value has come in time. If one had seemed to come late before it, that one's time was wrong. */
export function noteInTime({ basics: { late }, book }: Engine, at: number): void {
  fade(late, false);
  if (Number.isNaN(book.table.value[at])) return;
  late.count--;
  late.recent = Math.max(late.recent - 1, 0);
  late.ages.splice(late.ages.indexOf(Math.max(...late.ages)), 1);
}

/**
 * Takes a value that has been ignored. It is late unless it is its ask's second.
 *
 * @param at - The ask's row, or −1.
 * @param number - The ask's number, if the caller gave its id.
 */
export function noteIgnored(
  engine: Engine,
  at: number,
  number: number | undefined,
  value: number,
  time: number | undefined,
): void {
  const { book, basics } = engine;
  const { table, counts } = book;
  const { wait } = basics.rules;
  const now = time ?? basics.clock.believed;
  if (!wait || now === undefined) return;
  if (at < 0) {
    if (!(number !== undefined && number < counts.remembered)) return;
    count(basics.late, Math.max(now - table.time[table.indexFrom('number', counts.remembered)] || 0, wait.ms));
    return noteUnplaced(engine, value, wait.value, now);
  }
  const isSilent = (table.flags[at] & FLAG.silent) !== 0;
  if (!isSilent && !(book.isOpen(at) && Number.isNaN(table.value[at]))) return;
  count(basics.late, Math.max(now - table.time[at] || 0, wait.ms));
  // An open ask keeps it until its window closes, since the time may be wrong.
  if (!isSilent) return void (table.value[at] = value);
  noteOutcome(engine, at, value, table.value[at]);
  book.forgetSilent(at);
}
