import { box, independentArms, withDefault, type BoxSpace, type Catalog, type CatalogEntry, type Point } from '#core';
import { NOISE_FIELDS, noiseOf } from '../world/noise.js';
import { bernoulli } from '../world/rewards.js';
import { surfaceOfValues } from '../world/surface.js';
import type { World } from '../world/world.js';
import { defineWorld } from './define-world.js';
import { MOVING_PEAKS } from './moving-peaks.js';

type ClassicEntry = [string, CatalogEntry<World>];

const unitBox = (dimension: number): BoxSpace => box({ low: Array(dimension).fill(0), high: Array(dimension).fill(1) });

/** One of Besson and Kaufmann's problems. Each row holds one coin's chance in each segment. */
function coins(problem: number, description: string, chances: number[][], shares?: number[]): ClassicEntry {
  const space = independentArms(chances.length);
  return defineWorld({
    id: `besson-${problem}-v0`,
    description: `Besson and Kaufmann's problem ${problem}: three coins. ${description}`,
    schedule: { horizon: 5000, segments: 5, changePoints: 'even' },
    fields: {},
    recipe: () => ({
      space,
      shares,
      reward: bernoulli,
      functions: () => (segment) =>
        surfaceOfValues(
          space,
          chances.map((coin) => coin[segment % coin.length]),
        ),
    }),
  });
}

const garland = ([x]: Point): number => x * (1 - x) * (4 - Math.sqrt(Math.abs(Math.sin(60 * x))));

const GARLAND = defineWorld({
  id: 'garland-v0',
  description: 'One rough axis with many cusps, and uniform noise. It never changes.',
  schedule: { horizon: 1000, segments: 1, changePoints: 'even' },
  fields: {},
  recipe: () => ({
    space: unitBox(1),
    reward: (mean, random) => mean + 0.2 * (random() - 0.5),
    // The cusps lie where the sine is 0, and the one nearest the middle is the highest.
    functions: () => () => ({ meanAt: garland, bestAction: [Math.PI / 6], bestReward: garland([Math.PI / 6]) }),
  }),
});

/** Branin's function on the unit square. It is least at (π, 2.275) in its own coordinates, among others. */
function branin(u: number, v: number): number {
  const [x, y] = [15 * u - 5, 15 * v];
  const valley = y - 5.1 * (x / (2 * Math.PI)) ** 2 + (5 / Math.PI) * x - 6;
  return valley ** 2 + (10 - 10 / (8 * Math.PI)) * Math.cos(x) + 10;
}

function hiddenBranin(dimension: number): ClassicEntry {
  return defineWorld({
    id: `branin-${dimension}-v0`,
    description: `Minus Branin's function of two axes, hidden among ${dimension}. It never changes.`,
    schedule: { horizon: 200, segments: 1, changePoints: 'even' },
    fields: { noise: withDefault(NOISE_FIELDS.noise, 0.1) },
    recipe: ({ noise }) => ({
      space: unitBox(dimension),
      reward: noiseOf({ noise }),
      functions: (random) => () => {
        const first = random.integer(dimension);
        const second = (first + 1 + random.integer(dimension - 1)) % dimension;
        const meanAt = (point: Point): number => -branin(point[first], point[second]);
        const bestAction = Array<number>(dimension)
          .fill(0.5)
          .with(first, (Math.PI + 5) / 15)
          .with(second, 2.275 / 15);
        return { meanAt, bestAction, bestReward: meanAt(bestAction) };
      },
    }),
  });
}

export const CLASSIC_SUITE: Catalog<World> = Object.fromEntries([
  coins(1, 'One changes at a time.', [
    [0.3, 0.3, 0.3, 0.7, 0.7],
    [0.5, 0.2, 0.2, 0.2, 0.5],
    [0.9, 0.9, 0.1, 0.1, 0.1],
  ]),
  coins(2, 'All change a little at once.', [
    [0.4, 0.5, 0.6, 0.7, 0.8],
    [0.5, 0.4, 0.3, 0.2, 0.1],
    [0.9, 0.7, 0.5, 0.3, 0.1],
  ]),
  coins(
    4,
    'A calm first half, and then quick changes.',
    [
      [0.1, 0.3, 0.5, 0.7, 0.1],
      [0.5, 0.4, 0.3, 0.4, 0.5],
      [0.9, 0.1, 0.2, 0.3, 0.2],
    ],
    [0.5, 0.625, 0.75, 0.875],
  ),
  GARLAND,
  hiddenBranin(20),
  hiddenBranin(50),
  MOVING_PEAKS,
]);
