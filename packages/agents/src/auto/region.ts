import { isIndependent, samePoint, spreadWithMargin, widthsOf, type Point, type Random, type Space } from '#core';

/** In widths of an axis: about the distance between two random numbers on an ordered one. */
const NAMES_APART = 0.4;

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
export const isTable = (space: Space): boolean => regionOf(space)?.isTable ?? false;
export const spreadOver = (space: Space, count: number, margin: number = 0): Point[] =>
  regionOf(space)?.cover(count) ?? spreadWithMargin(space, count, margin);

/** The squared distance in widths, with each axis stretched as given. Unrelated arms say nothing of one another. */
export function separation(space: Space, stretches?: readonly number[]): (a: Point, b: Point) => number {
  if (isIndependent(space)) return (a, b) => (samePoint(a, b) ? 0 : Infinity);
  const [widths, unordered] = [widthsOf(space), regionOf(space)?.unordered ?? []];
  const fixed = widths.map((width, axis) => (unordered.includes(axis) ? NAMES_APART * width : 0));
  const scales = widths.map((width, axis) => (stretches?.[axis] ?? 1) / width);
  return (a, b) => {
    let sum = 0;
    for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) sum += ((fixed[i] || a[i] - b[i]) * scales[i]) ** 2;
    return sum;
  };
}
