// Who gets which settings: a unit's own, the pin, the holdout, the baseline while the loss is near its bound, or the learner's.
import { withUnissued, type Choice } from '#agents';
import { samePoint } from '#core';
import type { AskRequest, Decision } from './asks/book.js';
import { FLAG, type AskSource } from './asks/table.js';
import { believe, timeAt, type CallTime } from './call-clock.js';
import type { Engine } from './engine.js';
import { idOf } from './ids.js';
import { drawMixed } from './mixture.js';
import type { Declaration } from './settings/declaration.js';
import { advance, makeRoom } from './settling.js';
import type { Ask } from './tuner-contract.js';

/** A checked call of `ask`, with what the clock read. */
export interface Serving extends AskRequest, CallTime {}

const REASONS: Record<AskSource, Ask<Declaration>['reason']> = {
  learner: 'tuned',
  control: 'tuned',
  holdout: 'baseline',
  pin: 'pinned',
};

/** The row that a unit comes back to, or −1. A pin overrules it, as does an update that has retired its settings. */
function returningRow({ book, basics, layout }: Engine, { unit, time, clock }: Serving): number {
  const at = book.rowOfUnit(unit);
  const { table } = book;
  if (at < 0 || table.flags[at] & FLAG.silent) return -1;
  const { wait } = basics.rules;
  if (wait && !(table.time[at] + wait.ms >= ((time ?? clock) as number))) return -1;
  const stands = basics.pin
    ? table.sourceAt(at) === 'pin' && samePoint(table.values[at], basics.pin)
    : layout.placeOf(table.values[at]);
  return stands ? at : -1;
}

/**
 * Draws an ask's settings. Only the policy and the random stream are moved.
 *
 * @param unissued - Decisions that are yet to be issued.
 */
export function decide(engine: Engine, serving: Serving, unissued: readonly Decision[] = []): Decision {
  const { book, basics, layout, policy } = engine;
  const returning = returningRow(engine, serving);
  if (returning >= 0) return { ...book.decisionAt(returning), isReturning: true };
  if (basics.pin) return { values: basics.pin, exploring: false, source: 'pin', probability: 1 };
  const { baseline, explore } = basics.rules;
  const choices = unissued.flatMap(({ values }): Choice[] | Choice => {
    const action = layout.placeOf(values);
    return action ? { action, exploring: false } : [];
  });
  const open = choices.length > 0 ? withUnissued(engine.open, choices) : engine.open;
  const situation = { time: serving.time ?? serving.clock, context: serving.context };
  if (baseline || explore) return drawMixed(engine, () => policy.lottery(open, situation), unissued);
  const { action, exploring, probability } = policy.choose(open, situation);
  return { values: layout.sharedAt(action), exploring, source: 'learner', probability };
}

export function askAt(engine: Engine, at: number): Ask<Declaration> {
  const { table } = engine.book;
  return {
    id: idOf(engine, table.number[at], table.values[at]),
    settings: engine.layout.named(table.values[at]),
    probability: table.probability[at],
    reason: REASONS[table.sourceAt(at)],
  };
}

/** Makes a decision an ask, unless another process has since served its unit. */
export function issue(engine: Engine, serving: Serving, decision: Decision): Ask<Declaration> {
  const { book, basics, layout, guards } = engine;
  basics.readsClock = serving.time === undefined;
  const [time, now] = [timeAt(engine, serving), believe(engine, serving, true)];
  advance(engine, now);
  const returning = returningRow(engine, serving);
  // Later asks keep their numbers, whichever state these steps are replayed on.
  if (returning >= 0 && !decision.isReturning) book.skipTo(book.counts.last + 1);
  if (returning >= 0) return askAt(engine, returning);
  makeRoom(engine, now);
  const values = layout.shared(decision.values);
  const point = layout.placeOf(values);
  if (point) guards.count(point, values, 1);
  if (basics.rules.baseline && decision.source !== 'pin') {
    basics.budget.asked++;
    basics.budget.out += Number(decision.source === 'learner');
  }
  engine.traffic.note(layout, values, time);
  const own = values === decision.values ? decision : { ...decision, values };
  return askAt(engine, book.issue(own, time, serving, basics.rules.baseline?.share ?? 0));
}
