import { refuse } from '../input/errors.js';
import { LIMITS, requireCount } from '../input/limits.js';
import { refuseUnknown } from '../input/options.js';
import { clamp, corners, requireIndex, requirePoint, sameAsFloat32, type GridSpace, type Point } from './space.js';

/** The arguments of {@link grid}. */
export interface GridOptions {
  /** The first point on each axis. */
  readonly low: Point;
  /** The last point on each axis. */
  readonly high: Point;
  /** Points on each axis, both ends included: one count, or one for each axis. At most 1,000,000 in all. */
  readonly points: number | readonly number[];
}

// In grid steps: enough for a coordinate that was computed another way, or printed and read back.
const TOLERANCE = 1e-6;

/** Evenly spaced arms between two corners. */
export function grid(options: GridOptions): GridSpace {
  const bounds = corners('grid', options?.low, options?.high);
  // A space may be spread into the options.
  if (!('contains' in options)) refuseUnknown('grid', options, ['low', 'high', 'points']);
  const { dimension } = bounds;
  const low = Float64Array.from(bounds.low);
  const high = Float64Array.from(bounds.high);
  const shape: number[] = Array.isArray(options.points) ? [...options.points] : Array(dimension).fill(options.points);
  if (shape.length !== dimension) refuse('grid', 'points', `one count, or ${dimension}`, options.points);
  shape.forEach((count, axis) => {
    requireCount('grid', 'points', count, LIMITS.arms);
    const resolved = (high[axis] - low[axis]) / count > 1e-15 * Math.max(Math.abs(low[axis]), Math.abs(high[axis]));
    if (count > 1 && !resolved)
      refuse('grid', 'high', `far enough above low for ${count} distinct points`, options.high);
  });
  const size = shape.reduce((product, count) => product * count);
  if (size > LIMITS.arms) refuse('grid', 'the number of arms', `at most ${LIMITS.arms} (a box has no limit)`, size);
  const steps = Float64Array.from(shape, (count, axis) => (count > 1 ? (high[axis] - low[axis]) / (count - 1) : 0));

  function coordinate(axis: number, rank: number): number {
    if (rank === 0) return low[axis];
    return rank === shape[axis] - 1 ? high[axis] : low[axis] + ((high[axis] - low[axis]) * rank) / (shape[axis] - 1);
  }

  function nearestRank(axis: number, value: number): number {
    return steps[axis] === 0 ? 0 : clamp(Math.round((value - low[axis]) / steps[axis]), 0, shape[axis] - 1);
  }

  /** Whether a value is this coordinate as a 32-bit float, and no neighbour's. */
  function isRounded(axis: number, rank: number, value: number): boolean {
    const fits = (other: number): boolean =>
      other >= 0 && other < shape[axis] && sameAsFloat32(value, coordinate(axis, other));
    return fits(rank) && !fits(rank - 1) && !fits(rank + 1);
  }

  const origin = Array.from(low);
  function point(index: number): Point {
    requireIndex(index, size);
    if (dimension === 1) return [coordinate(0, index)];
    const coordinates = origin.slice();
    for (let axis = dimension - 1; axis >= 0; axis--) {
      coordinates[axis] = coordinate(axis, index % shape[axis]);
      index = Math.floor(index / shape[axis]);
    }
    return coordinates;
  }

  function indexOf(candidate: unknown): number {
    if (!Array.isArray(candidate) || candidate.length !== dimension) return -1;
    let index = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const value: unknown = candidate[axis];
      if (typeof value !== 'number') return -1;
      const rank = nearestRank(axis, value);
      if (!(Math.abs(value - coordinate(axis, rank)) <= TOLERANCE * steps[axis]) && !isRounded(axis, rank, value))
        return -1;
      index = index * shape[axis] + rank;
    }
    return index;
  }

  return Object.freeze({
    kind: 'grid',
    ...bounds,
    shape: Object.freeze([...shape]),
    size,
    point,
    indexOf,
    contains: (candidate: unknown): boolean => indexOf(candidate) >= 0,
    sample: (random: () => number): Point => point(Math.floor(random() * size)),
    nearest(target: Point): Point {
      requirePoint('space.nearest', 'point', target, dimension);
      return target.map((value, axis) => coordinate(axis, nearestRank(axis, value)));
    },
  });
}
