import { NAMES_APART, isIndependent, samePoint, widthsOf, type Point, type Space } from '#core';
import type { Limits } from '../data/extremes.js';
import { keyOf, sumOf, type Pool } from '../data/pool.js';
import { regionOf } from '../region.js';

/** A penalty is tried again after this many steps for each range of the ordinary rewards that it costs. */
const STEPS_PER_RANGE = 30;
/** A lone one may have been a glitch, and is tried again sooner. */
const LONE_WAIT = 16;

/** The points whose last reward was a penalty, and that are not yet due another try. */
export function penalised(history: readonly Pool[], { low, range }: Limits, now: number): Point[] {
  const penalties = history.filter(({ extreme, mean }) => extreme && mean < low);
  if (penalties.length === 0) return [];
  const lone = sumOf(penalties, ({ count }) => count) === 1;
  const latest = new Map(history.map((pool) => [keyOf(pool.point), pool]));
  const wait = ({ mean, count }: Pool): number => (lone ? LONE_WAIT : (count * STEPS_PER_RANGE * (low - mean)) / range);
  return penalties
    .filter((pool) => latest.get(keyOf(pool.point)) === pool && now - pool.time < wait(pool))
    .map(({ point }) => point);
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

/** Whether a point is about as near to a dead one as to any that has given a reward. */
export function adjoins(space: Space, point: Point, dead: Point, history: readonly Pool[]): boolean {
  const apart = separation(space);
  const distance = apart(point, dead);
  return distance < Infinity && history.every((pool) => pool.extreme || distance <= 4 * apart(point, pool.point));
}

/** The nearest-neighbour rule: a point is avoided unless a live point is nearer, by a factor, than any dead one. */
export function deadZone(
  space: Space,
  dead: readonly Point[],
  history: readonly Pool[],
  factor: number = 1,
): (point: Point) => boolean {
  if (dead.length === 0) return () => false;
  const apart = separation(space);
  const live = [
    ...new Map(history.filter(({ extreme }) => !extreme).map(({ point }) => [keyOf(point), point])).values(),
  ];
  return (point) => {
    const nearest = dead.reduce((least, other) => Math.min(least, apart(point, other)), Infinity);
    return nearest < Infinity && !live.some((other) => factor ** 2 * apart(point, other) < nearest);
  };
}
