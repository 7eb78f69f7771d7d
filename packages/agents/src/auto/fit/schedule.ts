// When to refit. Every refit makes room in the history and in the basis, and some also fit the parameters anew.
import { OUTLYING, hasRecurrence } from '../model/surprises.js';
import { YOUNG, type Tracker } from '../model/tracker.js';

export interface FitSchedule {
  /** The rewards when the parameters were last fitted, and what that cost. */
  fittedAt: number;
  cost: number;
  /** The rounds up to the last refit, and those of them that the parameters were not fitted to. */
  rounds: number;
  unfitted: number;
  /** The rounds since the last refit, and the number of them at which the parameters are due. */
  fresh: number;
  due: number;
}

/** The parameters are due when the age has grown by this share, and at every reward up to this age. */
const GROWTH = { share: 0.35, fromAge: 12 };
/** A refit comes after this many rounds, or sooner if the basis is full. */
export const LONGEST_WAIT = { usual: 200, fullBasis: 80 };
/** It fits the parameters if they have missed this share of the rounds, or this many. */
const STALE = { share: 0.3, rounds: 1000 };
/** Each of the first few functions teaches much, so the parameters are due this many rounds after it has come. */
const AFTER_CHANGE = { rounds: 12, functions: 8 };

export const newSchedule = (rewards: number): FitSchedule => ({
  fittedAt: rewards,
  cost: 0,
  rounds: 0,
  unfitted: 0,
  fresh: 0,
  due: 0,
});

export function hastenAfterChange(schedule: FitSchedule, { leader }: Tracker): void {
  if (leader.segments.length < AFTER_CHANGE.functions)
    schedule.due = Math.min(schedule.due, schedule.fresh + AFTER_CHANGE.rounds);
}

/** @param surprise - That of the last reward. */
export function areParametersDue(
  { fresh, due, fittedAt }: FitSchedule,
  { age, leader }: Tracker,
  rewards: number,
  surprise: number,
): boolean {
  if (fresh >= due || rewards - fittedAt >= (age < GROWTH.fromAge ? 1 : (GROWTH.share / (1 + GROWTH.share)) * age))
    return true;
  if (Math.abs(surprise) < OUTLYING || fresh < Math.min(age / 16, AFTER_CHANGE.rounds)) return false;
  return age < YOUNG || hasRecurrence(leader.surprises);
}

export function needsRoom({ fresh }: FitSchedule, { model }: Tracker): boolean {
  return fresh >= (model.basis.rank >= model.mostPivots ? LONGEST_WAIT.fullBasis : LONGEST_WAIT.usual);
}

/** Notes that a refit begins, and returns whether it is to fit the parameters. */
export function beginRefit(schedule: FitSchedule, rewards: number, areDue: boolean): boolean {
  const { fresh } = schedule;
  schedule.rounds += fresh;
  schedule.unfitted += fresh;
  schedule.due -= fresh;
  schedule.fresh = 0;
  const fits = areDue || schedule.unfitted >= Math.min(STALE.share * schedule.rounds, STALE.rounds);
  if (fits) Object.assign(schedule, { fittedAt: rewards, unfitted: 0, due: Infinity });
  return fits;
}
