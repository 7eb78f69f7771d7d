import type { Point, Prediction, Prior, Random, Space } from '#core';

/** An action, and whether it was played to look around and not to earn. */
export interface Choice {
  readonly action: Point;
  readonly exploring: boolean;
}

export interface Outcome extends Choice {
  readonly reward: number;
  /** Whether the policy had proposed the action. Default true. */
  readonly asked?: boolean;
}

export interface Setting {
  readonly space: Space;
  readonly horizon?: number;
  readonly prior?: Prior;
  readonly random: Random;
}

/** A decision rule. It trusts its input: the agent around it checks that, and matches rewards to actions. */
export interface Policy<State = unknown> {
  /** @param pending - Recent choices whose rewards have not come. */
  choose(pending: readonly Choice[]): Choice;
  /** Returns true if it has just detected a change. */
  learn(outcome: Outcome): boolean;
  /** Drops what it knows of the present reward function. */
  forget(): void;
  best(): Point;
  predict(point: Point): Prediction;
  save(): State;
  load(state: State): void;
}

/** The belief of a policy that has nothing to go on. */
export const IGNORANT: Prediction = Object.freeze({ mean: 0, variance: Infinity });

export const actionsOf = (choices: readonly Choice[]): Point[] => choices.map(({ action }) => action);
