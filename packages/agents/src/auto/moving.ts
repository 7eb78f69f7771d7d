// Takes a history to another space with the same axes.
import type { Point } from '#core';
import type { Move } from './advisor.js';
import { isOutlier, kept, withEvent, type Pool } from './learner/history/pool.js';

export function movedAll<Item extends { readonly point: Point }>(items: readonly Item[], move: Move): Item[] {
  return items.flatMap((item) => {
    const point = move(item.point);
    return point ? [{ ...item, point }] : [];
  });
}

/** What has no place, in case it gets one back. */
export const leftBy = (pools: readonly Pool[], move: Move): Pool[] =>
  pools.flatMap((pool) => (move(pool.point) || isOutlier(pool) ? [] : withEvent(pool)));

/** @param back - Pools that an earlier move had no place for. The others of their time tie them to the level. */
export function movedHistory(history: readonly Pool[], move: Move, back: readonly Pool[]): Pool[] {
  const staying = kept(history, ({ point }) => move(point) !== undefined).map((pool) => {
    const [point, { event }] = [move(pool.point) as Point, pool];
    return { ...pool, point, event: event?.point ? { ...event, point: move(event.point) ?? point } : event };
  });
  return [...staying, ...back].sort((a, b) => a.clock - b.clock);
}
