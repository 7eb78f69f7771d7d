import {
  InputError,
  createRandom,
  customField,
  isUsableNumber,
  lognormalDraw,
  poissonDraw,
  refuse,
  show,
  withDefault,
} from '#core';
import { noiseOf, type NoiseOptions, type RewardRule } from './noise.js';

/** How a reward scatters around its mean. */
export interface RewardOptions extends NoiseOptions {
  /**
   * `'normal'` (the default) adds `noise`. `'bernoulli'` gives 0 or 1, and `'poisson'` a count. `'lognormal'` multiplies
   * the mean by a factor of mean 1, whose logarithm has standard deviation `noise`. Or give a rule of your own.
   */
  readonly reward?: 'normal' | 'bernoulli' | 'poisson' | 'lognormal' | RewardRule;
}

type Reward = NonNullable<RewardOptions['reward']>;

const NAMES = ['normal', 'bernoulli', 'poisson', 'lognormal'];
/** A count costs the root of its mean in steps. */
const MOST_COUNT = 1e9;

export const REWARD = withDefault(
  customField<Reward>(
    'how a reward scatters around its mean',
    `${NAMES.join(', ')} or a function (mean, random, point) => reward`,
    (value) => typeof value === 'function' || NAMES.includes(value as string),
  ),
  'normal',
);

/** The means that a kind of reward can have. */
export function meansOf(reward: Reward): { rule: string; accepts(mean: number): boolean } {
  const most = reward === 'bernoulli' ? 1 : reward === 'poisson' ? MOST_COUNT : undefined;
  if (most === undefined) return { rule: 'a finite number', accepts: isUsableNumber };
  return {
    rule: `from 0 to ${most} for ${reward} rewards`,
    accepts: (mean) => isUsableNumber(mean) && mean >= 0 && mean <= most,
  };
}

export const bernoulli: RewardRule = (mean, random) => Number(random() < mean);

export function lognormal(sigma: number): RewardRule {
  return (mean, random) => mean * lognormalDraw(random, sigma);
}

export function rewardRuleOf(owner: string, options: RewardOptions): RewardRule {
  const { reward = 'normal', noise = 0, degreesOfFreedom } = options;
  if (reward === 'normal') return noiseOf(options);
  if (degreesOfFreedom !== undefined) throw new InputError(`${owner}: degreesOfFreedom goes with reward: 'normal'`);
  if (reward === 'bernoulli') return bernoulli;
  if (reward === 'poisson') return (mean, random) => poissonDraw(random, mean);
  if (reward === 'lognormal') return lognormal(noise);
  return (mean, random, point) => {
    // Each step has a stream of its own, so that all agents meet the same noise however much the rule draws.
    const value = reward(mean, createRandom(random(), 'reward'), point);
    return isUsableNumber(value) ? value : refuse(owner, `reward(${show(mean)}, random)`, 'a finite number', value);
  };
}
