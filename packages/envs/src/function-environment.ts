import {
  InputError,
  createRandom,
  customField,
  functionField,
  parseOptions,
  refuse,
  requireContextFields,
  requirePrior,
  required,
  show,
  type ContextFields,
  type Point,
  type Prior,
  type Random,
  type Seed,
  type Situation,
  type Space,
} from '#core';
import { SPACE } from './gp-environment.js';
import { inTime, inTurn, situated } from './world/courses.js';
import { NOISE_FIELDS } from './world/noise.js';
import { REWARD, meansOf, rewardRuleOf, type RewardOptions } from './world/rewards.js';
import { SCHEDULE_FIELDS, scheduleOf, type ScheduleOptions } from './world/schedule.js';
import { surfaceOfFunction, type Surface } from './world/surface.js';
import { createWorld, type Course, type World } from './world/world.js';

/** The options of {@link functionEnvironment}. */
export interface FunctionEnvironmentOptions<Drawn = unknown> extends ScheduleOptions, RewardOptions {
  /** The actions. */
  readonly space: Space;
  /** The mean reward in each segment. By default each is used once; with more segments they repeat. */
  readonly functions?: readonly ((point: Point, situation: Situation) => number)[];
  /** In place of `functions`: the mean reward at step t, from 1. It has no change-points, unless you state them. */
  readonly f?: (point: Point, t: number, situation: Situation, drawn: Drawn) => number;
  /** Draws what differs between seeds, such as the place of a peak, once for each episode. `f` gets the result. */
  readonly draw?: (random: Random) => Drawn;
  /** The fields of the situations' contexts. */
  readonly contextFields?: ContextFields;
  /** Draws the situation of step t, from 1. All agents on a seed meet the same ones. */
  readonly situation?: (t: number, random: Random) => Situation;
  /** What agents are told about the functions, if anything. */
  readonly prior?: Prior;
}

const NAME = 'functionEnvironment';
const FIELDS = {
  space: SPACE,
  functions: customField<NonNullable<FunctionEnvironmentOptions['functions']>>(
    'the reward functions',
    'a list of one or more functions',
    (value) => Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'function'),
  ),
  f: customField<NonNullable<FunctionEnvironmentOptions['f']>>(
    'the reward function of place and time',
    'a function (point, t) => mean reward',
    (value) => typeof value === 'function',
  ),
  draw: functionField<(random: Random) => unknown>('what differs between seeds'),
  prior: customField<Prior>('the prior', 'an object with a kernel and a noise', (value) => typeof value === 'object'),
  contextFields: customField<ContextFields>('the fields of a context', '', () => true),
  situation: customField<NonNullable<FunctionEnvironmentOptions['situation']>>(
    "each step's situation",
    'a function (t, random) => { context, time, available }',
    (value) => typeof value === 'function',
  ),
  ...SCHEDULE_FIELDS,
  ...NOISE_FIELDS,
  reward: REWARD,
};

/**
 * An environment made from your own reward functions, or from one function of place and time. It finds their maxima, in a box too.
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
export function functionEnvironment<Drawn = undefined>(options: FunctionEnvironmentOptions<Drawn>): World {
  const settings = parseOptions(NAME, FIELDS, options);
  const space = required(NAME, 'space', settings.space);
  if (settings.f && settings.functions) throw new InputError(`${NAME}: give functions or f, not both`);
  if (settings.draw) required(NAME, 'with draw, f', settings.f);
  const functions = settings.f ? [] : required(NAME, 'functions (or f)', settings.functions);
  const { f, horizon, prior, contextFields, situation } = settings;
  requireContextFields(NAME, 'contextFields', contextFields);
  if (contextFields) required(NAME, 'with contextFields, situation', situation);
  if (prior !== undefined) requirePrior(NAME, prior, space.dimension);
  const { rule, accepts } = meansOf(settings.reward);
  const surfaces: Surface[] = [];

  const checked = (value: number, call: () => string): number =>
    accepts(value) ? value : refuse(NAME, call(), rule, value);

  function meanAt(segment: number, point: Point, given: Situation): number {
    const index = segment % functions.length;
    return checked(functions[index](point, given), () => `functions[${index}](${show(point)})`);
  }

  function surfaceAt(segment: number): Surface {
    return (surfaces[segment % functions.length] ??= surfaceOfFunction(space, (point) => meanAt(segment, point, {})));
  }

  function course(seed: Seed): Course {
    if (!f)
      return situation
        ? situated(space, (segment) => (point, given) => meanAt(segment, point, given))
        : inTurn(surfaceAt);
    const drawn = settings.draw?.(createRandom(seed, 'functions'));
    return inTime((t, given) => {
      const present = (point: Point): number => checked(f(point, t, given, drawn), () => `f(${show(point)}, ${t})`);
      return surfaceOfFunction(space, present, given.available);
    });
  }

  return createWorld({
    name: NAME,
    space,
    horizon,
    prior: prior && { ...prior },
    schedule: scheduleOf(NAME, settings, f ? 1 : functions.length),
    reward: rewardRuleOf(NAME, settings),
    contextFields,
    situations: situation && ((random) => (t) => situation(t, random)),
    course,
  });
}
