// Worlds with a service's traffic: a clock, a level that all choices share, and visitors who differ.
import {
  DAY,
  grid,
  independentArms,
  integerField,
  numberField,
  withDefault,
  type Catalog,
  type Context,
  type Random,
} from '#core';
import type { MeanReward } from '../world/courses.js';
import { bernoulli, lognormal } from '../world/rewards.js';
import type { Situations, World } from '../world/world.js';
import { defineWorld } from './define-world.js';
import { ARMS, POINTS, curves } from './field.js';

/** The options that only the suite `traffic` has. */
export interface TrafficOptions {
  /** The days that the episode spans. */
  readonly days?: number;
  /** The amplitude of the level's daily swing, in logarithms. */
  readonly swing?: number;
}

const HOUR = DAY / 24;
/** A Monday. */
const START = Date.UTC(2024, 0, 1);
/** In logarithms: the wander's deviation and its memory in hours, and the chance and the reach of an unusual day. */
const LEVEL = { wander: 0.2, hours: 72, unusual: 0.15, reach: 0.6 };
const DEVICES = ['phone', 'desktop', 'tablet', 'tv'];
const SOURCES = ['search', 'mail', 'social', 'direct'];
const VISITOR_FIELDS = { device: 'category', source: 'category', age: 'number' } as const;

const RATE = numberField('the usual chance of a click or a sale', { above: 0, max: 0.2 });
const DAYS = withDefault(integerField('the days that the episode spans', 1, 10_000), 14);
const SWING = numberField("the amplitude of the level's daily swing, in logarithms", { min: 0, max: 2 });

const schedule = (
  horizon: number,
  segments: number,
): { horizon: number; segments: number; changePoints: 'random' } => ({
  horizon,
  segments,
  changePoints: 'random',
});

const between = (random: Random, low: number, high: number): number => low + (high - low) * random();

/** An index, with a chance that goes with its weight. */
function drawn(random: Random, weights: readonly number[]): number {
  let left = random() * weights.reduce((a, b) => a + b);
  const index = weights.findIndex((weight) => (left -= weight) < 0);
  return Math.max(index, 0);
}

/** Visits at even times. */
function visits(
  { days, horizon }: { days: number; horizon: number },
  visitor?: (random: Random, day: number) => Context,
): Situations {
  return (random) => (t) => {
    const day = (days * (t - 1)) / horizon;
    return { ...(visitor && { context: visitor(random, day) }), time: START + Math.round(day * DAY) };
  };
}

/** Multiplies each segment's function by one level, which swings with the day, wanders, and has unusual days. */
function underLevel(
  { days, swing }: { days: number; swing: number },
  taste: (random: Random) => (arm: number, context: Context, time: number) => number,
  most: (arm: number) => number = () => 1,
): (random: Random) => () => MeanReward {
  return (random) => {
    const [phase, keep] = [2 * Math.PI * random(), Math.exp(-1 / LEVEL.hours)];
    const unusual = Array.from({ length: days + 1 }, () =>
      random() < LEVEL.unusual ? between(random, -LEVEL.reach, LEVEL.reach) : 0,
    );
    let wander = random.normal();
    const hourly = Array.from({ length: 24 * days + 1 }, (_, hour) => {
      wander = keep * wander + Math.sqrt(1 - keep * keep) * random.normal();
      return LEVEL.wander * wander + unusual[Math.floor(hour / 24)];
    });
    const levelAt = (time: number): number =>
      Math.exp(
        swing * Math.sin((2 * Math.PI * (time - START)) / DAY + phase) + hourly[Math.floor((time - START) / HOUR)],
      );
    return () => {
      const meanOf = taste(random);
      return ([x], { context = {}, time = START }) => Math.min(meanOf(x, context, time) * levelAt(time), most(x));
    };
  };
}

/** Each arm has from 0.4 to 1.6 times the usual rate. */
const ratesOf = (random: Random, arms: number, rate: number): number[] =>
  Array.from({ length: arms }, () => rate * between(random, 0.4, 1.6));

const clicks = (rate: number, swing: number): Record<'arms' | 'rate' | 'days' | 'swing', typeof DAYS> => ({
  arms: withDefault(ARMS, 4),
  rate: withDefault(RATE, rate),
  days: DAYS,
  swing: withDefault(SWING, swing),
});

const TIDES = defineWorld({
  id: 'tides-v0',
  description: 'Clicks whose common level swings daily, wanders and jumps.',
  schedule: schedule(14_000, 2),
  fields: clicks(0.06, 0.6),
  recipe: (options) => ({
    space: independentArms(options.arms),
    reward: bernoulli,
    situations: visits(options),
    functions: underLevel(options, (random) => {
      const rates = ratesOf(random, options.arms, options.rate);
      return (arm) => rates[arm];
    }),
  }),
});

