// The places at which a wild world has values. In a box they are the knots of a surface that is linear along each axis.
import { allArms, box, grid, independentArms, type ArmSpace, type Point, type Random, type Space } from '#core';
import { surfaceOfValues, type Surface } from '../world/surface.js';

export type SpaceKind = 'arms' | 'line' | 'plane' | 'box';

export interface Lattice {
  readonly space: Space;
  /** In the unit cube. */
  readonly places: ArmSpace;
  readonly points: readonly Point[];
  readonly areRelated: boolean;
  /** Starts an episode. The result turns values at the places into a function of the space. */
  surfaces(random: Random): (values: ArrayLike<number>) => Surface;
}

/** The knots on each axis of a box, by its dimension. */
const KNOTS = [0, 25, 9, 5, 4];

/** The most nearly square grid of so many points. */
export function sidesOf(count: number): [number, number] {
  let short = Math.floor(Math.sqrt(count));
  while (count % short > 0) short--;
  return [count / short, short];
}

const unitGrid = (points: readonly number[]): ArmSpace =>
  grid({ low: points.map(() => 0), high: points.map(() => 1), points });

/** The knots are moved at random, so that no agent's grid holds the maximum. That lies at a knot, and so is exact. */
function interpolated(places: ArmSpace, dimension: number, random: Random): (values: ArrayLike<number>) => Surface {
  const last = KNOTS[dimension] - 1;
  const knots = Array.from({ length: dimension }, () =>
    Array.from({ length: last + 1 }, (_, i) => (i % last === 0 ? i : i + 0.7 * (random() - 0.5)) / last),
  );
  const strides = knots.map((_, axis) => places.indexOf(knots.map((_, other) => Number(axis === other) / last)));
  return (values) => {
    function blend(point: Point, axis: number, at: number): number {
      if (axis === dimension) return values[at];
      const own = knots[axis];
      let cell = 0;
      while (cell < last - 1 && point[axis] > own[cell + 1]) cell++;
      const share = (point[axis] - own[cell]) / (own[cell + 1] - own[cell]);
      const [below, above] = [at + cell * strides[axis], at + (cell + 1) * strides[axis]];
      return (1 - share) * blend(point, axis + 1, below) + share * blend(point, axis + 1, above);
    }
    const { bestAction, bestReward } = surfaceOfValues(places, values);
    return {
      bestAction: bestAction.map((value, axis) => knots[axis][Math.round(value * last)]),
      bestReward,
      meanAt: (point) => Math.min(blend(point, 0, 0), bestReward),
    };
  };
}

/** @param size - The arms, or a box's dimension. */
export function latticeOf(kind: SpaceKind, size: number): Lattice {
  const places = unitGrid(kind === 'box' ? Array(size).fill(KNOTS[size]) : kind === 'plane' ? sidesOf(size) : [size]);
  const space =
    kind === 'box' ? box({ low: places.low, high: places.high }) : kind === 'arms' ? independentArms(size) : places;
  return {
    space,
    places,
    points: allArms(places),
    areRelated: kind !== 'arms',
    surfaces: (random) =>
      space.kind === 'box' ? interpolated(places, size, random) : (values): Surface => surfaceOfValues(space, values),
  };
}
