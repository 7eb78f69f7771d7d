import {
  LIMITS,
  createRandom,
  hasMethods,
  isUsableNumber,
  refuse,
  type CatalogEntry,
  type Random,
  type Seed,
} from '#core';
import type { Surface } from '../world/surface.js';
import { createWorld, type Course, type World } from '../world/world.js';
import { latticeOf } from './lattice.js';
import { linkOf } from './links.js';
import { MOTIONS, type Motion, type MotionName } from './motions.js';
import { bump, shapeDrawer } from './shapes.js';
import { WILD_FIELDS, wildTraits, type WildOptions, type WildTraits } from './traits.js';

/** The options of {@link wildEnvironment}. */
export interface WildEnvironmentOptions extends Omit<WildOptions, 'motion'> {
  /** A motion's name, or one of your own. */
  readonly motion?: MotionName | Motion;
}

const NAME = 'wild-v0';
/** The function stands still for a frame, so that a step costs no more than a look-up. */
const FRAMES_IN_PACE = 64;

function changePointsOf({ gap }: Motion, { pace, horizon }: WildTraits, random: Random): number[] {
  const steps: number[] = [];
  for (let step = 1; gap; steps.push(step)) {
    const time = gap(random, steps.length);
    if (!(time > 0)) refuse(NAME, "the motion's gap", 'a number above 0', time);
    if ((step += Math.ceil(time * pace)) > horizon) break;
    if (steps.length === LIMITS.segments)
      refuse(NAME, 'the change-points', `at most ${LIMITS.segments} (see pace)`, 'more');
  }
  return steps;
}

/**
 * A world of `wild-v0`, which may have a motion of your own.
 *
 * @example
 * ```ts
 * import { wildEnvironment, type Motion } from 'driftgym/envs';
 *
 * // At each change-point, the best becomes the worst.
 * const flip: Motion = {
 *   gap: () => 1,
 *   start({ fresh }) {
 *     let values = fresh();
 *     return (_, changed) => (values = changed ? values.map((value) => -value) : values);
 *   },
 * };
 * const env = wildEnvironment({ arms: 2, motion: flip, pace: 1, horizon: 2 });
 * env.reset({ seed: 1 });
 * const { bestAction } = env.peek();
 * env.step(bestAction);
 * console.log(env.peek().bestAction[0] === bestAction[0]); // → false
 * ```
 */
export function wildEnvironment(options?: WildEnvironmentOptions): World {
  const own = typeof options?.motion === 'object' ? options.motion : undefined;
  if (own !== undefined && !hasMethods(own, 'start'))
    refuse(NAME, 'motion', 'a name, or an object with a method start', own);
  const traits = wildTraits((own ? { ...options, motion: undefined } : options) as WildOptions);
  const { arms, dimension, lengthscale = 0.3, pace, scale, level, horizon } = traits;
  const [motion, sign] = [own ?? MOTIONS[traits.motion], traits.sign === 'positive' ? 1 : -1];
  const lattice = latticeOf(traits.space, dimension ?? (arms as number));
  const { points: places, areRelated } = lattice;
  const [drawShape, link] = [shapeDrawer(traits.shape, lattice, lengthscale), linkOf(traits.reward, traits.noise)];
  const frame = Math.max(Math.floor(pace / FRAMES_IN_PACE), 1);
  const near = (place: number): number[] =>
    places.map((point, i) => (areRelated ? bump(point, places[place], lengthscale / 2) : Number(i === place)));

  function course(seed: Seed): Course {
    const [random, tide] = [createRandom(seed, 'functions'), createRandom(seed, 'level')];
    const [surfaceOf, period, phase] = [lattice.surfaces(tide), 0.5 + tide(), tide()];
    const valuesAt = motion.start({ places, random, near, fresh: () => drawShape(random) });
    let surface: Surface | undefined;
    return {
      next(changed, _, t = 1): Surface {
        if (surface && !changed && (t - 1) % frame > 0) return surface;
        const values = valuesAt((t - 1) / pace, changed);
        if (values?.length !== places.length || !values.every(isUsableNumber))
          refuse(NAME, "the motion's values", `${places.length} finite numbers`, values);
        const shared = level * Math.sin(2 * Math.PI * (phase + (t - 1) / pace / period));
        return (surface = surfaceOf(
          Array.from(values, (value) => sign * scale * link.meanOf(sign * (value + shared))),
        ));
      },
    };
  }

  return createWorld({
    name: NAME,
    space: lattice.space,
    horizon,
    course,
    schedule: (random) => changePointsOf(motion, traits, random),
    reward: (mean, random) => sign * scale * link.draw((sign * mean) / scale, random) + 0,
  });
}

export const WILD: CatalogEntry<World> = {
  description: 'Worlds without end: a number draws the space, the shape, the motion, the rewards and the pace.',
  fields: WILD_FIELDS,
  create: wildEnvironment,
};
