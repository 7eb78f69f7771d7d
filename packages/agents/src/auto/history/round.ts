import { groupedByPoint, sumOf, type Point } from '#core';

/** Rewards from one point and one round, reduced to their count, mean and scatter. */
export interface Pool {
  readonly point: Point;
  readonly count: number;
  /** The rewards that its mean is worth: its count, unless it has been moved to another level. */
  readonly weight: number;
  readonly mean: number;
  /** The sum of squared deviations from the mean. */
  readonly squares: number;
  /** The least and the greatest reward. */
  readonly least: number;
  readonly most: number;
}

/** Rewards that came so close together that they share one level and one function. */
export interface Round {
  /** The number of rewards before it. */
  readonly step: number;
  /** Its middle and its length, on the clock. */
  readonly clock: number;
  readonly span: number;
  /** The mean of its times, in milliseconds since 1970, or null if it was told none. Then their variance. */
  readonly time: number | null;
  readonly timeVariance: number;
  /** One for each point, the largest first. */
  readonly pools: readonly Pool[];
  /** Whether it lies so far from all other rewards that the model is not shown it. */
  readonly extreme: boolean;
}

export function poolOf(point: Point, reward: number): Pool {
  return { point, count: 1, weight: 1, mean: reward, squares: 0, least: reward, most: reward };
}

/** The pool of both pools' rewards, by Chan's formula for the scatter. */
export function joined(a: Pool, b: Pool, point: Point = a.point): Pool {
  const weight = a.weight + b.weight;
  const gap = b.mean - a.mean;
  return {
    point,
    count: a.count + b.count,
    weight,
    mean: a.mean + gap * (b.weight / weight),
    squares: a.squares + b.squares + gap * gap * ((a.weight * b.weight) / weight),
    least: Math.min(a.least, b.least),
    most: Math.max(a.most, b.most),
  };
}

export const largestFirst = (a: Pool, b: Pool): number => b.count - a.count;

export const countOf = ({ pools }: Pick<Round, 'pools'>): number => sumOf(pools, ({ count }) => count);

export const poolsOf = (rounds: readonly Round[]): Pool[] => rounds.flatMap(({ pools }) => pools);

export const ordinary = (rounds: readonly Round[]): Round[] => rounds.filter(({ extreme }) => !extreme);

/** One pool for each point, with no regard to the level. */
export function pooledByPoint(pools: readonly Pool[]): Pool[] {
  return groupedByPoint(pools, ({ point }) => point).map((group) => group.reduce((a, b) => joined(a, b)));
}

/** The newest rounds that hold up to this many pools, and one at the least. */
export function newest(rounds: readonly Round[], pools: number): Round[] {
  let start = rounds.length - 1;
  for (let left = pools - rounds[start].pools.length; start > 0 && left >= rounds[start - 1].pools.length;)
    left -= rounds[--start].pools.length;
  return rounds.slice(start);
}

/** The same rewards with a constant added. */
export function translated(round: Round, offset: number): Round {
  const pools = round.pools.map((pool) => ({
    ...pool,
    mean: pool.mean + offset,
    least: pool.least + offset,
    most: pool.most + offset,
  }));
  return { ...round, pools };
}
