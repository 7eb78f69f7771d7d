import { clamp, type Point, type Random } from '#core';

/** What a motion has to work with in one episode. Values are in standard deviations of a shape. */
export interface MotionKit {
  /** Where each value lies, in the unit cube. */
  readonly places: readonly Point[];
  /** The episode's own stream. */
  readonly random: Random;
  /** Draws new values of the world's shape, one for each place. */
  fresh(): number[];
  /** For each place, how near it is to this one, from 0 to 1. An unrelated arm is near only itself. */
  near(place: number): number[];
}

/** How the values of a wild world move. Time counts in paces. */
export interface Motion {
  /** The time up to change-point number `index`, from the one before. Without it the world has none. */
  gap?(random: Random, index: number): number;
  /** Starts an episode. The result gives the values at each change-point, and at least 64 times in a pace. */
  start(kit: MotionKit): (time: number, changed: boolean) => readonly number[];
}

const aboutOne = (random: Random): number => 0.5 + random();
const topOf = (values: readonly number[]): number => values.indexOf(Math.max(...values));
/** It keeps the spread of two independent draws. */
const blend = (old: readonly number[], fresh: readonly number[], kept: number): number[] =>
  old.map((value, i) => kept * value + Math.sqrt(1 - kept ** 2) * fresh[i]);

function jumping(change: (values: number[], kit: MotionKit) => number[], gap: Motion['gap'] = aboutOne): Motion {
  return {
    gap,
    start(kit) {
      let values = kit.fresh();
      return (_, changed) => (values = changed ? change(values, kit) : values);
    },
  };
}

/** Every other change-point undoes the one before. */
function spells(disturb: (values: number[], kit: MotionKit) => number[], gap: Motion['gap'] = aboutOne): Motion {
  return {
    gap,
    start(kit) {
      const usual = kit.fresh();
      let values = usual;
      return (_, changed) => (values = !changed ? values : values === usual ? disturb(usual, kit) : usual);
    },
  };
}

/** Glides to a new target in each pace. */
function gliding(target: (values: number[], kit: MotionKit) => number[]): Motion {
  return {
    start(kit) {
      let [from, start] = [kit.fresh(), 0];
      let to = target(from, kit);
      return (time) => {
        for (; time > start + 1; start++) [from, to] = [to, target(to, kit)];
        return from.map((value, i) => value + (time - start) * (to[i] - value));
      };
    },
  };
}

/** Lifts a place far from the best above it, and leaves the best as it is. */
function overtaken(values: number[], { near, random }: MotionKit): number[] {
  const best = topOf(values);
  const rival = topOf(near(best).map((weight) => random() - 2 * weight));
  const rise = values[best] + 0.5 + random() - values[rival];
  return near(rival).map((weight, i) => values[i] + weight * rise);
}

const sunk = (values: number[], { near }: MotionKit, depth: number): number[] =>
  near(topOf(values)).map((weight, i) => values[i] - weight * depth);

/** The name of a built-in motion. */
export type MotionName =
  | 'still'
  | 'jump'
  | 'nudge'
  | 'local'
  | 'overtake'
  | 'outage'
  | 'return'
  | 'storm'
  | 'wander'
  | 'swing'
  | 'creep'
  | 'fade';

export const MOTIONS: Readonly<Record<MotionName, Motion>> = {
  still: {
    start({ fresh }) {
      const values = fresh();
      return () => values;
    },
  },
  jump: jumping((_, { fresh }) => fresh()),
  nudge: jumping(
    (values, { fresh }) => blend(values, fresh(), 0.8),
    (random) => aboutOne(random) / 2,
  ),
  local: jumping(
    (values, { fresh, near, random }) => {
      const other = fresh();
      return near(random.integer(values.length)).map((weight, i) => values[i] + weight * (1.5 * other[i] - values[i]));
    },
    (random) => aboutOne(random) / 2,
  ),
  overtake: spells(overtaken),
  outage: spells(
    (values, kit) => sunk(values, kit, values[topOf(values)] + 2),
    (random, index) => aboutOne(random) / (index % 2 === 1 ? 4 : 1),
  ),
  return: {
    gap: (random) => aboutOne(random) / 3,
    start({ fresh, random }) {
      const known = [fresh(), fresh(), fresh()];
      let present = 0;
      return (_, changed) => known[(present = changed ? (present + 1 + random.integer(2)) % 3 : present)];
    },
  },
  storm: jumping(
    (values, { fresh }) => blend(values, fresh(), 0.5),
    (random, index) => (index === 0 ? 1.5 + random() : aboutOne(random) / 5),
  ),
  wander: {
    start({ fresh }) {
      let [values, last] = [fresh(), 0];
      return (time) => {
        [values, last] = [blend(values, fresh(), Math.exp((last - time) / 2)), time];
        return values;
      };
    },
  },
  swing: {
    start({ fresh, random }) {
      const [values, across, period] = [fresh(), fresh(), 2 + 2 * random()];
      return (time) =>
        values.map(
          (value, i) =>
            value * Math.cos((2 * Math.PI * time) / period) + (across[i] * Math.sin((2 * Math.PI * time) / period)) / 2,
        );
    },
  },
  creep: gliding(overtaken),
  fade: gliding((values, kit) => sunk(values, kit, clamp(values[topOf(values)] - Math.min(...values), 1, 3) + 0.5)),
};
