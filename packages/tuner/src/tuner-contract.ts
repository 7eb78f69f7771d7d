import type { Observable } from 'rxjs';
import type { Context, ContextFields, Seed } from '#core';
import type { Gain } from './safety/gain.js';
import type { Chosen, Declaration } from './settings/declaration.js';
import type { Best, GuardBounds, TunerStatus } from './status-contract.js';

/** A rule for forbidden combinations. It must always give the same answer for the same settings. */
export interface Restriction<Settings extends Declaration> {
  /** False for settings that must never be asked for. Default: all are allowed. */
  readonly allowed?: (settings: NoInfer<Chosen<Settings>>) => boolean;
}

/** What silence is worth. */
export interface Wait {
  /** The milliseconds from an ask within which its first `tell` counts. */
  readonly ms: number;
  /** The value of an ask that hears nothing in that time. */
  readonly value: number;
}

/** The settings that are served today. The tuner starts from them, and is measured against them. */
export interface Baseline<Settings extends Declaration> {
  /** A value for each setting. */
  readonly settings: NoInfer<Chosen<Settings>>;
  /** The share of asks that are held out at random and get them, in [0, 1). Default 0.05. */
  readonly share?: number;
  /** With 95% probability, the mean so far is never worse than the baseline's by more than this share of it. Default: no bound. */
  readonly maxLoss?: number;
}

/** The options of {@link createTuner}. */
export interface TunerOptions<Settings extends Declaration> extends Restriction<Settings> {
  /** What can be set, by name. */
  readonly settings: Settings;
  /** What to do with the mean of the values. */
  readonly goal: 'minimize' | 'maximize';
  /** What is known of each visitor or job before its ask: up to 256 fields, by name and kind. The tuner finds those that matter. */
  readonly context?: ContextFields;
  /** Turns silence into a value. Default: an ask stays open until it is told. */
  readonly wait?: Wait;
  /** Gives `gain()` its holdout, and can bound the loss. */
  readonly baseline?: Baseline<Settings>;
  /** Up to 32 metrics that `tell` reports, by name. A setting that breaks one is served only as much as it takes to know. */
  readonly guards?: Readonly<Record<string, GuardBounds>>;
  /**
   * The share of asks that are drawn uniformly, in [0, 1]. It keeps each choice's probability above a floor, so that a log
   * can judge other policies. Default 0.
   */
  readonly explore?: number;
  /** Makes the asks repeatable. Default: a random one. */
  readonly seed?: Seed;
}

/** The options of `add` and `best`. */
export interface SituationOptions {
  /** Values for the declared fields. One that is left out, null or undefined is missing. */
  readonly context?: Readonly<Record<string, Context[string] | null | undefined>>;
  /**
   * When the settings are used, as a `Date` or in milliseconds since 1970. With times, the tuner learns the
   * cycles of the day and the week, and knows a pause. Default: a tuner with a store or a `wait` reads the clock at `ask`, and any
   * other counts steps.
   */
  readonly time?: number | Date;
}

/** The options of `ask`. */
export interface AskOptions extends SituationOptions {
  /** A visitor or a job. It gets the same id and settings again for `wait.ms`, or without `wait` until it is told. */
  readonly unit?: string | number;
}

/** Names an ask, for a caller that did not keep its id. */
export interface AskUnit {
  /** The unit that it was made for. */
  readonly unit: string | number;
}

/** The options of `tell`. */
export interface TellOptions {
  /** When the value came. It is held against `wait`, and dates a change. The value itself belongs to the time of its ask. */
  readonly time?: number | Date;
  /** A measurement for some or all of the guards. */
  readonly metrics?: Readonly<Record<string, number | boolean | null | undefined>>;
}

/** The options of `gain`. */
export interface GainOptions {
  /** Only the asks from this time on, to the nearest midnight in UTC. Default: all. */
  readonly since?: number | Date;
}

