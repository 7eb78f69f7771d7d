import {
  customField,
  parseOptions,
  refuse,
  required,
  requirePrior,
  show,
  type Point,
  type Prior,
  type Space,
} from '#core';
import { SPACE } from './gp-environment.js';
import { inTurn } from './world/courses.js';
import { NOISE_FIELDS } from './world/noise.js';
import { REWARD, meansOf, rewardRuleOf, type RewardOptions } from './world/rewards.js';
import { SCHEDULE_FIELDS, scheduleOf, type ScheduleOptions } from './world/schedule.js';
import { surfaceOfFunction, type Surface } from './world/surface.js';
import { createWorld, type World } from './world/world.js';

/** The options of {@link functionEnvironment}. */
export interface FunctionEnvironmentOptions extends ScheduleOptions, RewardOptions {
  /** The actions. */
  readonly space: Space;
  /** The mean reward in each segment. By default each is used once; with more segments they repeat. */
  readonly functions: readonly ((point: Point) => number)[];
  /** What agents are told about the functions, if anything. */
  readonly prior?: Prior;
}

const NAME = 'functionEnvironment';
const FIELDS = {
  space: SPACE,
  functions: customField<FunctionEnvironmentOptions['functions']>(
    'the reward functions',
    'a list of one or more functions',
    (value) => Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'function'),
  ),
  prior: customField<Prior>('the prior', 'an object with a kernel and a noise', (value) => typeof value === 'object'),
  ...SCHEDULE_FIELDS,
  ...NOISE_FIELDS,
  reward: REWARD,
};

/**
 * An environment made from your own reward functions. It finds their maxima, in a box too.
 *
 * @example
 * ```ts
 * import { grid } from 'driftgym/core';
 * import { functionEnvironment } from 'driftgym/envs';
 *
 * const env = functionEnvironment({
 *   space: grid({ low: [0], high: [10], points: 11 }),
 *   functions: [([x]) => -Math.abs(x - 3), ([x]) => -Math.abs(x - 8)],
 *   horizon: 100,
 * });
 * env.reset({ seed: 1 });
 * console.log(env.peek().bestAction); // → [ 3 ]
 * ```
 */
export function functionEnvironment(options: FunctionEnvironmentOptions): World {
  const settings = parseOptions(NAME, FIELDS, options);
  const space = required(NAME, 'space', settings.space);
  const functions = required(NAME, 'functions', settings.functions);
  const { horizon, prior } = settings;
  if (prior !== undefined) requirePrior(NAME, prior, space.dimension);
  const { rule, accepts } = meansOf(settings.reward);
  const surfaces: Surface[] = [];

  function surfaceAt(index: number): Surface {
    return (surfaces[index] ??= surfaceOfFunction(space, (point) => {
      const value = functions[index](point);
      return accepts(value) ? value : refuse(NAME, `functions[${index}](${show(point)})`, rule, value);
    }));
  }

  return createWorld({
    name: NAME,
    space,
    horizon,
    prior: prior && { ...prior },
    schedule: scheduleOf(NAME, settings, functions.length),
    reward: rewardRuleOf(NAME, settings),
    course: () => inTurn((segment) => surfaceAt(segment % functions.length)),
  });
}
