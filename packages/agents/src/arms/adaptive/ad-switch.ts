import { numberField, withDefault, type Point, type Prediction, type Random } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../../live/define-agent.js';
import type { LiveAgent } from '../../live/live-agent.js';
import type { Choice, Outcome, Policy } from '../../live/policy.js';
import { ArmSet, MAX_ARMS } from '../arm-set.js';
import { emptyRange, spanOf, widen, type RewardRange } from '../reward-range.js';
import { Tallies, type TalliesState } from '../tallies.js';
import { thinned } from './marks.js';

/** The options of {@link adSwitch}. T is the horizon. */
export interface AdSwitchOptions {
  /** C₁ > 0: an arm is dropped when it trails another by √(C₁ · ln T / (n − 1)). Default 16.1. */
  readonly eviction?: number;
  /** A factor > 0 on ln T in the tests for a change, and in the length of a check. Default 1. */
  readonly confidence?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

interface Arm {
  /** Once it is dropped: its mean then, and its gap as a share of the rewards' span. */
  dropped: { mean: number; gap: number } | null;
  /** The plays that its checks still need. */
  owed: number;
  /** What all its intervals so far allow its mean to be. */
  low: number;
  high: number;
}

interface AdSwitchState {
  episode: number;
  steps: number;
  turn: number;
  arms: Arm[];
  /** Each arm's count and sum at the start of an interval. */
  marks: { at: number; counts: number[]; sums: number[] }[];
  range: RewardRange;
  tallies: TalliesState;
}

/** The rewards between two rounds of tests. */
const EVERY = 20;

class AdSwitch implements Policy<AdSwitchState> {
  private readonly tallies: Tallies;
  private state: AdSwitchState;

  constructor(
    private readonly arms: ArmSet,
    private readonly options: { eviction: number; confidence: number; horizon: number },
    private readonly random: Random,
  ) {
    this.tallies = new Tallies(arms);
    this.state = this.episodeOf(1, emptyRange());
  }

  private episodeOf(episode: number, range: RewardRange): AdSwitchState {
    this.tallies.clear();
    const arms = this.arms.points.map((): Arm => ({ dropped: null, owed: 0, low: -Infinity, high: Infinity }));
    return { episode, steps: 0, turn: 0, arms, marks: [this.mark(0)], range, tallies: this.tallies.state };
  }

  private mark(at: number): AdSwitchState['marks'][number] {
    const { counts, means } = this.tallies.state;
    return { at, counts: [...counts], sums: Array.from(means, (mean, arm) => mean * counts[arm]) };
  }

  private get logHorizon(): number {
    return Math.max(Math.log(this.options.horizon), 1);
  }

  /** The good arms and those under a check take turns. */
  choose(): Choice {
    const { state } = this;
    for (;;) {
      const arm = state.turn;
      state.turn = (arm + 1) % state.arms.length;
      const { dropped, owed } = state.arms[arm];
      if (!dropped || owed > 0) return { action: this.arms.points[arm], exploring: dropped !== null };
    }
  }

  learn({ action, reward }: Outcome): boolean {
    const { state } = this;
    const [arm, span] = [this.arms.indexOf(action), spanOf(state.range)];
    widen(state.range, reward);
    // Bounds from a narrower span were too tight.
    if (spanOf(state.range) !== span) for (const one of state.arms) [one.low, one.high] = [-Infinity, Infinity];
    this.tallies.add(arm, reward);
    state.arms[arm].owed = Math.max(state.arms[arm].owed - 1, 0);
    if (++state.steps % EVERY > 0) return false;
    const now = this.mark(state.steps);
    if (state.marks.some((start) => this.showsChange(start, now))) {
      this.state = this.episodeOf(state.episode + 1, state.range);
      return true;
    }
    this.addChecks();
    state.marks = thinned([...state.marks, now], state.steps);
    return false;
  }

  /** Tests every arm on one interval up to now, and drops those that trail on it. */
  private showsChange(start: AdSwitchState['marks'][number], now: typeof start): boolean {
    const { arms, range } = this.state;
    const { eviction, confidence } = this.options;
    const span = spanOf(range);
    const counts = now.counts.map((count, arm) => count - start.counts[arm]);
    const means = counts.map((count, arm) => (now.sums[arm] - start.sums[arm]) / count);
    const best = means.reduce(
      (top, mean, arm) => (!arms[arm].dropped && counts[arm] > 1 && mean > top ? mean : top),
      -Infinity,
    );
    return arms.some((own, arm) => {
      const [count, mean] = [counts[arm], means[arm]];
      if (count === 0 || span === 0) return false;
      const radius = span * Math.sqrt((2 * confidence * this.logHorizon) / count);
      if (own.dropped) return Math.abs(mean - own.dropped.mean) > (span * own.dropped.gap) / 4 + radius;
      [own.low, own.high] = [Math.max(own.low, mean - radius), Math.min(own.high, mean + radius)];
      if (best - mean > span * Math.sqrt((eviction * this.logHorizon) / (count - 1)))
        own.dropped = { mean, gap: (best - mean) / span };
      return own.low > own.high;
    });
  }

  /** A check for a change of size ε begins with the chance ε · √(ℓ / (K · T · ln T)) a step, and takes 2 · ln T / ε² plays. */
  private addChecks(): void {
    const { arms, episode } = this.state;
    const chance = EVERY * Math.sqrt(episode / (arms.length * this.options.horizon * this.logHorizon));
    for (const arm of arms)
      for (let size = 1 / 2; arm.dropped && (size === 1 / 2 || size >= arm.dropped.gap); size /= 2)
        if (this.random() < size * chance)
          arm.owed = Math.max(arm.owed, Math.ceil((2 * this.options.confidence * this.logHorizon) / size ** 2));
  }

  forget(): void {
    this.state = this.episodeOf(this.state.episode + 1, this.state.range);
  }

  best(): Point {
    return this.tallies.best();
  }

  predict(point: Point): Prediction {
    return this.tallies.predict(point);
  }

  save(): AdSwitchState {
    return this.state;
  }

  load(state: AdSwitchState): void {
    [this.state, this.tallies.state] = [state, state.tallies];
  }
}

export const AD_SWITCH: AgentEntry = defineAgent({
  id: 'ad-switch',
  description: 'Drops the arms that trail, checks them at random, and restarts on a change.',
  sweep: { eviction: [0.003, 0.03, 0.3, 3], confidence: [0.01, 0.05, 0.2, 1] },
  fields: {
    eviction: withDefault(numberField('C₁ in the gap at which an arm is dropped', { min: 1e-9 }), 16.1),
    confidence: withDefault(numberField('a factor on ln T in the tests for a change', { above: 0, max: 1e6 }), 1),
    maxArms: MAX_ARMS,
  },
  policy: (options, { space, random, horizon = USUAL_HORIZON }) =>
    new AdSwitch(new ArmSet(space, options.maxArms), { ...options, horizon }, random),
});

/** `ad-switch` (Auer, Gajane, Ortner): eliminates poor arms, checks them at random, and restarts. It needs no count of changes. */
export function adSwitch(options?: AdSwitchOptions): LiveAgent {
  return AD_SWITCH.create(options);
}
