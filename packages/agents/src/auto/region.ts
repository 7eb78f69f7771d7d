import { spreadWithMargin, type Point, type Random, type Space } from '#core';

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
