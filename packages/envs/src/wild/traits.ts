// What a setting's number draws. Each trait has a stream of its own, so giving one leaves the others as they were.
import {
  InputError,
  choiceField,
  clamp,
  createRandom,
  integerField,
  numberField,
  parseOptions,
  withDefault,
  withRule,
  type Random,
} from '#core';
import { SCHEDULE_FIELDS } from '../world/schedule.js';
import { sidesOf } from './lattice.js';
import { REWARD_KINDS } from './links.js';
import { MOTIONS, type MotionName } from './motions.js';
import { SHAPES } from './shapes.js';

/** All that a setting of `wild-v0` is. A seed draws a world of it. */
export interface WildTraits {
  /** Unrelated arms, a grid of one axis or two, or a box. */
  readonly space: 'arms' | 'line' | 'plane' | 'box';
  /** The number of arms, from 2 to 1,000. A box has none. */
  readonly arms?: number;
  /** A box's number of axes, from 1 to 4. */
  readonly dimension?: number;
  /** A draw of a Gaussian process, one wide or narrow peak, or a slope up to an edge. */
  readonly shape: 'smooth' | 'rough' | 'hill' | 'needle' | 'cliff';
  /** The shape's width, on axes from 0 to 1. Unrelated arms have none. */
  readonly lengthscale?: number;
  /** How the values move. */
  readonly motion: MotionName;
  /** Normal or heavy-tailed noise; lognormal amounts; 0 or 1 at about 50% or 10%; Poisson counts; or rare amounts. */
  readonly reward: 'normal' | 'heavy' | 'amounts' | 'coins' | 'clicks' | 'counts' | 'sales';
  /** Negative rewards are costs with their sign turned. */
  readonly sign: 'positive' | 'negative';
  /** The rewards' unit. */
  readonly scale: number;
  /** About a reward's standard deviation ÷ that of the means. */
  readonly noise: number;
  /** About the steps from one change to the next. */
  readonly pace: number;
  /** The number of steps. */
  readonly horizon: number;
  /** The swing of a level that all points share, in standard deviations of the shape. */
  readonly level: number;
}

/** The options of `wild-v0`. */
export interface WildOptions extends Partial<WildTraits> {
  /** The number that draws each trait that is not given. Default 0. */
  readonly setting?: number;
}

const MOTION_NAMES = Object.keys(MOTIONS) as MotionName[];

export const WILD_FIELDS = {
  setting: withDefault(integerField('the number that draws each trait that is not given', 0, 1e15), 0),
  space: withRule(choiceField('the actions', ['arms', 'line', 'plane', 'box']), 'drawn by the setting'),
  arms: withRule(integerField('the arms, unless it is a box', 2, 1000), 'drawn by the setting'),
  dimension: withRule(integerField("a box's axes", 1, 4), 'drawn by the setting'),
  shape: withRule(choiceField('the kind of function', [...SHAPES]), 'drawn by the setting'),
  lengthscale: withRule(numberField("the shape's width", { min: 0.01, max: 10 }), 'drawn by the setting'),
  motion: withRule(choiceField('how the function moves', MOTION_NAMES), 'drawn by the setting'),
  reward: withRule(choiceField('the kind of reward', [...REWARD_KINDS]), 'drawn by the setting'),
  sign: withRule(choiceField("the rewards' sign", ['positive', 'negative']), 'drawn by the setting'),
  scale: withRule(numberField("the rewards' unit", { min: 1e-50, max: 1e50 }), 'drawn by the setting'),
  noise: withRule(
    numberField("the noise's standard deviation ÷ the function's", { min: 0, max: 1000 }),
    'drawn by the setting',
  ),
  pace: withRule(integerField('about the steps between changes', 1, 1e9), 'drawn by the setting'),
  horizon: { ...SCHEDULE_FIELDS.horizon, defaultRule: 'drawn by the setting', fallback: undefined },
  level: withRule(numberField('the swing of a shared level', { min: 0, max: 10 }), 'drawn by the setting'),
};

/** The share of settings with a few arms, a strong signal and a long calm, in which an agent stops looking. */
const CALM = 1 / 6;
const MOST = { pace: 2000, horizon: 8000 };

const short = (value: number): number => Number(value.toPrecision(2));
const logUniform = (random: Random, low: number, high: number): number => short(low * (high / low) ** random());

