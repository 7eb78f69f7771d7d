import { createFrom, listCatalog, parseOptions, type Catalog, type CatalogEntry, type Listing } from '#core';
import { CLASSIC_SUITE } from './suites/classic.js';
import { DRIFTING_SUITE, type DriftingOptions } from './suites/drifting.js';
import { FIELD_SUITE, type FieldOptions } from './suites/field.js';
import { GP_SUITE, type GpSuiteOptions } from './suites/gp.js';
import type { MovingPeaksOptions } from './suites/moving-peaks.js';
import { TRAFFIC_SUITE, type TrafficOptions } from './suites/traffic.js';
import type { WildOptions } from './wild/traits.js';
import { WILD } from './wild/wild-environment.js';
import type { World } from './world/world.js';
import { DELAY, delayRewards } from './wrappers/delay.js';

/** The options of the built-in environments. Each id takes some of them, with its own defaults: see `driftgym list`. */
export interface SuiteOptions
  extends
    GpSuiteOptions,
    FieldOptions,
    MovingPeaksOptions,
    TrafficOptions,
    DriftingOptions,
    Omit<WildOptions, keyof GpSuiteOptions | keyof FieldOptions> {
  /** How many steps late each reward is shown, as by {@link delayRewards}. Default: at once. */
  readonly delay?: number;
}

function withDelay([id, entry]: [string, CatalogEntry<World>]): [string, CatalogEntry<World>] {
  const fields = { ...entry.fields, delay: DELAY };
  function create(options: SuiteOptions = {}): World {
    parseOptions(id, fields, options);
    const { delay, ...rest } = options;
    const world = entry.create(rest);
    return delay ? { ...world, ...delayRewards(world, { steps: delay }), peek: world.peek } : world;
  }
  return [id, { ...entry, fields, create }];
}

// Changing what a seed draws needs a new id with the next version, and the old one stays.
const CATALOG: Catalog<World> = Object.fromEntries(
  Object.entries({
    ...GP_SUITE,
    ...FIELD_SUITE,
    ...CLASSIC_SUITE,
    ...TRAFFIC_SUITE,
    ...DRIFTING_SUITE,
    'wild-v0': WILD,
  }).map(withDelay),
);

const idsOf = (suite: Catalog<World>): readonly string[] => Object.freeze(Object.keys(suite));

/** What {@link makeEnv} takes for each world of a suite: `wild` has 48 settings of `wild-v0`, `suite` has the worlds drawn from Gaussian processes, `field` has the rewards that services see, `classic` the published benchmarks, `traffic` a clock and visitors, and `drifting` the worlds of papers on drift. */
export const SUITES: Readonly<
  Record<'wild' | 'suite' | 'field' | 'classic' | 'traffic' | 'drifting', readonly string[]>
> = Object.freeze({
  wild: Object.freeze(Array.from({ length: 48 }, (_, setting) => `wild-v0:setting=${setting}`)),
  suite: idsOf(GP_SUITE),
  field: idsOf(FIELD_SUITE),
  classic: idsOf(CLASSIC_SUITE),
  traffic: idsOf(TRAFFIC_SUITE),
  drifting: idsOf(DRIFTING_SUITE),
});

/**
 * Creates a built-in environment by its id, which options may follow as on the command line.
 *
 * @example
 * ```ts
 * import { makeEnv } from 'driftgym/envs';
 *
 * const env = makeEnv('paper-v0', { horizon: 2, segments: 2 });
 * env.reset({ seed: 1 });
 * console.log(env.step([0]).done, env.step([5]).truth.segment); // → false 1
 * ```
 */
export function makeEnv(id: string, options?: SuiteOptions): World {
  return createFrom('makeEnv', 'environment', CATALOG, id, options);
}

/** Describes every environment id and its options. */
export function listEnvs(): Listing[] {
  return listCatalog(CATALOG);
}
