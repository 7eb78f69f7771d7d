import { numberField, withDefault, type Point, type Prediction, type Random } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../../live/define-agent.js';
import type { LiveAgent } from '../../live/live-agent.js';
import type { Choice, OpenActions, Outcome, Policy } from '../../live/policy.js';
import { ArmSet, MAX_ARMS } from '../arm-set.js';
import { CONFIDENCE } from '../forgetful.js';
import { emptyRange, spanOf, widen, type RewardRange } from '../reward-range.js';
import { Tallies, type TalliesState } from '../tallies.js';

/** The options of {@link master}. */
export interface MasterOptions {
  /** ξ ≥ 0 in each copy's bonus √(ξ · ln n / count). Default 2, as in UCB1. */
  readonly confidence?: number;
  /** A factor in [0, 1] on the chance that a short copy starts. Default 1. */
  readonly restarts?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

interface MasterState {
  steps: number;
  /** The copies that are running, the longest first. The last one plays. */
  copies: { end: number; tallies: TalliesState }[];
  range: RewardRange;
}

/** At each multiple of 2ᵐ steps, a copy of that length starts with the chance ρ(2ⁿ) / ρ(2ᵐ), where ρ(t) = √(K/t) + K/t. */
class Master implements Policy<MasterState> {
  private readonly tallies: Tallies;
  private state: MasterState;

  constructor(
    private readonly arms: ArmSet,
    private readonly options: { confidence: number; restarts: number; depth: number },
    private readonly random: Random,
  ) {
    this.tallies = new Tallies(arms);
    this.state = { steps: 0, copies: [{ end: 2 ** options.depth, tallies: this.tallies.state }], range: emptyRange() };
  }

  private schedule(): void {
    const { state, options } = this;
    const rho = (length: number): number =>
      Math.sqrt(this.arms.points.length / length) + this.arms.points.length / length;
    const whole = 2 ** options.depth;
    while (state.copies.length > 0 && state.copies[state.copies.length - 1].end <= state.steps) state.copies.pop();
    let length = 1;
    while (length < whole && state.steps % (2 * length) === 0) length *= 2;
    for (; length >= 1; length /= 2)
      if (length === whole || this.random() < (options.restarts * rho(whole)) / rho(length))
        state.copies.push({ end: state.steps + length, tallies: new Tallies(this.arms).state });
    this.tallies.state = state.copies[state.copies.length - 1].tallies;
  }

  choose(open: OpenActions): Choice {
    const width = spanOf(this.state.range) * Math.sqrt(this.options.confidence);
    return {
      action: this.arms.mostHopeful(this.tallies.state, width, open.recent()),
      exploring: this.state.copies.length > 1,
    };
  }

  learn({ action, reward }: Outcome): boolean {
    widen(this.state.range, reward);
    this.tallies.add(this.arms.indexOf(action), reward);
    this.state.steps++;
    this.schedule();
    return false;
  }

  forget(): void {
    this.state = { ...this.state, steps: 0, copies: [] };
    this.schedule();
  }

  /** That of the longest copy, which knows the most. */
  private get longest(): Tallies {
    return Object.assign(new Tallies(this.arms), { state: this.state.copies[0].tallies });
  }

  best(): Point {
    return this.longest.best();
  }

  predict(point: Point): Prediction {
    return this.longest.predict(point);
  }

  save(): MasterState {
    return this.state;
  }

  load(state: MasterState): void {
    [this.state, this.tallies.state] = [state, state.copies[state.copies.length - 1].tallies];
  }
}

export const MASTER: AgentEntry = defineAgent({
  id: 'master',
  description: 'Copies of UCB that start at random, at many scales. The shortest one plays.',
  sweep: { confidence: [0.003, 0.03, 0.3, 2], restarts: [0.01, 0.1, 1] },
  fields: {
    confidence: withDefault(CONFIDENCE, 2),
    restarts: withDefault(numberField('a factor on the chance that a short copy starts', { min: 0, max: 1 }), 1),
    maxArms: MAX_ARMS,
  },
  policy: (options, { space, random, horizon = USUAL_HORIZON }) =>
    new Master(new ArmSet(space, options.maxArms), { ...options, depth: Math.ceil(Math.log2(horizon)) }, random),
});

/** `master` (Wei, Luo): copies of UCB at many scales. It has the paper's schedule, without the two tests, which never fire at practical horizons. */
export function master(options?: MasterOptions): LiveAgent {
  return MASTER.create(options);
}
