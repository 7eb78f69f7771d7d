import { numberField, withDefault, type Point, type Prediction, type Random } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../../live/define-agent.js';
import type { LiveAgent } from '../../live/live-agent.js';
import type { Choice, Outcome, Policy } from '../../live/policy.js';
import { ArmSet, MAX_ARMS } from '../arm-set.js';
import { emptyRange, spanOf, widen, type RewardRange } from '../reward-range.js';
import { Thompson, type ThompsonState } from '../thompson.js';
import { thinned } from './marks.js';

/** The options of {@link adrBandit}. */
export interface AdrBanditOptions {
  /** δ in (0, 1): it restarts when an arm's earlier and later means differ by √(ln(1/δ) / 2n) for each of the two. Default 0.001. */
  readonly delta?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

interface Watched {
  count: number;
  sum: number;
  /** Its plays that were not for monitoring. */
  draws: number;
  marks: { at: number; sum: number }[];
}

interface AdrState {
  steps: number;
  /** The arm that is monitored in this block, and the one for the next, once that is chosen. */
  monitored: [number, number];
  arms: Watched[];
  range: RewardRange;
}

/** An arm is tested after this many of its rewards. */
const EVERY = 3;

class AdrBandit implements Policy<[AdrState, ThompsonState]> {
  private readonly sampler: Thompson;
  private state: AdrState;
  /** K · N steps, with N = log₂ T. Block l has 2^(l − 1) of these. */
  private readonly subblock: number;

  constructor(
    private readonly arms: ArmSet,
    private readonly delta: number,
    horizon: number,
    random: Random,
  ) {
    this.sampler = new Thompson(arms, 1, random);
    this.subblock = arms.points.length * Math.ceil(Math.log2(horizon + 1));
    this.state = this.emptyState(emptyRange());
  }

  private emptyState(range: RewardRange): AdrState {
    const arms = this.arms.points.map((): Watched => ({ count: 0, sum: 0, draws: 0, marks: [] }));
    return { steps: 0, monitored: [-1, -1], arms, range };
  }

  choose(): Choice {
    const { state, subblock } = this;
    const step = state.steps++;
    // Blocks begin at subblocks 1, 3, 7 and so on. The next monitored arm is chosen a subblock before, and overlaps with the last.
    const [begins, nearlyBegins] = [1, 2].map(
      (lead) => step > 0 && Number.isInteger(Math.log2(step / subblock + lead)) && step % subblock === 0,
    );
    if (begins || nearlyBegins) {
      const favourite = state.arms.reduce((top, { draws }, arm) => (draws > state.arms[top].draws ? arm : top), 0);
      state.monitored = begins
        ? [state.monitored[1] < 0 ? favourite : state.monitored[1], -1]
        : [state.monitored[0], favourite];
    }
    const arm = state.monitored[step % state.arms.length] ?? -1;
    return arm < 0 ? this.sampler.choose() : { action: this.arms.points[arm], exploring: true };
  }

  learn(outcome: Outcome): boolean {
    const { range, arms } = this.state;
    const arm = arms[this.arms.indexOf(outcome.action)];
    this.sampler.learn(outcome);
    widen(range, outcome.reward);
    arm.sum += outcome.reward;
    arm.draws += Number(!outcome.exploring);
    if (++arm.count % EVERY > 0) return false;
    const { count, sum, marks } = arm;
    const radius = spanOf(range) * Math.sqrt(-Math.log(this.delta) / 2);
    const hasChanged =
      radius > 0 &&
      marks.some(
        ({ at, sum: before }) =>
          Math.abs(before / at - (sum - before) / (count - at)) > radius * (at ** -0.5 + (count - at) ** -0.5),
      );
    if (hasChanged) this.forget();
    else arm.marks = thinned([...marks, { at: count, sum }], count);
    return hasChanged;
  }

  forget(): void {
    this.sampler.forget();
    this.state = this.emptyState(this.state.range);
  }

  best(): Point {
    return this.sampler.best();
  }

  predict(point: Point): Prediction {
    return this.sampler.predict(point);
  }

  save(): [AdrState, ThompsonState] {
    return [this.state, this.sampler.save()];
  }

  load([state, sampler]: [AdrState, ThompsonState]): void {
    this.state = state;
    this.sampler.load(sampler);
  }
}

export const ADR_BANDIT: AgentEntry = defineAgent({
  id: 'adr-bandit',
  description: "Thompson sampling that keeps playing its favourite, and restarts when an arm's mean moves.",
  sweep: { delta: [0.00001, 0.001, 0.01, 0.1, 0.3, 0.6, 0.85, 0.95] },
  fields: { delta: withDefault(numberField("δ, the test's level", { above: 0, below: 1 }), 0.001), maxArms: MAX_ARMS },
  policy: ({ delta, maxArms }, { space, random, horizon = USUAL_HORIZON }) =>
    new AdrBandit(new ArmSet(space, maxArms), delta, horizon, random),
});

/** `adr-bandit` (Komiyama, Fouché, Honda): Thompson sampling with monitored arms, restarted by ADWIN's test. */
export function adrBandit(options?: AdrBanditOptions): LiveAgent {
  return ADR_BANDIT.create(options);
}
