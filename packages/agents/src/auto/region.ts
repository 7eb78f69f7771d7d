import {
  NAMES_APART,
  isIndependent,
  samePoint,
  spreadWithMargin,
  sumOf,
  widthsOf,
  type Point,
  type Random,
  type Space,
} from '#core';

/** What a space of named settings has beyond a grid or a box: categories, and points that may not be played. */
export interface Region {
  /** The axes whose values are names. Any two are equally far apart. */
  readonly unordered: readonly number[];
  /** Whether it is a table of combinations, each of which has some merit of its own. */
  readonly isTable: boolean;
  permits(point: Point): boolean;
  /** Up to about this many points that are permitted, evenly spread. */
  cover(count: number): Point[];
  /** In a table: the points that differ from one in a single setting. */
  variants(centre: Point): Point[];
  /** A few random points near another. `reach` is a length on each axis. */
  neighbours(centre: Point, reach: readonly number[], random: Random): Point[];
}

export type RegionSpace = Space & { readonly region?: Region };

export const regionOf = (space: Space): Region | undefined => (space as RegionSpace).region;

export const isPermitted = (space: Space, point: Point): boolean => regionOf(space)?.permits(point) ?? true;

export function spreadOver(space: Space, count: number, margin: number = 0): Point[] {
  return regionOf(space)?.cover(count) ?? spreadWithMargin(space, count, margin);
}

/** The squared distance in widths. Unrelated arms say nothing of one another. */
export function separation(space: Space): (a: Point, b: Point) => number {
  if (isIndependent(space)) return (a, b) => (samePoint(a, b) ? 0 : Infinity);
  const widths = widthsOf(space);
  const unordered = regionOf(space)?.unordered ?? [];
  const gap = (a: Point, b: Point, axis: number): number =>
    a[axis] !== b[axis] && unordered.includes(axis) ? NAMES_APART : (a[axis] - b[axis]) / widths[axis];
  return (a, b) => sumOf(widths, (_, axis) => gap(a, b, axis) ** 2);
}
