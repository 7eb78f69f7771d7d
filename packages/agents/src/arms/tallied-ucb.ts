import type { Point, Prediction } from '#core';
import type { Choice, OpenActions, Outcome, Policy } from '../live/policy.js';
import type { ArmSet } from './arm-set.js';
import { emptyRange, spanOf, widen, type RewardRange } from './reward-range.js';
import { Tallies, type TalliesState } from './tallies.js';

/** A rule by which rewards leave the tallies. */
export interface Forgetting<State> {
  /** Hears of a reward that has just been tallied, and of the rewards' span. Returns true on a change. */
  hear(arm: number, reward: number, tallies: Tallies, span: number): boolean;
  clear(): void;
  state: State;
}

export interface TalliedState<State> {
  tallies: TalliesState;
  range: RewardRange;
  memory: State;
}

/** Plays the maximiser of mean + span · √(ξ · ln n / count), over the n rewards that a rule has not forgotten. */
export class TalliedUcb<State> implements Policy<TalliedState<State>> {
  private readonly tallies: Tallies;
  private range: RewardRange = emptyRange();

  /** @param explore - Gives a uniform arm in place of the index, where there is forced exploration. */
  constructor(
    private readonly arms: ArmSet,
    private readonly confidence: number,
    private readonly memory: Forgetting<State>,
    private readonly explore?: () => Point | undefined,
  ) {
    this.tallies = new Tallies(arms);
  }

  choose(open: OpenActions): Choice {
    const forced = this.explore?.();
    if (forced) return { action: forced, exploring: true };
    const width = spanOf(this.range) * Math.sqrt(this.confidence);
    return { action: this.arms.mostHopeful(this.tallies.state, width, open.recent()), exploring: false };
  }

  learn({ action, reward }: Outcome): boolean {
    const arm = this.arms.indexOf(action);
    widen(this.range, reward);
    this.tallies.add(arm, reward);
    return this.memory.hear(arm, reward, this.tallies, spanOf(this.range));
  }

  forget(): void {
    this.tallies.clear();
    this.memory.clear();
  }

  best(): Point {
    return this.tallies.best();
  }

  predict(point: Point): Prediction {
    return this.tallies.predict(point);
  }

  save(): TalliedState<State> {
    return { tallies: this.tallies.state, range: this.range, memory: this.memory.state };
  }

  load({ tallies, range, memory }: TalliedState<State>): void {
    [this.tallies.state, this.range, this.memory.state] = [tallies, range, memory];
  }
}
