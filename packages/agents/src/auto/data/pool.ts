import type { Point } from '#core';

/** Rewards from one point and one stretch of time, reduced to their count, mean and scatter. */
export interface Pool {
  readonly point: Point;
  /** The number of rewards that came before its last. */
  readonly time: number;
  /** The time from its first reward to its last. */
  readonly span: number;
  readonly count: number;
  readonly mean: number;
  /** The sum of squared deviations from the mean. */
  readonly squares: number;
  /** The least and the greatest reward. */
  readonly least: number;
  readonly most: number;
  /** Whether it lies so far from all other rewards that no model is shown it. */
  readonly extreme: boolean;
}

export function poolOf(point: Point, reward: number, time: number, extreme: boolean = false): Pool {
  return { point, time, span: 0, count: 1, mean: reward, squares: 0, least: reward, most: reward, extreme };
}

/** The pool of both pools' rewards, by Chan's formula for the scatter. */
export function joined(a: Pool, b: Pool, point: Point = a.point): Pool {
  const count = a.count + b.count;
  const gap = b.mean - a.mean;
  const time = Math.max(a.time, b.time);
  return {
    point,
    time,
    span: time - Math.min(a.time - a.span, b.time - b.span),
    count,
    mean: a.mean + gap * (b.count / count),
    squares: a.squares + b.squares + gap * gap * ((a.count * b.count) / count),
    least: Math.min(a.least, b.least),
    most: Math.max(a.most, b.most),
    extreme: a.extreme,
  };
}

export const keyOf = (point: Point): number | string => (point.length === 1 ? point[0] : point.join());

export const byTime = (a: Pool, b: Pool): number => a.time - b.time;

export function sumOf<Item>(items: readonly Item[], value: (item: Item, index: number) => number): number {
  let sum = 0;
  for (let i = 0; i < items.length; i++) sum += value(items[i], i);
  return sum;
}

export function groupBy<Item, Key>(items: readonly Item[], key: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const name = key(item);
    if (groups.get(name)?.push(item) === undefined) groups.set(name, [item]);
  }
  return groups;
}

/** One pool for each point. */
export function pooledByPoint(pools: readonly Pool[]): Pool[] {
  return [...groupBy(pools, ({ point }) => keyOf(point)).values()].map((group) => group.reduce((a, b) => joined(a, b)));
}

/** Whether the same few values keep coming, as with clicks, counts and prices. */
export function areDiscrete(pools: readonly Pool[]): boolean {
  return [new Set(pools.map(({ least }) => least)), new Set(pools.map(({ most }) => most))].some(
    ({ size }) => size < 0.7 * pools.length,
  );
}

/** Whether a third of the pools hold the very least reward, or the very greatest, as with clicks and sales. */
export function arePiled(pools: readonly Pool[]): boolean {
  return [pools.map(({ least }) => least), pools.map(({ most }) => -most)].some((edges) => {
    const edge = Math.min(...edges);
    return 3 * sumOf(edges, (value) => Number(value === edge)) > pools.length;
  });
}
