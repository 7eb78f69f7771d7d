import { numberField, withRule, type Point, type Prediction, type Random } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import type { Choice, Outcome, Policy } from '../live/policy.js';
import { ArmSet, MAX_ARMS } from './arm-set.js';
import { asChance, emptyRange, widen, type RewardRange } from './reward-range.js';
import { Tallies, type TalliesState } from './tallies.js';

/** The options of {@link exp3S}. K is the number of arms, and T the horizon. */
export interface Exp3SOptions {
  /** γ in (0, 1], the chance of a uniform arm, which is also the rate of learning. Default √(K · ln KT / T), or 1. */
  readonly explorationRate?: number;
  /** α in [0, 1]: at each step, e · α of the weight is spread evenly. Default 1/T. */
  readonly sharing?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

interface Exp3State {
  /** They sum to 1. */
  weights: Float64Array;
  range: RewardRange;
  tallies: TalliesState;
}

/** pᵢ = (1 − γ) wᵢ / W + γ/K, and then wᵢ ← wᵢ · exp(γ x̂ᵢ / K) + e α W / K, with x̂ = reward / p at the arm played. */
class Exp3S implements Policy<Exp3State> {
  private weights: Float64Array;
  private range: RewardRange = emptyRange();
  /** For `predict` alone. */
  private readonly tallies: Tallies;

  constructor(
    private readonly arms: ArmSet,
    private readonly explorationRate: number,
    private readonly sharing: number,
    private readonly random: Random,
  ) {
    this.weights = new Float64Array(arms.points.length).fill(1 / arms.points.length);
    this.tallies = new Tallies(arms);
  }

  private chanceOf(arm: number): number {
    return (1 - this.explorationRate) * this.weights[arm] + this.explorationRate / this.weights.length;
  }

  choose(): Choice {
    let [arm, left] = [0, this.random()];
    while (arm < this.weights.length - 1 && (left -= this.chanceOf(arm)) >= 0) arm++;
    return { action: this.arms.points[arm], exploring: false };
  }

  learn({ action, reward }: Outcome): boolean {
    const { weights, range, explorationRate, sharing } = this;
    const arm = this.arms.indexOf(action);
    widen(range, reward);
    this.tallies.add(arm, reward);
    weights[arm] *= Math.exp((explorationRate * asChance(range, reward)) / this.chanceOf(arm) / weights.length);
    const total = weights.reduce((sum, weight) => sum + weight) + Math.E * sharing;
    for (let i = 0; i < weights.length; i++) weights[i] = (weights[i] + (Math.E * sharing) / weights.length) / total;
    return false;
  }

  forget(): void {
    this.weights.fill(1 / this.weights.length);
    this.tallies.clear();
  }

  best(): Point {
    return this.arms.argmax((arm) => this.weights[arm]);
  }

  predict(point: Point): Prediction {
    return this.tallies.predict(point);
  }

  save(): Exp3State {
    return { weights: this.weights, range: this.range, tallies: this.tallies.state };
  }

  load({ weights, range, tallies }: Exp3State): void {
    [this.weights, this.range, this.tallies.state] = [weights, range, tallies];
  }
}

export const EXP3_S: AgentEntry = defineAgent({
  id: 'exp3-s',
  description: 'Exponential weights on independent arms, with a share spread evenly at each step.',
  sweep: { explorationRate: [0.02, 0.05, 0.1, 0.2, 0.35, 0.6], sharing: [0.000001, 0.00001, 0.0001, 0.001] },
  fields: {
    explorationRate: withRule(numberField('γ, the chance of a uniform arm', { above: 0, max: 1 }), '√(K·ln KT / T)'),
    sharing: withRule(numberField('α, the share of the weight spread at each step', { min: 0, max: 1 }), '1/T'),
    maxArms: MAX_ARMS,
  },
  policy(options, { space, random, horizon = USUAL_HORIZON }) {
    const arms = new ArmSet(space, options.maxArms);
    const { length } = arms.points;
    const { explorationRate = Math.min(Math.sqrt((length * Math.log(length * horizon)) / horizon), 1) } = options;
    return new Exp3S(arms, explorationRate, options.sharing ?? 1 / horizon, random);
  },
});

/** `exp3-s` (Auer and others): exponential weights that never let an arm's weight vanish, so they can follow a switch. */
export function exp3S(options?: Exp3SOptions): LiveAgent {
  return EXP3_S.create(options);
}
