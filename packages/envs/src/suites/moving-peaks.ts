import { LIMITS, box, integerField, numberField, squaredDistance, withDefault, type Point, type Random } from '#core';
import { NOISE_FIELDS, noiseOf } from '../world/noise.js';
import type { Surface } from '../world/surface.js';
import { defineWorld } from './define-world.js';

/** The options that only `moving-peaks-v0` has. */
export interface MovingPeaksOptions {
  /** The number of axes. */
  readonly dimension?: number;
  /** The number of cones. */
  readonly peaks?: number;
  /** How far each cone moves at a change. */
  readonly shift?: number;
}

interface Cone {
  readonly centre: Point;
  readonly height: number;
  readonly slope: number;
  /** The direction of its last move. */
  readonly heading: Point;
}

// Branke's second scenario: each range, and the standard deviation of a change within it.
const SIDE = { low: 0, high: 100 };
const HEIGHT = { low: 30, high: 70, severity: 7 };
const SLOPE = { low: 1, high: 12, severity: 1 };
/** λ, the share of a move that follows the last one. */
const PERSISTENCE = 0.5;

function reflected(value: number, range: { low: number; high: number }): number {
  const { low, high } = range;
  return value < low ? reflected(2 * low - value, range) : value > high ? reflected(2 * high - value, range) : value;
}

function unit(vector: Point): Point {
  const length = Math.hypot(...vector) || 1;
  return vector.map((value) => value / length);
}

function moved({ centre, height, slope, heading }: Cone, shift: number, random: Random): Cone {
  const fresh = unit(centre.map(() => random() - 0.5));
  const direction = unit(fresh.map((value, axis) => (1 - PERSISTENCE) * value + PERSISTENCE * heading[axis]));
  const target = centre.map((value, axis) => value + shift * direction[axis]);
  const inside = target.map((value) => reflected(value, SIDE));
  return {
    centre: inside,
    heading: direction.map((value, axis) => (inside[axis] === target[axis] ? value : -value)),
    height: reflected(height + HEIGHT.severity * random.normal(), HEIGHT),
    slope: reflected(slope + SLOPE.severity * random.normal(), SLOPE),
  };
}

function surfaceOfCones(cones: readonly Cone[]): Surface {
  const highest = cones.reduce((a, b) => (b.height > a.height ? b : a));
  return {
    bestAction: highest.centre,
    bestReward: highest.height,
    meanAt: (point) =>
      cones.reduce(
        (top, { centre, height, slope }) => Math.max(top, height - slope * Math.sqrt(squaredDistance(point, centre))),
        -Infinity,
      ),
  };
}

export const MOVING_PEAKS = defineWorld({
  id: 'moving-peaks-v0',
  description: "Branke's Moving Peaks, scenario 2: ten cones in five axes, with a change every 500 steps.",
  schedule: { horizon: 5000, segments: 10, changePoints: 'even' },
  fields: {
    dimension: withDefault(integerField('axes', 1, LIMITS.dimension), 5),
    peaks: withDefault(integerField('cones', 1, 1000), 10),
    shift: withDefault(numberField('how far each cone moves at a change', { min: 0, max: SIDE.high }), 1),
    noise: withDefault(NOISE_FIELDS.noise, 0),
  },
  recipe({ dimension, peaks, shift, noise }) {
    const space = box({ low: Array(dimension).fill(SIDE.low), high: Array(dimension).fill(SIDE.high) });
    return {
      space,
      reward: noiseOf({ noise }),
      functions(random) {
        let cones: Cone[] = Array.from({ length: peaks }, () => ({
          centre: space.sample(random),
          height: (HEIGHT.low + HEIGHT.high) / 2,
          slope: SLOPE.low + (SLOPE.high - SLOPE.low) * random(),
          heading: unit(space.low.map(() => random() - 0.5)),
        }));
        return (segment) =>
          surfaceOfCones(segment === 0 ? cones : (cones = cones.map((cone) => moved(cone, shift, random))));
      },
    };
  },
});
