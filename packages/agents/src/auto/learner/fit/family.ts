// Chooses the link and the variance function. No one value can overturn them.
import { meanOf, sumOf } from '#core';
import { pointsOf, totalsOf, type Pool } from '../history/pool.js';
import type { Family } from '../model/likelihood.js';
import { clipped, scattersOf, varianceOf } from './scatter.js';

/** A value is an edge with a mass of its own, as 0 is among sales, if this share of the pools touch it. */
const MASS = 0.2;
/**
 * Among at least so many pools, one may cross an edge. More may if they carry at most some share of the total, and are
 * not becoming common among the newest.
 */
const FORGIVEN = { among: 12, share: 0.01, newest: 16, common: 3 };
/** The nats by which another family must beat the last. */
const HABIT = 3;

/** The different values, the commonest first. */
function tally(values: readonly number[]): [number, number][] {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

const outermost = (pool: Pool, sign: number): number => (sign > 0 ? pool.least : pool.most);

/** Whether the rewards lie on one side of an edge, but for a few. */
function isEdge(pools: readonly Pool[], edge: number, sign: number): boolean {
  const excesses = pools.map((pool) => Math.max(sign * (edge - outermost(pool, sign)), 0));
  const crossing = excesses.filter((excess) => excess > 0).sort((a, b) => b - a);
  if (crossing.length === 0 || pools.length < FORGIVEN.among) return crossing.length === 0;
  const total = sumOf(pools, ({ count, mean }) => count * Math.max(sign * (mean - edge), 0));
  const isRare = excesses.slice(-FORGIVEN.newest).filter(Boolean).length < FORGIVEN.common;
  return isRare && sumOf(crossing.slice(1), (excess) => excess) <= FORGIVEN.share * total;
}

function coinOf(pools: readonly Pool[], [[a], [b, rarer]]: [number, number][]): Family | undefined {
  const isOther = (value: number): boolean => value !== a && value !== b;
  const others = pools.filter(({ least, most }) => isOther(least) || isOther(most)).length;
  const family = { kind: 'coin', edge: Math.min(a, b), unit: Math.abs(a - b), sign: 1 } as const;
  return others <= Number(rarer >= FORGIVEN.among) ? family : undefined;
}

/** The log likelihood that the noise has one dispersion, and that the points' means are normal through the link. */
function scoreOf(pools: readonly Pool[], family: Family): number {
  const power = family.kind === 'gamma' ? 2 : Number(family.kind === 'count');
  const logOf = (reward: number): number => Math.log(Math.abs(reward) / family.unit);
  const scatters = clipped(scattersOf(pools, family));
  const pairs = sumOf(scatters, ({ pool }) => pool.pairs);
  const noise =
    pairs * Math.log(sumOf(scatters, ({ size }) => size) / sumOf(scatters, ({ exposure }) => exposure)) +
    (power && power * sumOf(scatters, ({ pool }) => pool.pairs * logOf(pool.middles / pool.pairs)));
  const means = totalsOf(pools).map(({ mean }) => (power ? logOf(mean) : mean / family.unit));
  const spread = means.length * (Math.log(varianceOf(means)) + (power && 2 * meanOf(means)));
  return -((Number.isFinite(noise) ? noise : 0) + (Number.isFinite(spread) ? spread : 0)) / 2;
}

/** Undefined while the rewards are too much alike to tell. */
export function familyOf(pools: readonly Pool[], mayLink: boolean, last?: Family): Family | undefined {
  const values = tally(pools.flatMap(({ least, most, count }) => (count > 1 ? [least, most] : least)));
  if (values.length < 2 || (values.length === 2 && values[1][1] < 2)) return undefined;
  const means = pools.map(({ mean }) => mean);
  const spread = Math.sqrt(varianceOf(means)) || Math.abs(values[0][0] - values[1][0]);
  const normal: Family = { kind: 'normal', edge: meanOf(means), unit: spread, sign: 1 };
  const coin = coinOf(pools, values);
  if (coin || !mayLink) return (mayLink && coin) || normal;
  function from(edge: number, sign: number, kind: Family['kind']): Family {
    return { kind, edge, sign, unit: meanOf(means.map((mean) => Math.abs(mean - edge))) };
  }
  const masses = [1, -1].flatMap((sign) => {
    const [[commonest]] = tally(pools.map((pool) => outermost(pool, sign)));
    return [0, commonest].flatMap((edge) => {
      const touching = pools.filter((pool) => outermost(pool, sign) === edge);
      const hasMass = touching.length >= MASS * pools.length && pointsOf(touching).length > 2;
      const isMassive = edge === 0 ? touching.length > Number(pools.length >= FORGIVEN.among) : hasMass;
      return isMassive && isEdge(pools, edge, sign) ? from(edge, sign, 'count') : [];
    });
  });
  if (masses.length > 0) return masses.find(({ edge }) => edge === 0) ?? masses[0];
  const sign = [1, -1].find((one) => isEdge(pools, 0, one));
  if (!sign) return normal;
  const inside = pools.filter((pool) => sign * outermost(pool, sign) > 0);
  const isWhole = values.every(([value]) => Number.isInteger(value));
  const rivals = [from(0, sign, 'gamma'), ...(isWhole ? [from(0, sign, 'count')] : []), normal];
  const scores = rivals.map((one) => scoreOf(inside, { ...one, unit: spread }) + (one.kind === last?.kind ? HABIT : 0));
  return rivals[scores.indexOf(Math.max(...scores))];
}

/** Whether a model of one family holds for the other, whose unit may differ. */
export const isSameFamily = (a: Family, b: Family): boolean =>
  a.kind === b.kind &&
  (a.kind === 'normal' || (a.edge === b.edge && (a.kind === 'coin' ? a.unit === b.unit : a.sign === b.sign)));
