import {
  box,
  finite,
  independentArms,
  maximiseInBox,
  numberField,
  recentCache,
  withDefault,
  type BoxSpace,
  type Catalog,
  type CatalogEntry,
  type Point,
} from '#core';
import { NOISE_FIELDS, noiseOf } from '../world/noise.js';
import { bernoulli } from '../world/rewards.js';
import type { ScheduleOptions } from '../world/schedule.js';
import { surfaceOfFunction, surfaceOfValues, type Surface } from '../world/surface.js';
import type { World } from '../world/world.js';
import { defineWorld } from './define-world.js';

/** The options that only the suite `drifting` has. */
export interface DriftingOptions {
  /** V ≥ 0, the budget of variation of `sines-v0`: the half-waves in an episode. Default 3. */
  readonly variation?: number;
}

const steady = (horizon: number): Required<ScheduleOptions> => ({ horizon, segments: 1, changePoints: 'even' });
const [TWO_COINS, THREE_COINS] = [independentArms(2), independentArms(3)];

const SINES = defineWorld({
  id: 'sines-v0',
  description: 'Besbes, Gur and Zeevi: two coins whose chances follow opposite sines.',
  schedule: steady(5000),
  drifts: true,
  fields: { variation: withDefault(numberField('V, the half-waves in an episode', { min: 0, max: 1e6 }), 3) },
  recipe: ({ horizon, variation }) => ({
    space: TWO_COINS,
    reward: bernoulli,
    surfaceAt(t): Surface {
      const swing = Math.sin((variation * Math.PI * t) / horizon) / 2;
      return surfaceOfValues(TWO_COINS, [0.5 + swing, 0.5 - swing]);
    },
  }),
});

const SWITCHES = defineWorld({
  id: 'switches-v0',
  description: 'Garivier and Moulines: three coins, of which the second best is the best for a while.',
  schedule: { horizon: 10_000, segments: 3, changePoints: 'even' },
  fields: {},
  recipe: () => ({
    space: THREE_COINS,
    reward: bernoulli,
    shares: [0.29995, 0.49995],
    functions: () => (segment) => surfaceOfValues(THREE_COINS, [0.5, 0.3, segment % 2 === 1 ? 0.9 : 0.4]),
  }),
});

const PERIODIC = defineWorld({
  id: 'periodic-v0',
  description: 'Garivier and Moulines: a fair coin, and one whose chance swings three times.',
  schedule: steady(10_000),
  drifts: true,
  fields: {},
  recipe: ({ horizon }) => ({
    space: TWO_COINS,
    reward: bernoulli,
    surfaceAt: (t) => surfaceOfValues(TWO_COINS, [0.5 + 0.4 * Math.cos((6 * Math.PI * t) / horizon), 0.5]),
  }),
});

