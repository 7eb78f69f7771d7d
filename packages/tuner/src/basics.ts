import type { Sealed } from '#agents';
import type { ContextFields } from '#core';
import { newBudget, type Budget } from './safety/budget.js';
import type { Rules } from './safety/rules.js';
import { newTrial, type Trial } from './safety/trial.js';
import type { Entries, Value } from './settings/declaration.js';
import type { Timeline } from './timeline.js';

export type Goal = 'minimize' | 'maximize';

/** What a tuner keeps beside its policy, its asks and its guards, as plain data. */
export interface Basics extends Safety {
  readonly goal: Goal;
  readonly fields?: ContextFields;
  /** Begins each id, so that another tuner's ids are not taken for its own. */
  readonly tag: string;
  /** Whether it has ever had a rule for forbidden settings. */
  restricted: boolean;
  added: number;
  failed: number;
  readonly timeline: Timeline;
  /** What updates have left without a place, each with the settings that its points are in. */
  retired?: (Sealed & { readonly entries: Entries })[];
}

/** The time that is believed, and that of the last ask. */
export interface Clock {
  believed?: number;
  lastAsk?: number;
}

export interface LateValues {
  count: number;
  /** Fading counts of the values that came after their window, and of those within it. */
  recent: number;
  recentInTime: number;
  /** How long after their asks the last late ones came, in milliseconds. */
  readonly ages: number[];
}

/** What snapshots of earlier versions may lack. */
interface Safety {
  rules: Rules;
  pin: readonly Value[] | null;
  trial: Trial;
  budget: Budget;
  /** The first ask that those two count. */
  comparedFrom: number;
  timedOut: number;
  /** Whether the last ask's time was read from the clock. If not, only the times that are given move a window. */
  readsClock: boolean;
  /** The share of failures among about the last 30 outcomes. */
  failing: number;
  readonly clock: Clock;
  readonly late: LateValues;
  /** Whether a change has been found that no receipt has told of. */
  hasNews: boolean;
}

export const newSafety = (rules: Rules = {}): Safety => ({
  rules,
  pin: null,
  trial: newTrial(),
  budget: newBudget(),
  comparedFrom: 1,
  timedOut: 0,
  readsClock: true,
  failing: 0,
  clock: {},
  late: { count: 0, recent: 0, recentInTime: 0, ages: [] },
  hasNews: false,
});
