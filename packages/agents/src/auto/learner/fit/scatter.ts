// The noise is read from successive rewards at one point.
import { groupedByPoint, meanOf, medianOf, sumOf } from '#core';
import { isOutlier, type Pool } from '../history/pool.js';
import type { Family } from '../model/likelihood.js';
import type { Parameters } from '../model/model.js';

/** A pool's repeats in a family's terms: their size is expected to be the dispersion times their exposure. */
export type Scatter = Readonly<{ pool: Pool; size: number; exposure: number }>;

/** A pool counts for at most this many usual pools beyond its share, which a few passes from below find. */
const CLIP = { pools: 12, passes: 6 };
/** Pools with an event are left out unless they are more than this share: then the noise has been taken for changes. */
const MOST_EVENTFUL = 0.2;
/** A point's dispersion is shrunk to that of all by so many pairs that differ, and must lie so many errors from it. It adds at most `most`. */
const OWN = { pairs: 10, errors: 1.7, most: 24 };

export function varianceOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return sumOf(values, (value) => (value - mean) ** 2) / Math.max(values.length - 1, 1);
}

export function scattersOf(pools: readonly Pool[], { kind, edge, unit }: Family): Scatter[] {
  const paired = pools.filter(({ pairs }) => pairs > 0);
  const calm = paired.filter((pool, i) => !pool.event && !(i > 0 && isOutlier(paired[i - 1])));
  const isCalm = calm.length > 0 && paired.length - calm.length <= 1 + MOST_EVENTFUL * paired.length;
  return (isCalm ? calm : paired).flatMap((pool) => {
    const [gaps, middle] = [pool.gaps / unit ** 2, Math.abs(pool.middles / pool.pairs - edge) / unit];
    if (kind !== 'gamma') return { pool, size: gaps, exposure: pool.pairs * (kind === 'count' ? middle : 1) };
    return middle > 0 ? { pool, size: gaps / middle ** 2, exposure: pool.pairs } : [];
  });
}

/** The scatters with the largest cut down, so that no few rewards set the noise. None is cut below `least`. */
export function clipped(scatters: readonly Scatter[], least: number = 0): readonly Scatter[] {
  const moved = scatters.filter(({ size, exposure }) => size > 0 && exposure > 0);
  if (moved.length < 3) return scatters;
  const exposure = sumOf(scatters, (one) => one.exposure);
  let total = moved.length * medianOf(moved.map(({ size }) => size));
  const limit = (one: Scatter): number =>
    Math.min(one.size, Math.max(total * (one.exposure / exposure + CLIP.pools / moved.length), least));
  for (let pass = 0; pass < CLIP.passes; pass++) total = sumOf(moved, limit);
  return scatters.map((one) => ({ pool: one.pool, size: limit(one), exposure: one.exposure }));
}

/** The dispersion of a usual point, however often each was played, and the points that differ from it beyond chance. */
export function dispersionsOf(scatters: readonly Scatter[]): Pick<Parameters, 'dispersion' | 'ratios'> {
  const places = groupedByPoint(scatters, ({ pool }) => pool.point);
  const shares = places.map((own) => Math.min(OWN.most / sumOf(own, ({ pool }) => pool.moves), 1));
  const [sizes, exposures] = (['size', 'exposure'] as const).map((name) =>
    places.map((own) => sumOf(own, (one) => one[name])),
  );
  const dispersion = sumOf(shares, (share, i) => share * sizes[i]) / sumOf(shares, (share, i) => share * exposures[i]);
  const usual = (dispersion * sumOf(exposures, (one) => one)) / sumOf(scatters, ({ pool }) => pool.moves);
  const ratios = places.flatMap(([{ pool }], i) => {
    const expected = (dispersion * exposures[i]) / usual + OWN.pairs;
    const ratio = (sizes[i] / usual + OWN.pairs) / expected;
    return Math.abs(Math.log(ratio)) > OWN.errors * Math.sqrt(3 / expected) ? { point: pool.point, ratio } : [];
  });
  return { dispersion, ratios };
}
