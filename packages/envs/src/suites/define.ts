import {
  createRandom,
  parseOptions,
  withDefault,
  type CatalogEntry,
  type Fields,
  type Parsed,
  type Random,
  type Space,
} from '#core';
import { inTurn } from '../world/courses.js';
import type { RewardRule } from '../world/noise.js';
import { SCHEDULE_FIELDS, scheduleOf, type ScheduleOptions } from '../world/schedule.js';
import type { Surface } from '../world/surface.js';
import { createWorld, type World } from '../world/world.js';

/** What is particular to a world that tells its agents no prior. */
interface WorldRecipe {
  readonly space: Space;
  readonly reward: RewardRule;
  /** Starts an episode. The result gives each segment's function in turn. */
  functions(random: Random): (segment: number) => Surface;
  /** The share of the horizon that lies before each change, in place of even change-points. */
  readonly shares?: readonly number[];
}

interface WorldDefinition<Shape extends Fields> {
  readonly id: string;
  readonly description: string;
  readonly schedule: Required<ScheduleOptions>;
  readonly fields: Shape;
  recipe(options: Parsed<Shape>): WorldRecipe;
}

export function defineWorld<Shape extends Fields>(definition: WorldDefinition<Shape>): [string, CatalogEntry<World>] {
  const { id, description, schedule: usual } = definition;
  const timing = {
    horizon: withDefault(SCHEDULE_FIELDS.horizon, usual.horizon),
    segments: withDefault(SCHEDULE_FIELDS.segments, usual.segments),
    changePoints: withDefault(SCHEDULE_FIELDS.changePoints, usual.changePoints),
  };
  const fields = { ...timing, ...definition.fields };

  function create(options: ScheduleOptions = {}): World {
    const settings = parseOptions<Fields>(id, fields, options);
    const { space, reward, functions, shares } = definition.recipe(settings as Parsed<Shape>);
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
      course: (seed) => inTurn(functions(createRandom(seed, 'functions'))),
    });
  }

  return [id, { description, fields, create }];
}