/** Settings to try. */
export interface Ask<Settings extends Declaration> {
  /** Give it back with the value. */
  readonly id: string;
  /** A value for each setting. */
  readonly settings: Chosen<Settings>;
  /** The exact chance with which they were drawn. For a range with no step, it is the chance among that draw's candidates. */
  readonly probability: number;
  /** `baseline` is the random holdout alone. */
  readonly reason: 'tuned' | 'baseline' | 'pinned';
}

/** What came of a value or a failure. */
export interface Receipt {
  /** True if it has just shown that the world changed. */
  readonly changeDetected: boolean;
  /** Present if the id had been told, had failed, or was past its window or had expired, or if the unit has no open ask. The value does not count. */
  readonly ignored?: true;
}

/** Something worth a line in a log. */
export interface TunerEvent<Settings extends Declaration> {
  /** The world has changed, or other settings have become clearly the best. */
  readonly type: 'change' | 'improvement';
  /** The number of values so far. */
  readonly told: number;
  /** The best settings at that moment. */
  readonly best: Best<Settings>;
}

/** Some settings with others in their place. */
export type Updated<Settings extends Declaration, Changes> = {
  [Name in keyof Settings]: Name extends keyof Changes ? Extract<Changes[Name], Declaration[string]> : Settings[Name];
};

/** The argument of `update`. */
export interface Update<Settings extends Declaration, Changes> extends Restriction<Updated<Settings, Changes>> {
  /** New declarations for some or all of the settings. Those left out stay as they are, as `allowed` does. */
  readonly settings?: Changes;
  /** A new window, or null for none. */
  readonly wait?: Wait | null;
  /** A new baseline, or null for none. Other settings start the gain afresh. */
  readonly baseline?: Baseline<Updated<Settings, Changes>> | null;
  /** All of the guards, or null for none. */
  readonly guards?: Readonly<Record<string, GuardBounds>> | null;
  /** A new share of asks that are drawn uniformly. */
  readonly explore?: number;
}

/** Follows the best settings of a world that changes. A call that throws has changed nothing. */
export interface Tuner<Settings extends Declaration = Declaration> {
  /** Chooses settings to try. Two million asks may be open. */
  ask(options?: AskOptions): Ask<Settings>;
  /** Gives an ask its value: late, out of order or never. */
  tell(id: string | AskUnit, value: number, options?: TellOptions): Receipt;
  /** Says that an ask crashed or timed out. Settings that fail more than others do are avoided. */
  fail(id: string | AskUnit): Receipt;
  /** Gives a measurement that was not asked for. History goes in oldest first. */
  add(settings: Chosen<Settings>, value: number, options?: SituationOptions): Receipt;
  /** For one context and time, or else for the recent visitors together. Undefined before any value. */
  best(options?: SituationOptions): Best<Settings> | undefined;
  /** What tuning has gained over the baseline. It needs one. */
  gain(options?: GainOptions): Gain;
  /** Serves these settings to everyone, until `pin(null)`. Values are still learned from. */
  pin(settings: Chosen<Settings> | null): void;
  /** Adds or retires values, moves a range or changes a rule, and keeps what was learned. It returns the same tuner with new types. */
  update<const Changes extends Partial<Record<keyof Settings, Declaration[string]>> = object>(
    update: Update<Settings, Changes>,
  ): Tuner<Updated<Settings, Changes>>;
  /** The counts, the changes and the best settings. */
  status(): TunerStatus<Settings>;
  /** Its whole state, from which {@link restoreTuner} continues exactly. */
  snapshot(): TunerSnapshot;
  /** Changes and improvements, from the moment of subscribing. */
  readonly events: Observable<TunerEvent<Settings>>;
}

/** All of a tuner's state but `allowed`, as plain JSON data. */
export interface TunerSnapshot {
  /** Marks it as a tuner's snapshot. */
  readonly format: 'driftgym-tuner';
  /** The version of this format. */
  readonly formatVersion: number;
  /** The state, opaque. */
  readonly state: string;
  /** Detects damage. */
  readonly checksum: string;
}
