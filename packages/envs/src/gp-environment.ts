import {
  KERNEL,
  SPACE_RULE,
  choiceField,
  createRandom,
  customField,
  isSpace,
  matern,
  numberField,
  parseOptions,
  requireKernelFits,
  required,
  specOfSpace,
  withDefault,
  type Kernel,
  type Seed,
  type Space,
} from '#core';
import { chooseSampler } from './draws/choose-sampler.js';
import { GpCourse } from './world/gp-course.js';
import { NOISE_FIELDS, noiseOf, type NoiseOptions } from './world/noise.js';
import { SCHEDULE_FIELDS, scheduleOf, type ScheduleOptions } from './world/schedule.js';
import { MOST_RECORDED, sharedCourse } from './world/shared-course.js';
import { createWorld, type World } from './world/world.js';

/** How a GP environment's function changes, and the level around which it lies. */
export interface ChangeOptions {
  /** The constant mean of the functions. Default 0. */
  readonly mean?: number;
  /** At a change-point, `'redraw'` (the default) blends in a fresh draw, and `'bump'` raises a far-off peak. */
  readonly change?: 'redraw' | 'bump';
  /** s in (0, 1]: a redraw is f ← √(1 − s) · f + √s · (a fresh draw). Default 1. */
  readonly changeSize?: number;
  /** ε in [0, 1]: the same blend at every step, with no change-point. Default 0. */
  readonly drift?: number;
  /** The standard deviation of a bump. Default 0.35. */
  readonly bumpWidth?: number;
  /** The least distance from the best point to a bump's centre. Default 1.5. */
  readonly bumpDistance?: number;
}

/** The options of {@link gpEnvironment}. */
export interface GpEnvironmentOptions extends ScheduleOptions, ChangeOptions, NoiseOptions {
  /** The actions. */
  readonly space: Space;
  /** The covariance of the functions. Default `matern()`. */
  readonly kernel?: Kernel;
}

export const SPACE = customField<Space>('the actions', SPACE_RULE, isSpace);

export const GP_FIELDS = {
  ...SCHEDULE_FIELDS,
  ...NOISE_FIELDS,
  mean: withDefault(numberField('the constant mean of the functions'), 0),
  change: withDefault(choiceField('what a change-point does', ['redraw', 'bump']), 'redraw'),
  changeSize: withDefault(numberField('the share of the variance that a redraw replaces', { above: 0, max: 1 }), 1),
  drift: withDefault(numberField('ε, the share of the variance replaced at every step', { min: 0, max: 1 }), 0),
  bumpWidth: withDefault(numberField('the standard deviation of a bump', { min: 1e-100 }), 0.35),
  bumpDistance: withDefault(numberField('the least distance from the best point to a bump', { min: 0 }), 1.5),
};

export function namedGpEnvironment(name: string, options: GpEnvironmentOptions, usualSegments: number): World {
  const settings = parseOptions(name, { space: SPACE, kernel: KERNEL, ...GP_FIELDS }, options);
  const { kernel = matern(), horizon, noise, mean } = settings;
  const space = required(name, 'space', settings.space);
  requireKernelFits(name, kernel, space.dimension);
  const samplerFor = chooseSampler(name, space, kernel);
  function courseOf(seed: Seed): GpCourse {
    const random = createRandom(seed, 'functions');
    return new GpCourse({ ...settings, space, scale: Math.sqrt(kernel.variance) }, samplerFor(random), random);
  }
  // Only drift and the search of a box cost enough to be worth keeping.
  const isCostly = space.kind === 'box' || (space.kind === 'grid' && settings.drift > 0);
  const functions =
    settings.drift > 0
      ? horizon
      : Array.isArray(settings.changePoints)
        ? settings.changePoints.length
        : (settings.segments ?? usualSegments);
  const numbers = 20 * horizon + functions * (space.kind === 'box' ? 1200 : space.size);
  const isShared = isCostly && kernel.spec !== undefined && numbers <= MOST_RECORDED;
  const keyOf = (seed: Seed): string =>
    JSON.stringify([seed, { ...settings, space: specOfSpace(space), kernel: kernel.spec }]);
  return createWorld({
    name,
    space,
    horizon,
    prior: { kernel, noise, mean },
    schedule: scheduleOf(name, settings, usualSegments),
    reward: noiseOf(settings),
    course: (seed) => (isShared ? sharedCourse(keyOf(seed), () => courseOf(seed)) : courseOf(seed)),
  });
}

/** A piecewise-stationary environment whose functions are drawn from a Gaussian process, on any space. */
export function gpEnvironment(options: GpEnvironmentOptions): World {
  return namedGpEnvironment('gpEnvironment', options, 4);
}