const LOAD = defineWorld({
  id: 'load-v0',
  description: 'Minus a lognormal time. All times rise and fall with the load.',
  schedule: schedule(7000, 2),
  fields: { points: withDefault(POINTS, 20), days: DAYS, swing: withDefault(SWING, 0.6) },
  recipe(options) {
    const { space, draw } = curves('load-v0', options.points, 1.5);
    return {
      space,
      reward: lognormal(0.3),
      situations: visits(options),
      functions: underLevel(options, (random) => {
        const curve = draw(random);
        return (x) => -100 * Math.exp(0.3 * curve[space.indexOf([x])]);
      }),
    };
  },
});

const visitorFrom = (random: Random, sources: readonly number[]): Context => ({
  device: DEVICES[drawn(random, [4, 3, 2, 1])],
  source: SOURCES[drawn(random, sources)],
  age: 18 + random.integer(63),
});

const SEGMENTS = defineWorld({
  id: 'segments-v0',
  description: 'Each device has its own click rates. The two other fields mean nothing.',
  schedule: schedule(28_000, 2),
  fields: clicks(0.1, 0.3),
  recipe: (options) => ({
    space: independentArms(options.arms),
    reward: bernoulli,
    contextFields: VISITOR_FIELDS,
    situations: visits(options, (random) => visitorFrom(random, [1, 1, 1, 1])),
    functions: underLevel(options, (random) => {
      const rates = DEVICES.map(() => ratesOf(random, options.arms, options.rate));
      return (arm, { device }) => rates[DEVICES.indexOf(device as string)][arm];
    }),
  }),
});

const DECOYS = defineWorld({
  id: 'decoys-v0',
  description: 'Source and age move the click rate but never the best arm, and a mailing floods every fifth day.',
  schedule: schedule(21_000, 2),
  fields: clicks(0.05, 0.2),
  recipe: (options) => ({
    space: independentArms(options.arms),
    reward: bernoulli,
    contextFields: VISITOR_FIELDS,
    situations: visits(options, (random, day) => visitorFrom(random, [1, Math.floor(day) % 5 === 2 ? 5 : 0.25, 1, 1])),
    functions: underLevel(options, (random) => {
      const rates = ratesOf(random, options.arms, options.rate);
      return (arm, { source, age }) =>
        rates[arm] * [1, 2.5, 0.35, 0.8][SOURCES.indexOf(source as string)] * Math.sqrt((age as number) / 45);
    }),
  }),
});

const OFFERS = defineWorld({
  id: 'offers-v0',
  description: "The price if the visitor buys, or else 0. The best price follows the basket's size and membership.",
  schedule: schedule(21_000, 2),
  fields: { points: withDefault(POINTS, 15), rate: withDefault(RATE, 0.2), days: DAYS, swing: withDefault(SWING, 0.2) },
  recipe(options) {
    const space = grid({ low: [10], high: [100], points: options.points });
    return {
      space,
      reward(mean, random, point) {
        const [price] = space.nearest(point);
        return price * bernoulli(mean / price, random, point);
      },
      contextFields: { basket: 'number', member: 'category' },
      situations: visits(options, (random) => ({ basket: 40 * Math.exp(random.normal()), member: random() < 0.3 })),
      functions: underLevel(
        options,
        (random) => {
          const [usual, power, bonus] = [between(random, 20, 45), between(random, 0.3, 0.6), between(random, 0.7, 1.5)];
          return (price, { basket, member }) => {
            const bestPrice = usual * ((basket as number) / 40) ** power * (member ? bonus : 1);
            return price * options.rate * Math.exp(-((price / bestPrice) ** 2) / 2);
          };
        },
        (price) => price,
      ),
    };
  },
});

const HOURS = defineWorld({
  id: 'hours-v0',
  description: "Each arm's click rate peaks at its own hour. Only the time is given.",
  schedule: schedule(25_200, 1),
  fields: { ...clicks(0.1, 0.2), days: withDefault(DAYS, 21) },
  recipe: (options) => ({
    space: independentArms(options.arms),
    reward: bernoulli,
    situations: visits(options),
    functions: underLevel(options, (random) => {
      const waves = Array.from({ length: options.arms }, () => ({
        rate: options.rate * between(random, 0.8, 1.2),
        depth: between(random, 0.3, 0.7),
        peak: DAY * random(),
      }));
      return (arm, _context, time) => {
        const { rate, depth, peak } = waves[arm];
        return rate * (1 + depth * Math.cos((2 * Math.PI * (time - START - peak)) / DAY));
      };
    }),
  }),
});

export const TRAFFIC_SUITE: Catalog<World> = Object.fromEntries([TIDES, LOAD, SEGMENTS, DECOYS, OFFERS, HOURS]);
