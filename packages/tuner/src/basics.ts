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

/** What snapshots have from version 3 on. */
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
  hasNews: false,
});
