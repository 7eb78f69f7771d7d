import type { Point } from '#core';
import { poolsOf, type Pool, type Round } from '../history/round.js';
import { presentSegment } from '../model/hypothesis.js';
import type { Tracker } from '../model/tracker.js';
import { highestMean } from './summit.js';

/** The rewards within which a setting may stay unvaried. A change of the function starts a search, which varies most. */
const GRACE = { change: 24, jump: 3 };

/**
 * In a table: the most hopeful move of one setting in a direction that has not been tried since the last change. What
 * was known against it may no longer hold, and no other try can show that.
 *
 * @param variants - The points that differ from the leader in one setting.
 */
export function departure(
  tracker: Tracker,
  history: readonly Round[],
  leader: Point,
  variants: readonly Point[],
  isAvoided: (point: Point) => boolean,
): Point | undefined {
  const { start, kind } = presentSegment(tracker.leader);
  if (variants.length === 0 || tracker.last.step - start < GRACE[kind === 'jump' ? 'jump' : 'change']) return undefined;
  // That only the level has jumped is borne out by moves of one setting alone, since two changes can cancel.
  const tells = ({ point }: Pool): boolean =>
    kind !== 'jump' || point.filter((value, axis) => value !== leader[axis]).length === 1;
  const played = poolsOf(history.filter(({ step }) => step >= start)).filter(tells);
  const isNew = (value: number, axis: number): boolean =>
    value !== leader[axis] && !played.some(({ point }) => (point[axis] - leader[axis]) * (value - leader[axis]) > 0);
  const unvaried = variants.filter((point) => point.some(isNew));
  return highestMean(
    tracker,
    unvaried.map((point) => tracker.model.placeOf(point)),
    isAvoided,
  );
}
