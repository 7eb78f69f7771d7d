// Rewards may come in other units, or leap by far more than they ever varied. A history that spans either would spoil a fit.
import { medianOf } from '#core';
import { UNPAIRED, ordinary, revised, type Pool } from '../history/pool.js';
import type { Family } from '../model/likelihood.js';
import { scattersOf } from './scatter.js';

/** In usual changes. */
const LEAP = 20;
/** The dispersions on the two sides of a change of units differ by this factor, over at least so many pairs that differ. */
const UNITS = { factor: 1e5, moves: 4 };

/** The first pool in the present units. The noise's size gives a change of units away, and nothing from before is of use. */
export function startOfUnits(pools: readonly Pool[], family: Family): number {
  const moved = scattersOf(pools, family).filter(({ size, exposure }) => size > 0 && exposure > 0);
  if (moved.length < 2 * UNITS.moves || family.kind === 'coin') return 0;
  const logs = moved.map(({ size, exposure }) => Math.log(size / exposure));
  const present = medianOf(logs.slice(-UNITS.moves));
  const isApart = (log: number): boolean => Math.abs(log - present) > Math.log(UNITS.factor);
  const last = logs.findLastIndex((_, i) => i >= 2 && logs.slice(i - 2, i + 1).every(isApart));
  if (last < 0 || moved.length - last <= UNITS.moves) return 0;
  // Points may differ that much in their noise, so it must have changed at one.
  const since = new Set(moved.slice(last + 1).map(({ pool }) => String(pool.point)));
  const before = logs.filter((_, i) => i <= last && since.has(String(moved[i].pool.point)));
  return before.length > 0 && isApart(medianOf(before)) ? pools.indexOf(moved[last + 1].pool) : 0;
}

/** Moves what came before a leap of the level along with it. */
export function levelled(pools: Pool[], { kind }: Family): Pool[] {
  const at = pools.findLastIndex(({ event }) => !event?.point && Number(event?.scale) > LEAP);
  const last = ordinary(pools.slice(0, at)).at(-1);
  if (kind !== 'normal' || at < 0 || !last) return pools;
  const gap = pools[at].mean - last.mean;
  return pools.map((pool, i) => {
    const { mean, least, most, middles, pairs, event } = pool;
    if (i >= at) return i > at || !event ? pool : revised(pool, { ...UNPAIRED, event: { ...event, scale: 2 } });
    return revised(pool, { mean: mean + gap, least: least + gap, most: most + gap, middles: middles + pairs * gap });
  });
}
