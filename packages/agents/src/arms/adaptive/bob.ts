import { integerField, withDefault, withRule, type Point, type Prediction, type Random } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../../live/define-agent.js';
import type { LiveAgent } from '../../live/live-agent.js';
import type { Choice, OpenActions, Outcome, Policy } from '../../live/policy.js';
import { ArmSet, MAX_ARMS } from '../arm-set.js';
import { CONFIDENCE, lastSteps } from '../forgetful.js';
import { asChance, emptyRange, widen, type RewardRange } from '../reward-range.js';
import { TalliedUcb } from '../tallied-ucb.js';

/** The options of {@link bob}. K is the number of arms, and T the horizon. */
export interface BobOptions {
  /** H, the steps in a block: at most 1,000,000. Default √(K · T). */
  readonly block?: number;
  /** ξ ≥ 0 in the bonus √(ξ · ln n / count). Default 0.6. */
  readonly confidence?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

type Windowed = TalliedUcb<ReturnType<typeof lastSteps>['state']>;

interface BobState {
  /** Exp3's, one for each window. They sum to 1. */
  weights: number[];
  chosen: number;
  steps: number;
  earned: number;
  range: RewardRange;
}

class Bob implements Policy<[BobState, ReturnType<Windowed['save']>]> {
  /** H, H/2, H/4 and so on, while a window can hold each arm. */
  private readonly windows: number[];
  private readonly rate: number;
  private state: BobState;
  private ucb: Windowed;

  constructor(
    private readonly arms: ArmSet,
    private readonly options: { block: number; confidence: number; horizon: number },
    private readonly random: Random,
  ) {
    const { block, horizon } = options;
    const length = Math.max(Math.floor(Math.log2(block / arms.points.length)), 0) + 1;
    this.windows = Array.from({ length }, (_, i) => Math.ceil(block / 2 ** i));
    this.rate = Math.min(Math.sqrt((length * Math.log(length)) / ((Math.E - 1) * Math.ceil(horizon / block))), 1);
    this.state = { weights: this.windows.map(() => 1 / length), chosen: 0, steps: 0, earned: 0, range: emptyRange() };
    this.ucb = this.windowed();
  }

  private chanceOf(window: number): number {
    return (1 - this.rate) * this.state.weights[window] + this.rate / this.windows.length;
  }

  private windowed(): Windowed {
    return new TalliedUcb(this.arms, this.options.confidence, lastSteps(this.windows[this.state.chosen]));
  }

  private nextBlock(): Windowed {
    let [chosen, left] = [0, this.random()];
    while (chosen < this.windows.length - 1 && (left -= this.chanceOf(chosen)) >= 0) chosen++;
    this.state = { ...this.state, chosen, steps: 0, earned: 0 };
    return this.windowed();
  }

  choose(open: OpenActions): Choice {
    return this.ucb.choose(open);
  }

  learn(outcome: Outcome): boolean {
    const { state } = this;
    const { block, horizon } = this.options;
    this.ucb.learn(outcome);
    widen(state.range, outcome.reward);
    state.earned += asChance(state.range, outcome.reward);
    if (++state.steps < block) return false;
    // The block's total is brought into [0, 1] with room for noise of size 1/2.
    const gain =
      1 / 2 + state.earned / (2 * block + 2 * Math.sqrt(block * Math.log(Math.max(horizon / Math.sqrt(block), 1))));
    state.weights[state.chosen] *= Math.exp((this.rate * gain) / (this.windows.length * this.chanceOf(state.chosen)));
    const total = state.weights.reduce((sum, weight) => sum + weight);
    state.weights = state.weights.map((weight) => weight / total);
    this.ucb = this.nextBlock();
    return false;
  }

  forget(): void {
    this.ucb.forget();
  }

  best(): Point {
    return this.ucb.best();
  }

  predict(point: Point): Prediction {
    return this.ucb.predict(point);
  }

  save(): [BobState, ReturnType<Windowed['save']>] {
    return [this.state, this.ucb.save()];
  }

  load([state, ucb]: [BobState, ReturnType<Windowed['save']>]): void {
    this.state = state;
    (this.ucb = this.windowed()).load(ucb);
  }
}

export const BOB: AgentEntry = defineAgent({
  id: 'bob',
  description: 'Exp3 chooses the window of a sliding-window UCB, block by block.',
  sweep: { block: [100, 300, 1000, 3000], confidence: [0.001, 0.01, 0.1, 0.6] },
  fields: {
    block: withRule(integerField('H, the steps in a block', 1, 1_000_000), '√(K·T)'),
    confidence: withDefault(CONFIDENCE, 0.6),
    maxArms: MAX_ARMS,
  },
  policy(options, { space, random, horizon = USUAL_HORIZON }) {
    const arms = new ArmSet(space, options.maxArms);
    const { block = Math.min(Math.ceil(Math.sqrt(arms.points.length * horizon)), 1_000_000) } = options;
    return new Bob(arms, { ...options, block, horizon }, random);
  },
});

/** `bob`, bandit over bandit (Cheung, Simchi-Levi, Zhu): Exp3 chooses the window of `sw-ucb` for each block of steps. */
export function bob(options?: BobOptions): LiveAgent {
  return BOB.create(options);
}