const onCircle = (turns: number): Point => [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
const CIRCLE_ARMS = 50;
const CIRCLE_NOISE = { noise: withDefault(NOISE_FIELDS.noise, 1) };
const CIRCLE = finite(Array.from({ length: CIRCLE_ARMS }, (_, arm) => onCircle(arm / CIRCLE_ARMS)));

function linearAt(turns: number): Surface {
  const [u, v] = onCircle(turns);
  return surfaceOfFunction(CIRCLE, ([x, y]) => u * x + v * y);
}

const JUMPING = defineWorld({
  id: 'linear-jumps-v0',
  description: 'Russac, Vernade and Cappé: a linear reward whose vector jumps on the unit circle.',
  schedule: { horizon: 6000, segments: 4, changePoints: 'even' },
  fields: CIRCLE_NOISE,
  recipe: ({ noise }) => ({
    space: CIRCLE,
    reward: noiseOf({ noise }),
    shares: [1 / 6, 2 / 6, 3 / 6],
    functions: () => (segment) => linearAt([0, 0.5, 0.25, 0.75][segment % 4]),
  }),
});

const TURNING = defineWorld({
  id: 'linear-turns-v0',
  description: 'Russac, Vernade and Cappé: a linear reward whose vector makes a quarter turn, and then rests.',
  schedule: steady(6000),
  drifts: true,
  fields: CIRCLE_NOISE,
  recipe: ({ horizon, noise }) => ({
    space: CIRCLE,
    reward: noiseOf({ noise }),
    surfaceAt: (t) => linearAt(Math.min((2 * (t - 1)) / horizon, 1) / 4),
  }),
});

const HARTMANN_PEAKS = [
  { height: 1, rates: [3, 10, 30], centre: [0.3689, 0.117, 0.2673] },
  { height: 1.2, rates: [0.1, 10, 35], centre: [0.4699, 0.4387, 0.747] },
  { height: 3, rates: [3, 10, 30], centre: [0.1091, 0.8732, 0.5547] },
  { height: 3.2, rates: [0.1, 10, 35], centre: [0.0381, 0.5743, 0.8828] },
];

const hartmann = ([x, y]: Point, z: number): number =>
  HARTMANN_PEAKS.reduce(
    (sum, { height, rates: [a, b, c], centre: [p, q, r] }) =>
      sum - height * Math.exp(-a * (x - p) ** 2 - b * (y - q) ** 2 - c * (z - r) ** 2),
    0,
  );

/** Off the centre of the box, which many agents try first. */
const ACKLEY_BEST: Point = [7, -11, 13];

function ackley(point: Point, last: number): number {
  const mean = (term: (value: number) => number): number =>
    point.reduce((sum, value, axis) => sum + term(value - ACKLEY_BEST[axis]), term(last)) / (point.length + 1);
  const [square, wave] = [mean((value) => value * value), mean((value) => Math.cos(2 * Math.PI * value))];
  return 20 + Math.E - 20 * Math.exp(-0.2 * Math.sqrt(square)) - Math.exp(wave);
}

const rosenbrock = ([x, y]: Point, z: number): number =>
  100 * (y - x * x) ** 2 + (1 - x) ** 2 + 100 * (z - y * y) ** 2 + (1 - y) ** 2;

/** The maxima depend on no seed, so all episodes share those of their first steps. */
const maxima = recentCache<Point[]>(4);
const MOST_MAXIMA = 100_000;

interface TestFunction {
  readonly name: string;
  readonly cost: (point: Point, last: number) => number;
  /** Without the axis of time. */
  readonly axes: number;
  readonly range: readonly [number, number];
  /** Its variance is a twentieth of the function's. */
  readonly noise: number;
  /** Where the maximum is known, and too narrow for a search to be sure of. */
  readonly best?: Point;
}

/** Minus a test function whose last axis runs from end to end in an episode. */
function sliding({ name, cost, axes, range: [low, high], noise, best }: TestFunction): [string, CatalogEntry<World>] {
  const space: BoxSpace = box({ low: Array(axes).fill(low), high: Array(axes).fill(high) });
  return defineWorld({
    id: `${name.toLowerCase()}-v0`,
    description: `Bardou, Thiran and Ranieri: minus ${name}'s function of ${axes + 1} axes, with the last as time.`,
    schedule: steady(600),
    drifts: true,
    fields: { noise: withDefault(NOISE_FIELDS.noise, noise) },
    recipe(options) {
      const known = maxima(`${name} ${options.horizon}`, () => []);
      return {
        space,
        reward: noiseOf({ noise: options.noise }),
        surfaceAt(t): Surface {
          const meanAt = (point: Point): number => -cost(point, low + ((high - low) * t) / options.horizon);
          const bestAction = best ?? known[t] ?? maximiseInBox(space, meanAt).point;
          if (t < MOST_MAXIMA) known[t] = bestAction;
          return { meanAt, bestAction, bestReward: meanAt(bestAction) };
        },
      };
    },
  });
}

export const DRIFTING_SUITE: Catalog<World> = Object.fromEntries([
  SINES,
  SWITCHES,
  PERIODIC,
  JUMPING,
  TURNING,
  sliding({ name: 'Hartmann', cost: hartmann, axes: 2, range: [0, 1], noise: 0.21 }),
  sliding({ name: 'Ackley', cost: ackley, axes: 3, range: [-32, 32], noise: 0.24, best: ACKLEY_BEST }),
  sliding({ name: 'Rosenbrock', cost: rosenbrock, axes: 2, range: [-1, 1.5], noise: 44 }),
]);
