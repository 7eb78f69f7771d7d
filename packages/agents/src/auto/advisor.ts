// All that an owner of `auto`, such as the tuner, may know of it.
import type { Context, Point, Prediction, Situation } from '#core';
import type { Choice, OpenActions, Outcome, Policy, Setting } from '../live/policy.js';

/** A choice, and the chance with which it is drawn. */
export type Chance = Choice & { readonly probability: number };

/** Different points, whose chances sum to 1. */
export type Distribution = readonly Chance[];

/** The chances of the next action. Nothing is played until it is drawn. */
export type Lottery = Readonly<{ distribution: Distribution; draw(): Chance }>;

/** Points that the owner knows to be unfit. */
export interface Restraint {
  /** False if it has nothing to say of any point. */
  readonly isActive: boolean;
  /** Whether a point must not be played now. */
  bars(point: Point): boolean;
  /** Whether it must not be called the best. */
  doubts(point: Point): boolean;
}

/** What is believed in one situation, in the rewards' own units. */
export interface Estimates {
  /** @param triedOnly - Whether it must be a point that has had a reward. */
  best(triedOnly?: boolean): Point;
  predict(point: Point): Prediction;
}

/** What is known of one field, the hour or the weekday. */
export interface Relevance {
  readonly name: string;
  readonly kind: 'number' | 'category' | 'time';
  readonly matters: 'choice' | 'level' | 'unproven';
  /** Whether it more likely moves the choice than not. */
  readonly isLikely: boolean;
  /** Some of its values, each as a situation. Empty unless it is likely to matter. */
  readonly values: readonly { readonly value: Context[string]; readonly situation: Situation }[];
}

/** Data that only `auto` can read, in any release's format. An owner stores it as it is. */
export type Sealed = object;

/** Where a point lies in a new space. Undefined if it has no place there. */
export type Move = (point: Point) => Point | undefined;

/** What was learned of points that lost their place, and where those would lie now. */
export type Retired = Readonly<{ record: Sealed; move: Move }>;

/** `left` has what found no place, for each retired record and then for the advisor itself. */
export type Moved = Readonly<{ advisor: Advisor; left: (Sealed | undefined)[] }>;

export interface Advisor extends Policy<Sealed> {
  restraint: Restraint | undefined;
  /** The rewards that its beliefs rest on. */
  readonly rewards: number;
  readonly hasModel: boolean;
  readonly relevance: Relevance[];
  choose(open: OpenActions, situation?: Situation): Chance;
  lottery(open: OpenActions, situation?: Situation): Lottery;
  /** An action has ended with nothing to learn from. */
  settle(outcome: Omit<Outcome, 'reward'>): void;
  fail(point: Point): void;
  /** @param isPartial - Whether a field that is left out stands for any value, even if it is often missing. */
  estimatesIn(situation?: Situation, isPartial?: boolean): Estimates;
  /** Its successor in another space with the same axes. */
  movedTo(setting: Setting, move: Move, retired: readonly Retired[]): Moved;
}
