import type { Point, Space } from '#core';
import { separation, spreadOver } from '../region.js';

/** How many rewards come before the first model. */
export function openingLength({ dimension }: Space): number {
  return Math.min(3 + dimension, 16);
}

/** The plays of a list's first arms come in pairs, up to this many. */
const PAIRED = 20;

/**
 * Whether each point is played twice in a row. Only repeats tell noise from an arm's own merit, and a long list would
 * get none for a long time. Its noise would pass for signal, and then each repeat for a change.
 */
export const isPaired = (space: Space, rewards: number): boolean =>
  space.kind === 'finite' && 2 * space.size > PAIRED && rewards < PAIRED;

/** The first few plays keep apart among the smaller cover. While all rewards are equal, the rest are drawn from the larger. */
export const OPENING = { apart: 32, cover: 128, wideCover: 4096 };
/** A point must lie this share as far from those before it as the farthest does. */
const FAR_ENOUGH = 0.6;

/** The points that the next play is drawn from, while there is no model. */
export function openingPoints(space: Space, played: readonly Point[], isAvoided: (point: Point) => boolean): Point[] {
  const whole = spreadOver(space, played.length < OPENING.apart ? OPENING.cover : OPENING.wideCover);
  const allowed = whole.filter((point) => !isAvoided(point));
  const cover = allowed.length > 0 ? allowed : whole;
  const before = played.slice(played.length - (played.length % cover.length));
  if (played.length >= OPENING.apart || before.length === 0) return cover;
  const apart = separation(space);
  const gaps = cover.map((point) => Math.min(...before.map((other) => apart(point, other))));
  const least = FAR_ENOUGH ** 2 * Math.max(...gaps);
  return cover.filter((_, i) => gaps[i] >= least);
}
