import { betaDraw, numberField, withDefault, type Point, type Prediction, type Random } from '#core';
import { defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import type { Choice, Outcome, Policy } from '../live/policy.js';
import { ArmSet, MAX_ARMS } from './arm-set.js';
import { Tallies, type TalliesState } from './tallies.js';

/** The options of {@link thompson}. */
export interface ThompsonOptions {
  /** γ in (0, 1], the weight that old rewards keep at each step. Default 1. */
  readonly discount?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

export interface ThompsonState {
  tallies: TalliesState;
  /** Whether every reward so far was 0 or 1. */
  binary: boolean;
}

/** The rewards that the overall variance counts for in each arm's own, so that a run of zeros does not look certain. */
const SHRINKAGE = 10;

export class Thompson implements Policy<ThompsonState> {
  private readonly tallies: Tallies;
  private binary: boolean = true;

  constructor(
    private readonly arms: ArmSet,
    private readonly discount: number,
    private readonly random: Random,
  ) {
    this.tallies = new Tallies(arms);
  }

  /** From a uniform prior. */
  private drawChance(arm: number): number {
    const { counts, means } = this.tallies.state;
    return betaDraw(this.random, 1 + counts[arm] * means[arm], 1 + counts[arm] * (1 - means[arm]));
  }

  /** From a prior that is worth one reward at the overall mean. */
  private drawMean(arm: number, overall: Prediction): number {
    const { counts, means, squares } = this.tallies.state;
    if (counts[arm] === 0) return 1e300 * this.random();
    const noise = (squares[arm] + SHRINKAGE * overall.variance) / (counts[arm] + SHRINKAGE);
    const mean = means[arm] + (overall.mean - means[arm]) / (counts[arm] + 1);
    return mean + Math.sqrt(noise / (counts[arm] + 1)) * this.random.normal();
  }

  choose(): Choice {
    const overall = this.binary ? undefined : this.tallies.overall();
    return {
      action: this.arms.argmax((arm) => (overall ? this.drawMean(arm, overall) : this.drawChance(arm))),
      exploring: false,
    };
  }

  learn({ action, reward }: Outcome): boolean {
    this.binary &&= reward === 0 || reward === 1;
    this.tallies.discount(this.discount);
    this.tallies.add(this.arms.indexOf(action), reward);
    return false;
  }

  forget(): void {
    this.tallies.clear();
  }

  best(): Point {
    return this.tallies.best();
  }

  predict(point: Point): Prediction {
    return this.tallies.predict(point);
  }

  save(): ThompsonState {
    return { tallies: this.tallies.state, binary: this.binary };
  }

  load({ tallies, binary }: ThompsonState): void {
    [this.tallies.state, this.binary] = [tallies, binary];
  }
}

export const THOMPSON: AgentEntry = defineAgent({
  id: 'thompson',
  description: 'Thompson sampling on independent arms: Beta posteriors for 0/1 rewards, and normal ones otherwise.',
  sweep: { discount: [0.95, 0.99, 0.997, 0.999, 0.9997, 0.9999, 1] },
  fields: {
    discount: withDefault(numberField('γ, the weight kept at each step', { above: 0, max: 1 }), 1),
    maxArms: MAX_ARMS,
  },
  policy: ({ discount, maxArms }, { space, random }) => new Thompson(new ArmSet(space, maxArms), discount, random),
});

/** `thompson`: plays the arm whose draw from its posterior is highest. With a discount, it follows changes. */
export function thompson(options?: ThompsonOptions): LiveAgent {
  return THOMPSON.create(options);
}
