import { integerField, numberField, withDefault, withRule } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import { ArmSet, MAX_ARMS } from './arm-set.js';
import { TalliedUcb, type Forgetting } from './tallied-ucb.js';

/** The options of {@link swUcb}. T is the horizon. */
export interface SwUcbOptions {
  /** τ, the steps that are kept: at most 1,000,000. Default 4 · √(T · ln T). */
  readonly window?: number;
  /** ξ ≥ 0 in the bonus √(ξ · ln n / count). Default 0.6. */
  readonly confidence?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

/** The options of {@link cusumUcb}. T is the horizon. The test is in units of the rewards' range. */
export interface CusumUcbOptions {
  /** M, the first rewards of an arm, whose mean the later ones are compared with. Default 100. */
  readonly samples?: number;
  /** ε ≥ 0, the move that the test ignores. Default 0.1. */
  readonly slack?: number;
  /** h > 0, the sum at which an arm restarts. Default ln T. */
  readonly threshold?: number;
  /** α in [0, 1], the chance of a uniform arm. Default √(ln T / T). */
  readonly explorationRate?: number;
  /** ξ ≥ 0 in the bonus √(ξ · ln n / count). Default 1. */
  readonly confidence?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

export function lastSteps(window: number): Forgetting<{ arms: number[]; rewards: number[]; next: number }> {
  return {
    state: { arms: [], rewards: [], next: 0 },
    hear(arm, reward, tallies): boolean {
      const { arms, rewards, next } = this.state;
      if (next < arms.length) tallies.remove(arms[next], rewards[next]);
      [arms[next], rewards[next], this.state.next] = [arm, reward, (next + 1) % window];
      if (this.state.next > 0) return false;
      // Once a window, which sheds the rounding that a huge reward leaves behind.
      tallies.clear();
      arms.forEach((own, step) => tallies.add(own, rewards[step]));
      return false;
    },
    clear(): void {
      this.state = { arms: [], rewards: [], next: 0 };
    },
  };
}

/** An arm's mean over its first M rewards, and the two sums since. */
type Walk = [mean: number, rise: number, fall: number];

/** g± ← max(0, g± ± (y − û) − ε), and the arm starts again when either reaches h. */
function twoSidedCusum(samples: number, slack: number, threshold: number): Forgetting<Record<number, Walk>> {
  return {
    state: {},
    hear(arm, reward, tallies, span): boolean {
      const { counts, means } = tallies.state;
      if (counts[arm] === samples) this.state[arm] = [means[arm], 0, 0];
      if (counts[arm] <= samples) return false;
      const walk = this.state[arm];
      walk[1] = Math.max(0, walk[1] + reward - walk[0] - slack * span);
      walk[2] = Math.max(0, walk[2] + walk[0] - reward - slack * span);
      if (span === 0 || Math.max(walk[1], walk[2]) < threshold * span) return false;
      tallies.clear(arm);
      return true;
    },
    clear(): void {
      this.state = {};
    },
  };
}

export const CONFIDENCE = numberField('ξ in the bonus √(ξ · ln n / count)', { min: 0, max: 1e6 });
const MOST_WINDOW = 1_000_000;

const SLIDING = defineAgent({
  id: 'sw-ucb',
  description: 'UCB on independent arms, over the last τ steps.',
  sweep: { window: [30, 100, 300, 1000, 3000, 10_000], confidence: [0.0001, 0.001, 0.01, 0.1, 0.6] },
  fields: {
    window: withRule(integerField('τ, the steps kept', 1, MOST_WINDOW), '4·√(T·ln T)'),
    confidence: withDefault(CONFIDENCE, 0.6),
    maxArms: MAX_ARMS,
  },
  policy(options, { space, horizon = USUAL_HORIZON }) {
    const { window = Math.max(Math.floor(4 * Math.sqrt(horizon * Math.log(horizon))), 1) } = options;
    return new TalliedUcb(new ArmSet(space, options.maxArms), options.confidence, lastSteps(window));
  },
});

const CUSUM = defineAgent({
  id: 'cusum-ucb',
  description: 'UCB on independent arms with forced exploration. A two-sided CUSUM test restarts an arm.',
  sweep: { samples: [5, 20, 100], threshold: [0.5, 3, 15, 50], confidence: [0.001, 0.01, 0.1, 1] },
  fields: {
    samples: withDefault(integerField("M, an arm's first rewards, which set its mean", 1, MOST_WINDOW), 100),
    slack: withDefault(numberField('ε, the move that the test ignores', { min: 0 }), 0.1),
    threshold: withRule(numberField('h, the sum at which an arm restarts', { above: 0 }), 'ln T'),
    explorationRate: withRule(numberField('α, the chance of a uniform arm', { min: 0, max: 1 }), '√(ln T / T)'),
    confidence: withDefault(CONFIDENCE, 1),
    maxArms: MAX_ARMS,
  },
  policy(options, { space, random, horizon = USUAL_HORIZON }) {
    const { threshold = Math.log(horizon), explorationRate = Math.sqrt(Math.log(horizon) / horizon) } = options;
    const arms = new ArmSet(space, options.maxArms);
    return new TalliedUcb(arms, options.confidence, twoSidedCusum(options.samples, options.slack, threshold), () =>
      random() < explorationRate ? arms.points[random.integer(arms.points.length)] : undefined,
    );
  },
});

export const FORGETFUL_RIVALS: readonly AgentEntry[] = [SLIDING, CUSUM];

/** `sw-ucb` (Garivier, Moulines): UCB on the last τ steps. */
export function swUcb(options?: SwUcbOptions): LiveAgent {
  return SLIDING.create(options);
}

/** `cusum-ucb` (Liu, Lee, Shroff): UCB with forced exploration, where a two-sided CUSUM test restarts an arm. */
export function cusumUcb(options?: CusumUcbOptions): LiveAgent {
  return CUSUM.create(options);
}
