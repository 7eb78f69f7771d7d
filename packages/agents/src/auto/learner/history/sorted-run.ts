import { samePoint, type Point } from '#core';

/** A run of rewards that the agent did not ask for. */
export interface SortedRun {
  readonly last: Point;
  /** For each axis: 1 or −1 if the points have only risen or fallen, 0 if they have not moved, null if neither. */
  readonly directions: readonly (number | null)[];
  /** The rewards in a row from the last point, and the most from any earlier one. */
  readonly repeats: number;
  readonly mostRepeats: number;
}

export function extended(sweep: SortedRun | undefined, point: Point): SortedRun {
  if (!sweep) return { last: point, directions: point.map(() => 0), repeats: 1, mostRepeats: 0 };
  if (samePoint(sweep.last, point)) return { ...sweep, repeats: sweep.repeats + 1 };
  const directions = sweep.directions.map((direction, axis) => {
    const move = Math.sign(point[axis] - sweep.last[axis]);
    return direction === null || move * direction < 0 ? null : direction || move;
  });
  return { last: point, directions, repeats: 1, mostRepeats: Math.max(sweep.mostRepeats, sweep.repeats) };
}

/**
 * Whether the rewards come from a table sorted by an axis. Their order then says nothing of time, and a rise along
 * the axis must not pass for a change. A point that stays for much longer than the others is being watched live.
 */
export function isSorted(sweep: SortedRun | undefined): boolean {
  return sweep !== undefined && sweep.directions.some(Boolean) && sweep.repeats <= 16 + 4 * sweep.mostRepeats;
}
