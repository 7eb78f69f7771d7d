// The record of the tuned asks and of the holdout, day by day. A held-out ask stands for (1 − share) ÷ share tuned ones,
// by the share that held when it was made, so both groups describe the same times.
import type { Moments } from '#core';
import { countedAs, sift, type Entry, type Extremes } from './strays.js';
import { emptyTally, enter, summed, type Tally } from './tally.js';

export interface Group {
  readonly known: Tally;
  /** The asks that failed, or that were given up with no value. Only their weights count. */
  readonly missing: Tally;
  /** What late values would change in `known`. */
  readonly late: Tally;
}

export interface Period {
  /** In days since 1970. Asks with no time have −∞. */
  readonly day: number;
  readonly tuned: Group;
  readonly holdout: Group;
  /** Over the tuned asks, the sum of the weights that they would have had in the holdout. */
  odds: number;
  /** The greatest of those. */
  heaviest: number;
  /** How far late values of forgotten asks could move the tuned sum against the holdout's. */
  unplaced: number;
}

export interface Trial {
  /** The tallies measure from here, which keeps their powers small. Null until a value is known to be ordinary. */
  origin: number | null;
  readonly periods: Period[];
  readonly extremes: Extremes;
}

/** Before version 5. */
export interface UnweightedTrial {
  readonly tuned: Moments;
  readonly holdout: Moments;
}

/** Older days are joined to those with no time. */
const MOST_DAYS = 750;

export const oddsOf = (share: number): number => (1 - share) / share;

export const newTrial = (): Trial => ({ origin: null, periods: [], extremes: { entries: [], seen: 0 } });

function joinedGroup(groups: readonly Group[]): Group {
  const [known, missing, late] = (['known', 'missing', 'late'] as const).map((kind) =>
    summed(...groups.map((group) => group[kind])),
  );
  return { known, missing, late };
}

export function joined(periods: readonly Period[], day: number = -Infinity): Period {
  return {
    day,
    tuned: joinedGroup(periods.map(({ tuned }) => tuned)),
    holdout: joinedGroup(periods.map(({ holdout }) => holdout)),
    odds: periods.reduce((sum, { odds }) => sum + odds, 0),
    heaviest: Math.max(0, ...periods.map(({ heaviest }) => heaviest)),
    unplaced: periods.reduce((sum, { unplaced }) => sum + unplaced, 0),
  };
}

export function periodOf({ periods }: Trial, day: number): Period {
  const at = periods.findLastIndex((period) => period.day <= day);
  if (periods[at]?.day === day || (at === 0 && periods.length === MOST_DAYS)) return periods[at];
  const period = joined([], day);
  periods.splice(at + 1, 0, period);
  if (periods.length > MOST_DAYS) periods.splice(0, 2, joined(periods.slice(0, 2)));
  return periods.includes(period) ? period : periods[0];
}

export const groupOf = (period: Period, isHeldOut: boolean): Group => (isHeldOut ? period.holdout : period.tuned);

function post(period: Period, { isHeldOut, weight, silence }: Entry, value: number, origin: number): void {
  const { known, late } = groupOf(period, isHeldOut);
  enter(silence === undefined ? known : late, value - origin, weight);
  if (silence !== undefined) enter(late, silence - origin, weight, -1);
}

export function noteEntry(trial: Trial, entry: Entry): void {
  const ordinary = sift(trial.extremes, entry);
  // An entry with no weight only helps to judge the others.
  if (ordinary?.weight)
    post(periodOf(trial, ordinary.day), ordinary, ordinary.value, (trial.origin ??= ordinary.value));
}

/** All from some day on, with the extremes as they are judged now. */
export function totalOf(trial: Trial, firstDay: number = -Infinity): { total: Period; origin: number } {
  const { extremes, periods } = trial;
  const { entries } = extremes;
  const origin = trial.origin ?? entries[entries.length >> 1]?.value ?? 0;
  const total = joined(periods.filter(({ day }) => day >= firstDay));
  for (const entry of entries)
    if (entry.weight > 0 && entry.day >= firstDay) post(total, entry, countedAs(extremes, entry), origin);
  return { total, origin };
}

function tallyOf({ count, mean, squares, cubes = 0 }: Moments, origin: number, weight: number): Tally {
  const x = mean - origin;
  const powers = [count, count * x, squares + count * x ** 2, cubes + 3 * x * squares + count * x ** 3];
  return { count, weight: weight * count, sum: weight * count * x, powers: powers.map((power) => weight ** 2 * power) };
}

/** The shares and the days were not kept, so all asks are taken to have had the shares that they came in. */
export function trialFrom({ tuned, holdout }: UnweightedTrial): Trial {
  if (tuned.count === 0 || holdout.count === 0) return newTrial();
  const [origin, odds] = [tuned.mean, tuned.count / holdout.count];
  const groupWith = (known: Tally): Group => ({ known, missing: emptyTally(), late: emptyTally() });
  const period = {
    ...joined([]),
    tuned: groupWith(tallyOf(tuned, origin, 1)),
    holdout: groupWith(tallyOf(holdout, origin, odds)),
    odds: odds * tuned.count,
    heaviest: odds,
  };
  return { ...newTrial(), origin, periods: [period] };
}
