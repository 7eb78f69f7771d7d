import { samePoint, type Point } from '#core';
import type { Pool } from '../learner/history/pool.js';
import { separation, spreadOver } from '../region.js';
import type { Scope } from './strangers.js';

/** The first few plays keep apart among the smaller cover. While all rewards are equal, the rest are drawn from the larger. */
export const OPENING = { apart: 32, cover: 128, wideCover: 4096 };
/** A point must lie this share as far from those before it as the farthest does. */
const FAR_ENOUGH = 0.6;

/** The last point, if a repeat would show the noise, or that a record was no glitch. */
export function repeatOf(history: readonly Pool[]): Point | undefined {
  const [before, last] = history.slice(-2);
  if (history.length < 3 || samePoint(last.point, before.point)) return undefined;
  const isRecord = history.length > 3 && history.every((pool) => pool === last || pool.most < last.most);
  return isRecord || (history.length < OPENING.apart && history.every(({ pairs }) => pairs === 0))
    ? last.point
    : undefined;
}

/** The points that the next play is drawn from, while there is no model. */
export function openingPoints({ space, isAvoided }: Scope, played: readonly Point[]): Point[] {
  const whole = spreadOver(space, played.length < OPENING.apart ? OPENING.cover : OPENING.wideCover);
  const allowed = whole.filter((point) => !isAvoided(point));
  const cover = allowed.length > 0 ? allowed : whole;
  const [before, apart] = [played.slice(played.length - (played.length % cover.length)), separation(space)];
  if (played.length >= OPENING.apart || before.length === 0) return cover;
  const gaps = cover.map((point) => Math.min(...before.map((other) => apart(point, other))));
  const least = FAR_ENOUGH ** 2 * Math.max(...gaps);
  return cover.filter((_, i) => gaps[i] >= least);
}
