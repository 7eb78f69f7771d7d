import type { Point, Space } from '#core';
import { spreadOver } from '../region.js';

/** How many rewards come before the first model. */
export function openingLength({ dimension }: Space): number {
  return Math.min(3 + dimension, 16);
}

/** The plays of a list's first arms come in pairs, up to this many. */
const PAIRED = 20;

/**
 * How many times in a row to play a point, after this many rewards. Only repeats tell noise from an arm's own merit,
 * and a long list would get none for a long time. Its noise would pass for signal, and then each repeat for a change.
 */
export function leastPlays(space: Space, rewards: number): number {
  return space.kind === 'finite' && 2 * space.size > PAIRED && rewards < PAIRED ? 2 : 1;
}

/** While all rewards are equal, the opening goes round this many points, and then round the whole of a list. */
const COVER = 128;

/** The points to play while there is no model. Any few in a row are far apart. `offset` is in [0, 1). */
export function openingPoint(space: Space, index: number, offset: number): Point {
  if (space.kind !== 'box' && space.size > COVER && index >= COVER)
    return space.point(
      (Math.floor(offset * space.size) + (index % space.size) * goldenStride(space.size)) % space.size,
    );
  const cover = spreadOver(space, COVER);
  const first = Math.floor(offset * cover.length);
  // A cover of a line or a list is in order, so it is strided. Any stretch of another cover is itself well spread.
  const ordered = space.dimension === 1 || space.kind === 'finite';
  return cover[(first + index * (ordered ? goldenStride(cover.length) : 1)) % cover.length];
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** A stride that visits each of `length` places once, and keeps those visited evenly spread. */
export function goldenStride(length: number): number {
  let stride = Math.max(Math.round(0.382 * length), 1);
  while (gcd(stride, length) > 1) stride++;
  return stride;
}
