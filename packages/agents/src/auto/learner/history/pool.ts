import { PointIndex, groupedByPoint, sumOf, type Context, type Point } from '#core';

/** Null if the field was missing. */
export type FieldValue = Context[string] | null;

export interface Visitor {
  /** One for each declared field, or undefined where visitors of several values were pooled. */
  readonly values: readonly (FieldValue | undefined)[];
  readonly time: number | null;
}

export const ANYONE: Visitor = { values: [], time: null };

/** A change that came just before a pool, or the verdict that the pool is an outlier. */
export interface Event {
  /** `found` is a local change that only a look could show, and `segment` a change for one kind of visitor. */
  readonly kind: 'replace' | 'nudge' | 'jump' | 'local' | 'found' | 'return' | 'segment' | 'outlier';
  /** Where a local change is centred, and the function that begins or returns. */
  readonly point?: Point;
  readonly name?: number;
  /** Its size, in that of a usual one, and its prior odds. */
  readonly scale?: number;
  readonly odds?: number;
}

/** Rewards from one point and one kind of visitor, close together in time. */
export interface Pool extends Visitor {
  readonly point: Point;
  readonly clock: number;
  readonly count: number;
  /** The rewards that its mean is worth: its count, unless it has been moved to another level or point. */
  readonly weight: number;
  readonly mean: number;
  readonly least: number;
  readonly most: number;
  readonly event: Event | undefined;
  /** Pairs of successive rewards at its point, those that differ, and their sums of (a − b)² ÷ 2 and (a + b) ÷ 2. */
  pairs: number;
  moves: number;
  gaps: number;
  middles: number;
}

export const UNPAIRED = { pairs: 0, moves: 0, gaps: 0, middles: 0 };

export function poolOf(point: Point, mean: number, clock: number, { values, time }: Visitor = ANYONE): Pool {
  const [least, most, event, { pairs, moves, gaps, middles }] = [mean, mean, undefined, UNPAIRED];
  return { point, clock, count: 1, weight: 1, mean, least, most, pairs, moves, gaps, middles, values, time, event };
}

/** Gives a pool of one reward the pair that it makes with the one before. */
export function notePair(pool: Pool, before: number): void {
  pool.pairs++;
  pool.moves += Number(pool.mean !== before);
  pool.gaps += (pool.mean - before) ** 2 / 2;
  pool.middles += (pool.mean + before) / 2;
}

/** A spread would give the copy another shape, and slow down all code that reads pools. */
export function revised(pool: Pool, changes: Partial<Pool>): Pool {
  return Object.assign(poolOf(pool.point, pool.mean, pool.clock), pool, changes);
}

/** Adds a later pool's rewards to one that nothing else holds. */
export function absorb(pool: { -readonly [Key in keyof Pool]: Pool[Key] }, later: Pool): Pool {
  pool.clock = later.clock;
  pool.count += later.count;
  pool.mean += (later.mean - pool.mean) * (later.weight / (pool.weight += later.weight));
  pool.least = Math.min(pool.least, later.least);
  pool.most = Math.max(pool.most, later.most);
  pool.pairs += later.pairs;
  pool.moves += later.moves;
  pool.gaps += later.gaps;
  pool.middles += later.middles;
  return pool;
}

/** With the first's event and visitor, and the last's clock. */
export const joined = (pools: readonly Pool[]): Pool => pools.slice(1).reduce(absorb, revised(pools[0], {}));
export const isOutlier = ({ event }: Pool): boolean => event?.kind === 'outlier';
export const followsChange = (pool: Pool): boolean => pool.event !== undefined && !isOutlier(pool);
export const ordinary = (pools: readonly Pool[]): Pool[] => pools.filter((pool) => !isOutlier(pool));
export const withEvent = (pool: Pool, event?: Event): Pool => (pool.event === event ? pool : revised(pool, { event }));
export const countOf = (pools: readonly Pool[]): number => sumOf(pools, ({ count }) => count);
export const pointsOf = (pools: readonly Pool[]): Point[] => new PointIndex(pools.map(({ point }) => point)).points;

/** One pool for each point. */
export const totalsOf = (pools: readonly Pool[]): Pool[] => groupedByPoint(pools, ({ point }) => point).map(joined);

/** The mean of something over the rewards. */
export const averageOf = (pools: readonly Pool[], read: (pool: Pool, index: number) => number): number =>
  sumOf(pools, (pool, i) => pool.weight * read(pool, i)) / sumOf(pools, ({ weight }) => weight);

/** The pools that pass a test. A change before one that does not moves on to the next. */
export function kept(pools: readonly Pool[], passes: (pool: Pool, index: number) => boolean): Pool[] {
  let owed: Event | undefined;
  return pools.flatMap((pool, index) => {
    if (followsChange(pool) && (owed?.name === undefined || pool.event?.name !== undefined)) owed = pool.event;
    if (!passes(pool, index)) return [];
    if (isOutlier(pool)) return pool;
    const heir = withEvent(pool, owed);
    owed = undefined;
    return heir;
  });
}
