import { refuse, show } from '../input/errors.js';
import { LIMITS, isUsableNumber } from '../input/limits.js';

/** An action: one coordinate for each axis of a space. */
export type Point = readonly number[];

/** What every kind of space has. */
export interface SpaceBase {
  /** The number of coordinates in a point. */
  readonly dimension: number;
  /** The smallest value on each axis. */
  readonly low: Point;
  /** The largest value on each axis. */
  readonly high: Point;
  /** A uniformly random point. */
  sample(random: () => number): Point;
  /** Whether the value is a point of this space. Never throws. */
  contains(point: unknown): boolean;
  /** The point of this space that is closest to the given one. */
  nearest(point: Point): Point;
}

/** What spaces with a finite number of points, or arms, have. */
export interface ArmSpaceBase extends SpaceBase {
  /** The number of arms. */
  readonly size: number;
  /** The arm with this index, from 0. */
  point(index: number): Point;
  /** The index of an arm, or −1 for anything else. */
  indexOf(point: unknown): number;
}

/** Evenly spaced arms. The last axis varies fastest in their order. */
export interface GridSpace extends ArmSpaceBase {
  /** Tells the kinds of space apart. */
  readonly kind: 'grid';
  /** The number of points on each axis. */
  readonly shape: readonly number[];
}

/** Listed arms. */
export interface FiniteSpace extends ArmSpaceBase {
  /** Tells the kinds of space apart. */
  readonly kind: 'finite';
  /** True when the coordinates are only labels, so that one arm says nothing about its neighbours. */
  readonly independent: boolean;
}

/** Every point between two corners. */
export interface BoxSpace extends SpaceBase {
  /** Tells the kinds of space apart. */
  readonly kind: 'box';
}

/** A space with a finite number of arms. */
export type ArmSpace = GridSpace | FiniteSpace;

/** The actions that an agent may play. */
export type Space = ArmSpace | BoxSpace;

export function isPoint(value: unknown, dimension: number): value is Point {
  if (!Array.isArray(value) || value.length !== dimension) return false;
  for (let axis = 0; axis < dimension; axis++) if (!isUsableNumber(value[axis])) return false;
  return true;
}

export function requirePoint(
  owner: string,
  subject: string,
  value: unknown,
  dimension: number,
): asserts value is Point {
  if (!isPoint(value, dimension)) {
    refuse(owner, subject, `an array of ${dimension} finite number${dimension === 1 ? '' : 's'}`, value);
  }
}

export function dimensionOf(owner: string, subject: string, point: unknown): number {
  if (Array.isArray(point) && point.length >= 1 && point.length <= LIMITS.dimension) return point.length;
  return refuse(owner, subject, `an array of 1 to ${LIMITS.dimension} numbers`, point);
}

/** Checks the corners of a grid or box and returns frozen copies. */
export function corners(owner: string, low: unknown, high: unknown): Pick<SpaceBase, 'dimension' | 'low' | 'high'> {
  const dimension = dimensionOf(owner, 'low', low);
  requirePoint(owner, 'low', low, dimension);
  requirePoint(owner, 'high', high, dimension);
  if (low.some((value, axis) => value > high[axis])) refuse(owner, 'high', `at least ${show(low)} on each axis`, high);
  return { dimension, low: Object.freeze([...low]), high: Object.freeze([...high]) };
}

export function requireIndex(index: number, size: number): void {
  if (!Number.isInteger(index) || index < 0 || index >= size) {
    refuse('space.point', 'index', `a whole number from 0 to ${size - 1}`, index);
  }
}

export function isSpace(value: unknown): value is Space {
  const space = value as Space | null | undefined;
  return typeof space?.contains === 'function' && ['grid', 'finite', 'box'].includes(space.kind);
}

export const SPACE_RULE: string = 'made by grid(), finite() or box()';

export function isIndependent(space: Space): boolean {
  return space.kind === 'finite' && space.independent;
}

export function describeSpace(space: Space): string {
  if (space.kind === 'finite') return `the list of ${space.size} arm${space.size === 1 ? '' : 's'}`;
  const shape = space.kind === 'grid' ? `grid of ${space.shape.join(' × ')} points` : 'box';
  return `the ${shape} from ${show(space.low)} to ${show(space.high)}`;
}

export function refuseAction(owner: string, space: Space, action: unknown): never {
  const remedy = isPoint(action, space.dimension) ? ` (the nearest is ${show(space.nearest(action))})` : '';
  return refuse(owner, 'action', `a point of ${describeSpace(space)}${remedy}`, action);
}

export function samePoint<Value = number>(a: readonly Value[], b: readonly Value[]): boolean {
  for (let axis = 0; axis < a.length; axis++) if (a[axis] !== b[axis]) return false;
  return true;
}

export function squaredDistance(a: Point, b: Point): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** Whether two numbers are the same 32-bit float, as a coordinate is after a GPU, a database or a model file. */
export function sameAsFloat32(a: number, b: number): boolean {
  return Math.fround(a) === Math.fround(b) && Number.isFinite(Math.fround(a));
}
