// What becomes of an ask: its value, its failure or its silence.
import type { Situation } from '#core';
import { MOST_ASKS } from './asks/book.js';
import { noteArrival, noteScatter } from './asks/lateness.js';
import { FLAG, type Metrics } from './asks/table.js';
import type { Unit } from './asks/unit-hash.js';
import { believe, timeAt, type CallTime } from './call-clock.js';
import type { Engine } from './engine.js';
import { noteMissing, noteOutcome } from './holdout-comparison.js';
import { noteIgnored, noteInTime } from './late.js';
import { learn, moveLine, pass, release, report } from './learning.js';
import type { Value } from './settings/declaration.js';
import { noteValue } from './timeline.js';
import type { Receipt } from './tuner-contract.js';

/** An ask, by its number or by its unit. */
export type AskTarget = number | { readonly unit: Unit };

/** Learning is undone only if at least one in so many of its asks was given up. */
const MOST_FORGOTTEN = 50;
const RECENT_OUTCOMES = 30;

const QUIET: Receipt = Object.freeze({ changeDetected: false });
const ALARM: Receipt = Object.freeze({ changeDetected: true });
const IGNORED: Receipt = Object.freeze({ changeDetected: false, ignored: true });

function receiptOf({ basics }: Engine): Receipt {
  if (!basics.hasNews) return QUIET;
  basics.hasNews = false;
  return ALARM;
}

/** Gives an open ask its outcome. One that was given up has no place in line, and is learned from at once. */
function close(
  engine: Engine,
  at: number,
  value: number | undefined,
  now: number | undefined,
  metrics?: Metrics,
): void {
  const { book, basics } = engine;
  const { table, counts } = book;
  if (value === undefined) basics.failed++;
  else noteValue(basics.timeline, table.values[at], value);
  book.close(at, value, metrics);
  engine.onSettled?.(at);
  if (table.number[at] >= counts.next) return;
  noteMissing(engine, at, -1);
  release(engine, at, now);
}

function closeWindow(engine: Engine, at: number, now: number | undefined): void {
  const { book, basics } = engine;
  const [late, silence] = [book.table.value[at], basics.rules.wait?.value];
  book.counts.due = book.table.number[at] + 1;
  if (book.isOpen(at) && Number.isNaN(late)) book.keepSilent(at);
  else book.dropUnit(at);
  if (!book.isOpen(at)) return;
  basics.timedOut++;
  // It is closed by later asks that have overtaken it, so its own time was wrong.
  if (book.table.time[at] > (now ?? NaN)) book.table.time[at] = now as number;
  close(engine, at, silence, now);
  if (!Number.isNaN(late)) noteOutcome(engine, at, late, silence);
}

/** Closes the windows that have passed by some time. */
export function advance(engine: Engine, now: number | undefined): void {
  const { book } = engine;
  const { wait } = engine.basics.rules;
  if (!wait || now === undefined) return;
  for (let at = book.nextDue(now, wait.ms); at >= 0; at = book.nextDue(now, wait.ms)) {
    closeWindow(engine, at, now);
  }
  moveLine(engine, now);
  book.trimSilent(now, wait.ms);
}

/** Whether {@link advance} has anything to do. */
export function isDue({ book, basics: { rules } }: Engine, now: number | undefined): boolean {
  return rules.wait !== undefined && now !== undefined && book.nextDue(now, rules.wait.ms) >= 0;
}

/** With too many asks, the oldest window closes early. With no `wait` the oldest ask expires, and takes its cohort's values along. */
export function makeRoom(engine: Engine, now: number | undefined): void {
  const { book, basics } = engine;
  while (book.table.living - book.givenUp - book.silent >= MOST_ASKS.inLine) {
    const at = basics.rules.wait ? book.nextDue(Infinity, 0) : book.head;
    if (basics.rules.wait) {
      closeWindow(engine, at, now);
      moveLine(engine, now);
      continue;
    }
    pass(engine, at);
    if (book.isOpen(at)) book.expire(at);
    else release(engine, at, now, false);
  }
}

/**
 * The asks that were given up were only late. So what was learned beside them is biased, and so are their own values.
 * If that is most of what is known, it all goes.
 */
function doubtTheGivenUp(engine: Engine): void {
  const { book, policy } = engine;
  const { table, counts } = book;
  let oldest = 0;
  while (oldest < table.length && !(book.isOpen(oldest) && table.number[oldest] > counts.outdated)) oldest++;
  counts.outdated = Math.max(counts.outdated, counts.next - 1);
  if (oldest === table.length || 2 * book.ageAt(oldest) < counts.asked + engine.basics.added) return;
  if (counts.asked - book.inLine > MOST_FORGOTTEN * Math.max(book.givenUp, 1)) return;
  policy.forget();
  engine.restartTrial();
}

/** @param value - Undefined for a failure. */
export function settle(
  engine: Engine,
  target: AskTarget,
  value: number | undefined,
  moment: CallTime,
  metrics?: Metrics,
): Receipt {
  const { book, basics } = engine;
  const { table, counts, lateness } = book;
  const { wait } = basics.rules;
  const time = timeAt(engine, moment);
  const at = typeof target === 'number' ? table.find(target) : book.rowOfUnit(target.unit);
  if (!book.isOpen(at) || (wait && (time ?? NaN) > table.time[at] + wait.ms)) {
    if (value !== undefined) noteIgnored(engine, at, typeof target === 'number' ? target : undefined, value, time);
    return IGNORED;
  }
  const now = believe(engine, moment, false);
  if (wait) noteInTime(engine, at);
  else {
    book.dropUnit(at);
    if (value !== undefined) noteScatter(lateness, table.values[at], value);
    if (noteArrival(lateness, book.ageAt(at), table.number[at] < counts.next)) doubtTheGivenUp(engine);
  }
  basics.failing += (Number(value === undefined) - basics.failing) / RECENT_OUTCOMES;
  close(engine, at, value, now ?? moment.clock, metrics);
  // Without a window, the policy must hear at once, to tell silent settings from slow ones.
  if (!wait && table.flags[at] & FLAG.held && at !== book.head) report(engine, at, false, now);
  advance(engine, now);
  moveLine(engine, now ?? moment.clock);
  return receiptOf(engine);
}

export function add(
  engine: Engine,
  values: readonly Value[],
  value: number,
  situation: Situation,
  clock?: number,
): Receipt {
  engine.basics.added++;
  noteValue(engine.basics.timeline, values, value);
  const action = engine.layout.pointOf(values);
  const outcome = action && { action, reward: engine.rewardOf(value), exploring: false, ...situation };
  if (outcome) learn(engine, outcome, engine.book.counts.last, situation.time ?? clock);
  return receiptOf(engine);
}
