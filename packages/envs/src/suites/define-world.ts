import {
  createRandom,
  parseOptions,
  withDefault,
  type CatalogEntry,
  type ContextFields,
  type Fields,
  type Parsed,
  type Random,
  type Space,
} from '#core';
import { inTime, inTurn, situated, type MeanReward } from '../world/courses.js';
import type { RewardRule } from '../world/noise.js';
import { SCHEDULE_FIELDS, scheduleOf, type ScheduleOptions } from '../world/schedule.js';
import type { Surface } from '../world/surface.js';
import { createWorld, type Situations, type World } from '../world/world.js';

/** One function of the step; or what starts an episode, and then gives each segment's function in turn. */
type Functions =
  | { readonly situations?: undefined; surfaceAt(t: number): Surface }
  | { readonly situations?: undefined; functions(random: Random): (segment: number) => Surface }
  | { readonly situations: Situations; functions(random: Random): (segment: number) => MeanReward };

/** What is particular to a world that tells its agents no prior. */
type WorldRecipe = Functions & {
  readonly space: Space;
  readonly reward: RewardRule;
  readonly contextFields?: ContextFields;
  /** The share of the horizon that lies before each change, in place of even change-points. */
  readonly shares?: readonly number[];
};

interface WorldDefinition<Shape extends Fields> {
  readonly id: string;
  readonly description: string;
  readonly schedule: Required<ScheduleOptions>;
  /** If so it has no change-points, and no options for them. */
  readonly drifts?: boolean;
  readonly fields: Shape;
  recipe(options: Parsed<Shape> & { readonly horizon: number }): WorldRecipe;
}

export function defineWorld<Shape extends Fields>(definition: WorldDefinition<Shape>): [string, CatalogEntry<World>] {
  const { id, description, schedule: usual } = definition;
  const timing = {
    horizon: withDefault(SCHEDULE_FIELDS.horizon, usual.horizon),
    segments: withDefault(SCHEDULE_FIELDS.segments, usual.segments),
    changePoints: withDefault(SCHEDULE_FIELDS.changePoints, usual.changePoints),
  };
  const fields = { ...(definition.drifts ? { horizon: timing.horizon } : timing), ...definition.fields };

  function create(options: ScheduleOptions = {}): World {
    const settings = parseOptions<Fields>(id, fields, options);
    const recipe = definition.recipe(settings as Parsed<Shape> & { horizon: number });
    const { space, reward, shares, contextFields, situations } = recipe;
    const { horizon, changePoints } = settings as Parsed<typeof timing>;
    const published = options.segments === undefined && options.changePoints === undefined ? shares : undefined;
    const steps =
      published && [...new Set(published.map((share) => Math.floor(share * horizon) + 1))].filter((step) => step > 1);
    return createWorld({
      name: id,
      space,
      horizon,
      reward,
      schedule: scheduleOf(
        id,
        { horizon, segments: options.segments, changePoints: steps ?? changePoints },
        usual.segments,
      ),
      contextFields,
      situations,
      course(seed) {
        if ('surfaceAt' in recipe) return inTime(recipe.surfaceAt);
        const random = createRandom(seed, 'functions');
        return recipe.situations ? situated(space, recipe.functions(random)) : inTurn(recipe.functions(random));
      },
    });
  }

  return [id, { description, fields, create }];
}
