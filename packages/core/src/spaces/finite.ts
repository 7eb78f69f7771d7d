import { InputError, refuse, show } from '../input/errors.js';
import { LIMITS, requireCount } from '../input/limits.js';
import { PointIndex } from './point-index.js';
import {
  dimensionOf,
  isPoint,
  requireIndex,
  requirePoint,
  sameAsFloat32,
  squaredDistance,
  type FiniteSpace,
  type Point,
} from './space.js';

function listed(points: readonly Point[], independent: boolean): FiniteSpace {
  if (!Array.isArray(points)) refuse('finite', 'points', 'an array of points', points);
  requireCount('finite', 'the number of arms', points.length, LIMITS.arms);
  const dimension = dimensionOf('finite', 'the first point', points[0]);
  const exact = new PointIndex();
  for (const [index, arm] of points.entries()) {
    requirePoint('finite', `point ${index}`, arm, dimension);
    const twin = exact.add([...arm]);
    if (twin < index)
      throw new InputError(`finite: points must differ, but ${twin} and ${index} are both ${show(arm)}`);
  }
  const arms = exact.points;
  const extreme = (pick: (a: number, b: number) => number): Point =>
    Object.freeze(arms[0].map((first, axis) => arms.reduce((value, arm) => pick(value, arm[axis]), first)));

  function point(index: number): Point {
    requireIndex(index, arms.length);
    return arms[index].slice();
  }

  const rounded = new PointIndex();
  const owners: number[] = [];

  /** The one arm that is this point as 32-bit floats, or −1. */
  function indexOfRounded(target: Point): number {
    if (owners.length === 0) {
      for (const [index, arm] of arms.entries()) {
        const place = rounded.add(arm.map(Math.fround));
        owners[place] = place < owners.length || !arm.every((value) => sameAsFloat32(value, value)) ? -1 : index;
      }
    }
    return owners[rounded.indexOf(target.map(Math.fround))] ?? -1;
  }

  function indexOf(candidate: unknown): number {
    if (!isPoint(candidate, dimension)) return -1;
    const index = exact.indexOf(candidate);
    return index >= 0 ? index : indexOfRounded(candidate);
  }

  return Object.freeze({
    kind: 'finite',
    independent,
    dimension,
    low: extreme(Math.min),
    high: extreme(Math.max),
    size: arms.length,
    point,
    indexOf,
    contains: (candidate: unknown): boolean => indexOf(candidate) >= 0,
    sample: (random: () => number): Point => point(Math.floor(random() * arms.length)),
    nearest(target: Point): Point {
      requirePoint('space.nearest', 'point', target, dimension);
      return arms.reduce((a, b) => (squaredDistance(b, target) < squaredDistance(a, target) ? b : a)).slice();
    },
  });
}

/** Listed arms with coordinates: from 1 to 1,000,000 different points of one dimension. */
export function finite(points: readonly Point[]): FiniteSpace {
  return listed(points, false);
}

/** Arms `[0]`, `[1]`, … with no geometry: GP agents learn nothing about one from another. */
export function independentArms(count: number): FiniteSpace {
  requireCount('independentArms', 'count', count, LIMITS.arms);
  return listed(
    Array.from({ length: count }, (_, index) => [index]),
    true,
  );
}
