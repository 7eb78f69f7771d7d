import {
  LENGTHSCALE,
  LIMITS,
  SMOOTHNESS,
  box,
  grid,
  integerField,
  matern,
  numberField,
  parseOptions,
  withDefault,
  type Catalog,
  type CatalogEntry,
  type Field,
  type Point,
} from '#core';
import { GP_FIELDS, namedGpEnvironment, type ChangeOptions } from '../gp-environment.js';
import type { NoiseOptions } from '../world/noise.js';
import type { ScheduleOptions } from '../world/schedule.js';
import type { World } from '../world/world.js';

/** The options of the twelve environments that are drawn from Gaussian processes. */
export interface GpSuiteOptions extends ScheduleOptions, ChangeOptions, NoiseOptions {
  /** Points on each axis, for the grids. */
  readonly points?: number;
  /** ℓ of the Matérn kernel: one for all axes, or one for each. */
  readonly lengthscale?: number | readonly number[];
  /** ν of the Matérn kernel. */
  readonly smoothness?: number;
  /** The standard deviation of the functions. */
  readonly scale?: number;
}

const FIELDS = {
  ...GP_FIELDS,
  lengthscale: withDefault(LENGTHSCALE, 1),
  smoothness: withDefault(SMOOTHNESS, 2.5),
  scale: withDefault(numberField('the standard deviation of the functions', { min: 1e-50, max: 1e50 }), 1),
};
const POINTS = withDefault(integerField('points on each axis', 1, LIMITS.arms), 1000);

interface Variant {
  readonly description: string;
  /** Where it differs from `paper-v0`. */
  readonly defaults: GpSuiteOptions;
  readonly high?: Point;
  readonly continuous?: boolean;
}

function entry(id: string, { description, defaults, high = [5], continuous }: Variant): CatalogEntry<World> {
  const shown: Record<string, Field<unknown>> = { ...FIELDS, ...(continuous ? {} : { points: POINTS }) };
  for (const [name, value] of Object.entries({ segments: 4, ...defaults }))
    shown[name] = withDefault(shown[name], value);
  return {
    description,
    fields: shown,
    create(options?: GpSuiteOptions): World {
      const { points, lengthscale, smoothness, scale, segments, ...rest } = parseOptions(
        id,
        shown,
        options,
      ) as Required<GpSuiteOptions>;
      const low = high.map(() => 0);
      const space = continuous ? box({ low, high }) : grid({ low, high, points });
      const kernel = matern({ lengthscale, smoothness, variance: scale ** 2 });
      // The usual number of segments gives way to a short horizon or listed change-points; a given one does not.
      return namedGpEnvironment(id, { ...rest, space, kernel, segments: options?.segments }, segments);
    },
  };
}

const VARIANTS = {
  'paper-v0': {
    description: "The paper's benchmark: 1000 arms on [0, 5], Matérn 5/2 draws, 4 equal segments.",
    defaults: {},
  },
  'stationary-v0': { description: 'Never changes.', defaults: { segments: 1 } },
  'noisy-v0': { description: 'Ten times the noise.', defaults: { noise: 0.5 } },
  'small-v0': { description: 'A change replaces a tenth of the variance.', defaults: { changeSize: 0.1 } },
  'frequent-v0': { description: '20 segments, at random times.', defaults: { segments: 20, changePoints: 'random' } },
  'outliers-v0': { description: "Student's t noise with 2 degrees of freedom.", defaults: { degreesOfFreedom: 2 } },
  'rough-v0': { description: 'A quarter of the lengthscale.', defaults: { lengthscale: 0.25 } },
  'scaled-v0': { description: 'Rewards × 1000 + 5000.', defaults: { scale: 1000, mean: 5000, noise: 50 } },
  'plane-v0': { description: '32 × 32 arms on [0, 5]².', defaults: { points: 32, lengthscale: 1.5 }, high: [5, 5] },
  'hidden-v0': {
    description: 'A change raises a new peak far from the best arm, which stays as it was.',
    defaults: { change: 'bump' },
  },
  'drift-v0': {
    description: 'Drifts a little at every step, with no change-point.',
    defaults: { drift: 0.001, segments: 1 },
  },
  'cube-v0': {
    description: 'The continuous box [0, 1]⁴.',
    defaults: { lengthscale: 0.5 },
    high: [1, 1, 1, 1],
    continuous: true,
  },
} satisfies Record<string, Variant>;

export const GP_SUITE: Catalog<World> = Object.fromEntries(
  Object.entries<Variant>(VARIANTS).map(([id, variant]) => [id, entry(id, variant)]),
);