function spaceOf({ space, arms, dimension }: WildOptions, drawn: WildTraits['space']): WildTraits['space'] {
  const isFlat = arms !== undefined && sidesOf(arms)[1] === 1;
  const chosen =
    space ??
    (dimension !== undefined
      ? 'box'
      : arms !== undefined && (drawn === 'box' || (drawn === 'plane' && isFlat))
        ? 'line'
        : drawn);
  if (chosen === 'box' ? arms !== undefined : dimension !== undefined)
    throw new InputError('wild-v0: dimension is for space=box, and arms for any other space');
  if (chosen === 'plane' && isFlat)
    throw new InputError(`wild-v0: on a plane, arms must be a product such as 6 or 25, got ${arms}`);
  return chosen;
}

/**
 * Every trait of a setting of `wild-v0`. As options, they give the same worlds with any setting.
 *
 * @example
 * ```ts
 * import { wildTraits } from 'driftgym/envs';
 *
 * const { motion, arms } = wildTraits({ setting: 7, arms: 2 });
 * console.log(motion, arms); // → storm 2
 * ```
 */
export function wildTraits(options?: WildOptions): WildTraits {
  const given = parseOptions('wild-v0', WILD_FIELDS, options) as WildOptions & { setting: number };
  const stream = (trait: string): Random => createRandom(given.setting, `wild ${trait}`);
  const oneOf = <Value>(trait: string, values: readonly Value[]): Value => values[stream(trait).integer(values.length)];
  const isCalm = stream('calm')() < CALM;
  const space = spaceOf(
    given,
    isCalm ? 'arms' : oneOf('space', ['arms', 'arms', 'line', 'line', 'plane', 'box'] as const),
  );
  const usualArms = {
    arms: Math.round(logUniform(stream('arms'), 2, isCalm ? 4 : 24)),
    line: Math.round(logUniform(stream('arms'), 8, 64)),
    plane: oneOf('arms', [16, 25, 36, 49]),
  };
  const size =
    space === 'box'
      ? { dimension: given.dimension ?? oneOf('dimension', [1, 2, 2, 3]) }
      : { arms: given.arms ?? usualArms[space] };
  const axes = size.dimension ?? (space === 'plane' ? 2 : 1);
  const lengthscale = given.lengthscale ?? logUniform(stream('lengthscale'), 0.1 * axes, 0.2 + 0.2 * axes);
  const reward =
    given.reward ??
    oneOf('reward', isCalm ? (['normal', 'amounts', 'coins'] as const) : ['normal' as const, ...REWARD_KINDS]);
  const isEvent = ['coins', 'clicks', 'counts', 'sales'].includes(reward);
  const noises = isEvent
    ? isCalm
      ? [0.7, 1.2]
      : reward === 'coins' || reward === 'counts'
        ? [1, 3]
        : [2, 5]
    : isCalm
      ? [0.05, 0.3]
      : [0.05, 3];
  const noise = given.noise ?? logUniform(stream('noise'), noises[0], noises[1]);
  // A change is worth following only if there is time to learn it: so many steps for each place that can be told apart.
  const places = Math.min(size.arms ?? Infinity, space === 'arms' ? Infinity : (1 + 1 / lengthscale) ** axes);
  const needed = isCalm
    ? logUniform(stream('pace'), 1200, 2500)
    : clamp(logUniform(stream('pace'), 15, 120) * places * (1 + noise ** 2), 100, MOST.pace);
  const pace = given.pace ?? Math.ceil(short(Math.min(needed, (given.horizon ?? Infinity) / 3)));
  return {
    space,
    ...size,
    shape: given.shape ?? oneOf('shape', SHAPES),
    ...(space !== 'arms' && { lengthscale }),
    // In turn, so that any twelve settings in a row have each motion.
    motion: given.motion ?? MOTION_NAMES[given.setting % MOTION_NAMES.length],
    reward,
    sign: given.sign ?? oneOf('sign', ['positive', 'positive', 'negative'] as const),
    scale: given.scale ?? (isEvent && reward !== 'sales' ? 1 : oneOf('scale', [0.001, 0.1, 1, 1, 20, 1000])),
    noise,
    pace,
    horizon:
      given.horizon ??
      Math.ceil(short(Math.min(pace * (3 + 3 * stream('horizon')()), Math.max(MOST.horizon, Math.min(3 * pace, 1e7))))),
    level: given.level ?? oneOf('level', [0, 0, 0, 0, 0, 0, 1, 2]),
  };
}
