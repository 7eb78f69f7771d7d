import { LIMITS, requireCount } from '../input/limits.js';
import { PointIndex } from './point-index.js';
import { clamp, type ArmSpace, type Point, type Space } from './space.js';

export function allArms(space: ArmSpace): Point[] {
  return Array.from({ length: space.size }, (_, index) => space.point(index));
}

/** The length of each axis, or 1 where it has none, so that it is safe to divide by. */
export function widthsOf(space: Pick<Space, 'low' | 'high'>): number[] {
  return space.low.map((low, axis) => space.high[axis] - low || 1);
}

/** Low-discrepancy points of the unit cube: multiples of the powers of the root of x^(d+1) = x + 1. */
function kronecker(dimension: number, count: number): number[][] {
  let root = 2;
  for (let i = 0; i < 40; i++) root = (1 + root) ** (1 / (dimension + 1));
  const strides = Array.from({ length: dimension }, (_, axis) => root ** -(axis + 1));
  return Array.from({ length: count }, (_, index) => strides.map((stride) => (0.5 + index * stride) % 1));
}

/**
 * Up to `count` different points that cover a space evenly: all its arms if it has no more than that.
 * The same arguments always give the same points.
 */
export function spread(space: Space, count: number): Point[] {
  requireCount('spread', 'count', count, LIMITS.arms);
  return spreadWithMargin(space, count, 0);
}

/** Like {@link spread}, but points in a margin around the space are moved onto its faces, where maxima often lie. */
export function spreadWithMargin(space: Space, count: number, margin: number): Point[] {
  if (space.kind !== 'box' && space.size <= count) return allArms(space);
  const middles = Array.from({ length: count }, (_, index) => (index + 0.5) / count);
  if (space.kind === 'finite') return middles.map((share) => space.point(Math.floor(share * space.size)));
  const shares = space.dimension === 1 ? middles.map((share) => [share]) : kronecker(space.dimension, count);
  const points = shares.map((unit) =>
    space.nearest(
      unit.map((share, axis) => {
        const stretched = clamp(share * (1 + 2 * margin) - margin, 0, 1);
        return space.low[axis] + stretched * (space.high[axis] - space.low[axis]);
      }),
    ),
  );
  return new PointIndex(points).points;
}

export function toUnitCube(bounds: Pick<Space, 'low' | 'high'>): (point: Point) => Point {
  const widths = widthsOf(bounds);
  return (point) => point.map((value, axis) => (value - bounds.low[axis]) / widths[axis]);
}
