// Outcomes leave the line in the order of their asks, for the policy, the guards and the comparison with the baseline.
import type { Outcome } from '#agents';
import { FLAG } from './asks/table.js';
import type { Engine } from './engine.js';
import { noteMissing, noteOutcome, notePassed } from './holdout-comparison.js';
import { noteChange } from './timeline.js';

export function learn(engine: Engine, outcome: Outcome, number: number, now: number | undefined): void {
  if (!engine.policy.learn(outcome)) return;
  const { counts } = engine.book;
  counts.outdated = Math.max(counts.outdated, number);
  engine.basics.hasNews = true;
  noteChange(engine.basics.timeline, now);
  engine.traffic.noteChange();
}

/** Undefined for a failure, and for settings that have been retired. */
export function outcomeAt(engine: Engine, at: number, since?: number): Outcome | undefined {
  const { table, counts } = engine.book;
  const action = engine.layout.placeOf(table.values[at]);
  if (!action || table.flags[at] & FLAG.failed) return undefined;
  return {
    action,
    reward: engine.rewardOf(table.value[at]),
    exploring: (table.flags[at] & FLAG.exploring) !== 0,
    since,
    delay: counts.ended - table.since[at],
    time: Number.isNaN(table.time[at]) ? undefined : table.time[at],
    context: table.context[at],
  };
}

/** Tells the policy that an ask has ended, and if it may, what came of it. */
export function report(engine: Engine, at: number, mayLearn: boolean, now: number | undefined): void {
  const { book, layout, policy } = engine;
  const { table, counts } = book;
  const isNews = !(table.flags[at] & FLAG.ended);
  const outcome = outcomeAt(engine, at, isNews ? table.since[at] : undefined);
  const point = layout.placeOf(table.values[at]);
  table.flags[at] |= FLAG.ended;
  if (isNews) counts.ended++;
  if (outcome && mayLearn) learn(engine, outcome, table.number[at], now);
  else if (isNews && outcome) policy.settle(outcome);
  else if (isNews && point) policy.fail(point);
}

/** @param isSound - Whether its cohort is whole enough to learn from. */
export function release(engine: Engine, at: number, now: number | undefined, isSound: boolean = true): void {
  const { book, guards } = engine;
  const { table, counts } = book;
  const [values, value] = [table.values[at], table.value[at]];
  const point = engine.layout.placeOf(values);
  if (point && isSound) guards.measure(point, values, Number.isNaN(value), table.metrics[at]);
  if (Number.isNaN(value)) noteMissing(engine, at, 1);
  else noteOutcome(engine, at, value);
  report(engine, at, isSound && table.number[at] > counts.outdated, now);
  book.release(at);
}

export function pass(engine: Engine, head: number): void {
  const { book, guards, layout } = engine;
  const { table } = book;
  const point = layout.placeOf(table.values[head]);
  if (point) guards.count(point, table.values[head], -1);
  notePassed(engine, head);
  if (book.isOpen(head)) noteMissing(engine, head, 1);
  book.pass(head);
}

/** Learns from the outcomes at the head of the line, and with no `wait` gives up the asks that hold it up in vain. */
export function moveLine(engine: Engine, now: number | undefined): void {
  const { book, basics } = engine;
  let patience: number | undefined;
  for (let head = book.head; head >= 0; head = book.head) {
    const isOpen = book.isOpen(head);
    if (isOpen && (basics.rules.wait || book.ageAt(head) <= (patience ??= book.patienceAt(head)))) return;
    pass(engine, head);
    if (!isOpen) release(engine, head, now);
  }
}
