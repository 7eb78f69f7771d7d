// What a tuner reports of itself.
import type { Context } from '#core';
import type { Gain } from './safety/gain.js';
import type { Chosen, Declaration } from './settings/declaration.js';

/** Bounds on each setting's mean of a metric. */
export interface GuardBounds {
  /** The greatest mean. */
  readonly max?: number;
  /** The least mean. */
  readonly min?: number;
}

/** The settings that are believed best now. */
export interface Best<Settings extends Declaration> {
  /** A value for each setting. */
  readonly settings: Chosen<Settings>;
  /** The mean value expected of them. */
  readonly mean: number;
  /** The lower end of that mean's 95% interval. It is infinite while there is too little to go on. */
  readonly low: number;
  /** Its upper end. */
  readonly high: number;
}

/** A change that was found. */
export interface FoundChange {
  /** The number of values so far when it was found. */
  readonly told: number;
  /** When it was found, in milliseconds since 1970. A tuner with no store knows it only if it was told. */
  readonly time?: number;
}

/** What has been found of one field of the context, of the hour or of the weekday. */
export interface FieldStatus<Settings extends Declaration> {
  /** The field's name. For the kind `time` it is `hour` or `weekday`, in UTC. */
  readonly name: string;
  /** As it was declared, or `time`. */
  readonly kind: 'number' | 'category' | 'time';
  /** `choice` if it moves the gaps between settings, `level` if it is only known to move all values together, or else `unproven`. */
  readonly matters: 'choice' | 'level' | 'unproven';
  /** If it is likely to matter: its 12 commonest values, or five quantiles, each with the best settings for such visitors. */
  readonly values: { readonly value: Context[string]; readonly best: Best<Settings> }[];
}

/** The baseline, and its holdout so far. */
export interface BaselineStatus<Settings extends Declaration> {
  /** A value for each setting. */
  readonly settings: Chosen<Settings>;
  /** The share of asks that are held out. */
  readonly share: number;
  /** The bound on the loss, if there is one. */
  readonly maxLoss: number | undefined;
  /** The holdout's values that the gain rests on. */
  readonly told: number;
  /** Their mean. */
  readonly mean: number | undefined;
}

/** One bound on one metric. */
export interface GuardStatus<Settings extends Declaration> extends GuardBounds {
  /** The metric's name. */
  readonly name: string;
  /** Its measurements so far. */
  readonly measured: number;
  /** Their mean. */
  readonly mean: number | undefined;
  /** Whether what is served now breaks the bound, beyond chance. */
  readonly isExceeded: boolean;
  /** Up to 20 settings that are known to break the bound, each with its own mean. */
  readonly broken: { readonly settings: Chosen<Settings>; readonly mean: number }[];
}

/** One choice of settings: what is expected of it, and how much it is served. */
export interface ChoiceStatus<Settings extends Declaration> extends Best<Settings> {
  /** Its share of about the last 500 asks. */
  readonly share: number;
  /** Its asks. Among more than 512 choices, the count of one that is rarely served may start again. */
  readonly asked: number;
  /** The time of its last ask, or that ask's number where asks have no times. Null if none is known. */
  readonly lastAsked: number | null;
  /** Why it is avoided, where a guard or failures bar it. */
  readonly barred?: string;
}

/** Something that an operator should look at now. */
export interface TunerWarning {
  /** Its kind. Only a server gives `fallback`. */
  readonly code:
    | 'fallback'
    | 'guard'
    | 'failing'
    | 'pin-outside'
    | 'pinned'
    | 'budget'
    | 'late'
    | 'missing'
    | 'capped'
    | 'silent'
    | 'expired'
    | 'held';
  /** What is wrong, and what to do. */
  readonly message: string;
}

/** A tuner's state, for a dashboard. */
export interface TunerStatus<Settings extends Declaration> {
  /** The goal. */
  readonly goal: 'minimize' | 'maximize';
  /** A pin first, and then the most urgent. */
  readonly warnings: TunerWarning[];
  /** Asks so far. */
  readonly asked: number;
  /** Values so far, from `tell`, from `add` and from silence. */
  readonly told: number;
  /** Those from `add`. */
  readonly added: number;
  /** Those from asks that heard nothing within `wait`. */
  readonly timedOut: number;
  /** Values that came after their window, and were ignored. */
  readonly late: number;
  /** Values so far from all others that the gain and the bound on the loss count them as the nearest ordinary one. */
  readonly capped: number;
  /** Asks that failed. */
  readonly failed: number;
  /** Asks that await their value. */
  readonly open: number;
  /** Outcomes that are not yet learned from, since earlier asks are still open. */
  readonly held: number;
  /** Asks that were dropped with no value, to make room. */
  readonly expired: number;
  /** Changes found. */
  readonly changes: number;
  /** The last 100 of them, the oldest first. */
  readonly recentChanges: FoundChange[];
  /** Undefined before any value. */
  readonly best: Best<Settings> | undefined;
  /** Up to 50: the best first, then by their means, and those that are barred last. */
  readonly choices: ChoiceStatus<Settings>[];
  /** Each declared field, and the hour and the weekday if they move the choice. Absent if there are none. */
  readonly fields?: FieldStatus<Settings>[];
  /** Absent if there is none. */
  readonly baseline?: BaselineStatus<Settings>;
  /** That of `gain()`. Absent with no baseline. */
  readonly gain?: Gain;
  /** The same over the seven days up to the last ask. Absent also where asks have no times. */
  readonly recentGain?: Gain & { readonly since: number };
  /** Absent if there are none. */
  readonly guards?: GuardStatus<Settings>[];
  /** The settings that everyone gets. Absent unless there is a pin. */
  readonly pin?: Chosen<Settings>;
}
