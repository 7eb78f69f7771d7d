// What each ask adds to the comparison with the baseline: to the gain, and to the bound on the loss.
import { DAY } from '#core';
import type { Engine } from './engine.js';
import { newBudget, noteReward } from './safety/budget.js';
import { KEPT, canJudge, capped, isFamiliar, straysAmong, type Entry } from './safety/strays.js';
import { enter } from './safety/tally.js';
import { groupOf, noteEntry, oddsOf, periodOf } from './safety/trial.js';

const dayOf = (time: number): number => (Number.isNaN(time) ? -Infinity : Math.floor(time / DAY));

export const isCompared = ({ basics, book: { table } }: Engine, at: number): boolean =>
  basics.rules.baseline !== undefined && table.sourceAt(at) !== 'pin' && table.number[at] >= basics.comparedFrom;

/** Undefined for an ask that nothing is compared with, as when none was held out. */
function placeOf(engine: Engine, at: number): Pick<Entry, 'isHeldOut' | 'weight' | 'day'> | undefined {
  const { table } = engine.book;
  if (!isCompared(engine, at) || !(table.share[at] > 0)) return undefined;
  const isHeldOut = table.sourceAt(at) === 'holdout';
  return { isHeldOut, weight: isHeldOut ? oddsOf(table.share[at]) : 1, day: dayOf(table.time[at]) };
}

/** An ask has left the line with no value, or with −1 has got one after all. */
export function noteMissing(engine: Engine, at: number, times: 1 | -1): void {
  const place = placeOf(engine, at);
  if (!place) return;
  enter(groupOf(periodOf(engine.basics.trial, place.day), place.isHeldOut).missing, 0, place.weight, times);
}

export function notePassed(engine: Engine, at: number): void {
  const { basics, book } = engine;
  if (isCompared(engine, at) && book.table.sourceAt(at) === 'learner') basics.budget.out--;
  const place = placeOf(engine, at);
  if (!place) return;
  const [period, odds] = [periodOf(basics.trial, place.day), oddsOf(book.table.share[at])];
  if (!place.isHeldOut) period.odds += odds;
  period.heaviest = Math.max(period.heaviest, odds);
}

/** @param silence - For a value that came after its window. */
export function noteOutcome(engine: Engine, at: number, value: number, silence?: number): void {
  if (!isCompared(engine, at)) return;
  const { basics, book, layout, traffic } = engine;
  const { extremes } = basics.trial;
  const [values, isTry, place] = [book.table.values[at], book.table.sourceAt(at) === 'learner', placeOf(engine, at)];
  for (const other of extremes.entries) if (!isFamiliar(other) && layout.areNear(other.values, values)) other.peers++;
  const peers = isTry ? Math.min(traffic.asksOf(values) - 1, KEPT) : KEPT;
  const entry = {
    isHeldOut: false,
    weight: 0,
    day: -Infinity,
    ...place,
    value,
    values,
    silence,
    peers,
    serial: extremes.seen,
  };
  const couldJudge = canJudge(extremes);
  noteEntry(basics.trial, entry);
  // A stray among the first values has gone into the budget whole.
  if (!couldJudge && straysAmong(extremes).length > 0)
    basics.budget = { ...newBudget(), asked: basics.budget.out, out: basics.budget.out };
  if (silence !== undefined) return;
  const [reward, usual] = [value, capped(extremes, value)].map((one) => engine.rewardOf(one));
  noteReward(basics.budget, isTry, isFamiliar(entry) ? usual : Math.min(reward, usual));
}

/** A late value whose ask is too old to be remembered may belong to either group. */
export function noteUnplaced({ basics }: Engine, value: number, silence: number, time: number): void {
  const { trial, rules } = basics;
  if (!rules.baseline?.share) return;
  const weight = Math.max(oddsOf(rules.baseline.share), 1);
  periodOf(trial, dayOf(time)).unplaced += weight * Math.abs(capped(trial.extremes, value) - silence);
}
