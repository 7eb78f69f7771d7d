// The published rivals that use a context.
import { flagField, numberField, sumOf, withDefault, withRule, type Random } from '#core';
import { MAX_ARMS } from '../arms/arm-set.js';
import { defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import { LinearPolicy, type Score, type ScoreRule } from './linear-policy.js';

/** What the agents with a regression for each arm share. */
export interface RegressionOptions {
  /** λ > 0, the ridge penalty. Default 1. */
  readonly penalty?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

/** The options of {@link linUcb}. */
export interface LinUcbOptions extends RegressionOptions {
  /** α ≥ 0, the bonus in standard deviations of the rewards. Default 1. */
  readonly width?: number;
}

/** The options of {@link dLinUcb}. */
export interface DLinUcbOptions extends RegressionOptions {
  /** γ in (0, 1], the weight that old rewards keep at each step. Default 0.999. */
  readonly discount?: number;
  /** A factor ≥ 0 on the published radius β. Default 0.2. */
  readonly width?: number;
  /** One regression for all arms, on their coordinates, in place of one for each arm. */
  readonly shared?: boolean;
}

/** The options of {@link squareCb}. */
export interface SquareCbOptions extends RegressionOptions {
  /** γ₀ ≥ 0: after t rewards, an arm's gap is multiplied by γ₀ · √t. Default 3. */
  readonly greed?: number;
  /** In (0, 1], the weight that old rewards keep at each step. Default 0.999. */
  readonly discount?: number;
}

const SHARED = {
  penalty: withDefault(numberField('λ, the ridge penalty', { min: 1e-6, max: 1e9 }), 1),
  maxArms: MAX_ARMS,
};
/** The chance δ that the published confidence set fails. */
const RISK = 0.01;

/** Of equals, a random one. */
function highest(values: readonly number[], random: Random): number {
  const top = values.reduce((a, b) => Math.max(a, b));
  const tied = [...values.keys()].filter((i) => values[i] === top);
  return tied[tied.length > 1 ? random.integer(tied.length) : 0];
}

const upperBound = (scores: readonly Score[], radius: number, random: Random): number =>
  highest(
    scores.map(({ mean, width }) => mean + radius * width),
    random,
  );

/** p(a) = 1/(K + γ · gap(a)) for each arm but the leader, which gets the rest. */
export function inverseGapChances(means: readonly number[], leader: number, greed: number): number[] {
  const chances = means.map((mean, i) => (i === leader ? 0 : 1 / (means.length + greed * (means[leader] - mean))));
  return chances.with(leader, 1 - sumOf(chances, (chance) => chance));
}

const LIN_UCB = defineAgent({
  id: 'lin-ucb',
  description: 'An upper bound on a ridge regression of the context, for each arm.',
  sweep: { width: [0.1, 0.3, 1, 2, 4], penalty: [1, 10] },
  fields: {
    width: withDefault(numberField("α, the bonus in units of the rewards' deviation", { min: 0 }), 1),
    ...SHARED,
  },
  policy: (options, setting) =>
    new LinearPolicy({ ...options, discount: 1 }, setting, (scores) =>
      upperBound(scores, options.width, setting.random),
    ),
});

const D_LIN_UCB = defineAgent({
  id: 'd-lin-ucb',
  description: 'An upper bound on a ridge regression of the context, whose old rewards are discounted.',
  sweep: { discount: [0.99, 0.997, 0.999, 0.9997, 0.9999], width: [0.05, 0.1, 0.2, 0.4] },
  fields: {
    discount: withDefault(numberField('γ, the weight kept at each step', { above: 0, max: 1 }), 0.999),
    width: withDefault(numberField('a factor on the radius β', { min: 0 }), 0.2),
    shared: withRule(flagField("one regression for all arms, on the arms' coordinates"), 'false'),
    ...SHARED,
  },
  policy(options, setting): LinearPolicy {
    const { discount, width, penalty } = options;
    // β = √λ + √(2 ln(1/δ) + d · ln(1 + Σ γ²ˢ/(λd))), for noise and weights of size 1.
    const rule: ScoreRule = (scores, rewards, features) => {
      const mass = discount < 1 ? (1 - discount ** (2 * rewards)) / (1 - discount ** 2) : rewards;
      const radius =
        Math.sqrt(penalty) + Math.sqrt(features * Math.log1p(mass / (penalty * features)) - 2 * Math.log(RISK));
      return upperBound(scores, width * radius, setting.random);
    };
    return new LinearPolicy(options, setting, rule);
  },
});

const SQUARE_CB = defineAgent({
  id: 'square-cb',
  description: "A regression of the context for each arm, with chances inverse to the arms' gaps.",
  sweep: { greed: [1, 3, 10, 30], discount: [0.997, 0.999, 0.9997, 1] },
  fields: {
    greed: withDefault(numberField('γ₀, which with √t multiplies the gaps', { min: 0 }), 3),
    discount: withDefault(numberField('the weight kept at each step', { above: 0, max: 1 }), 0.999),
    ...SHARED,
  },
  policy: (options, setting) =>
    new LinearPolicy(options, setting, (scores, rewards) => {
      const means = scores.map(({ mean }) => mean);
      const leader = highest(means, setting.random);
      let left = setting.random();
      const drawn = inverseGapChances(means, leader, options.greed * Math.sqrt(rewards)).findIndex(
        (chance) => (left -= chance) < 0,
      );
      return drawn < 0 ? leader : drawn;
    }),
});

export const LINEAR_RIVALS: readonly AgentEntry[] = [LIN_UCB, D_LIN_UCB, SQUARE_CB];

/** `lin-ucb` (Li and others): a ridge regression of the context for each arm, with an upper bound. */
export function linUcb(options?: LinUcbOptions): LiveAgent {
  return LIN_UCB.create(options);
}

/** `d-lin-ucb` (Russac, Vernade, Cappé): the same with discounted rewards. */
export function dLinUcb(options?: DLinUcbOptions): LiveAgent {
  return D_LIN_UCB.create(options);
}

/** `square-cb` (Foster, Rakhlin): a regression for each arm, with chances inverse to the arms' gaps. */
export function squareCb(options?: SquareCbOptions): LiveAgent {
  return SQUARE_CB.create(options);
}
