// Keeps the history short. Old pools that are close in time for their age become one, never across a change.
import { DAY, pointKey, sumOf } from '#core';
import { averageOf, followsChange, isOutlier, joined, kept, revised } from '../history/pool.js';
import type { Pool, Visitor } from '../history/pool.js';
import { TIME, cellOf, periodOf, readingOf, type FieldBasis } from '../model/factors.js';
import type { Parameters } from '../model/model.js';
import type { Hindsight } from './hindsight.js';

/** How many pools may remain: the newest as they are, merged ones, and more of those that keep their hours apart. */
export type Room = Readonly<Record<'raw' | 'merged' | 'hourly', number>>;

export type Layout = Pick<Parameters, 'terms' | 'knots'>;

/** The past is cut into this many slots, or the next number if that leaves too many pools. They are even in this power of the age. */
const SLOTS = { counts: [48, 34, 24, 17], least: 12, power: 0.3 };
/** Visitors are alike within this much of a normal score, and within this time of the day or the week. */
const ALIKE = { score: 0.8, time: DAY / 12, inWeek: DAY / 2 };
const MOST_OUTLIERS = 24;

/** Names the pools that the terms of the choice treat alike. The level's terms are allowed for when pools are merged. */
function kindOf(pool: Pool, { terms, knots }: Layout): string {
  const binOf = (basis: FieldBasis, reading = readingOf(basis, pool, knots)): number =>
    basis.field === TIME
      ? Math.floor((reading % periodOf(basis)) / (basis.kind === 'week' ? ALIKE.inWeek : ALIKE.time))
      : Math.round(reading / ALIKE.score);
  const bins = terms.map(({ factor, role, cells }) =>
    role === 'level' ? '' : [cells.indexOf(cellOf(factor, pool) ?? NaN), factor.map((basis) => binOf(basis))],
  );
  return `${pointKey(pool.point)} ${bins.join()}`;
}

/** One visitor who stands for several. What they do not share is unknown, unless it made them alike. */
function commonVisitor(pools: readonly Pool[], binned: ReadonlySet<number>): Visitor {
  const [{ values: first, time }] = pools;
  const values = first.map((value, field) => {
    if (pools.every((pool) => pool.values[field] === value)) return value;
    const areNumbers = binned.has(field) && pools.every((pool) => typeof pool.values[field] === 'number');
    return areNumbers ? averageOf(pools, (pool) => pool.values[field] as number) : undefined;
  });
  const lags = pools.map((pool) => (pool.time ?? NaN) - (time ?? NaN));
  const isTimed = lags.every((lag) => Math.abs(lag) <= (binned.has(TIME) ? Infinity : ALIKE.time));
  const lag = averageOf(pools, (_, i) => lags[i] - DAY * Math.round(lags[i] / DAY));
  return { values, time: isTimed ? Number(time) + lag : null };
}

/** For each slot, from the newest, its groups of like pools. */
function slotsOf(pools: Pool[], keys: string[], count: number, now: number, hourly: number): Pool[][][] {
  const slots: Map<string | number, Pool[]>[] = [];
  for (let i = pools.length - 1, [open, openHour, groups] = [NaN, NaN, 0]; i >= 0; i--) {
    const slot = Math.floor(count * ((now - pools[i].clock) / (now - pools[0].clock + 1)) ** SLOTS.power);
    const hour = groups < hourly ? Math.floor((pools[i].time ?? 0) / ALIKE.time) : 0;
    if (slot !== open || hour !== openHour) slots.push(new Map());
    [open, openHour] = [followsChange(pools[i]) ? NaN : slot, hour];
    const [own, key] = [slots[slots.length - 1], isOutlier(pools[i]) ? i : keys[i]];
    if (!own.has(key) && own.set(key, [])) groups++;
    own.get(key)?.unshift(pools[i]);
  }
  return slots.map((slot) => [...slot.values()]);
}

const changeFirst = (a: Pool, b: Pool): number => Number(followsChange(b)) - Number(followsChange(a));

function mergedSlot(groups: readonly Pool[][], binned: ReadonlySet<number>, hindsight: Hindsight | undefined): Pool[] {
  const all = groups.flat();
  // Where few are alike, their times say more than merging would save.
  if (all.length < 1.5 * groups.length) return all.sort((a, b) => changeFirst(a, b) || a.clock - b.clock);
  const [clock, wander] = [averageOf(all, (pool) => pool.clock), hindsight?.wanderOver(all) ?? 0];
  const pools = groups.map((group) => {
    const plain = revised(joined(group), group.length > 1 ? { clock, ...commonVisitor(group, binned) } : { clock });
    return hindsight && !isOutlier(plain) ? hindsight.merged(group, plain, wander) : plain;
  });
  // The pool that says most of the level leads the others.
  return pools.sort((a, b) => changeFirst(a, b) || b.weight - a.weight);
}

/** If merging is not enough, the oldest go. But a function's last pool at each point is as young as the function's last use. */
function thinned(old: readonly Pool[], raw: readonly Pool[], most: number): Pool[] {
  const [all, used, latest] = [[...old, ...raw], new Map<number, number>(), new Map<string, number>()];
  let name = -1;
  const names = all.map(({ event, point }, i) => {
    used.set((name = event?.name ?? name), i);
    if (i < old.length && event?.kind !== 'outlier') latest.set(`${name} ${pointKey(point)}`, i);
    return name;
  });
  const ages = Float64Array.from(old, (_, i) => i);
  for (const i of latest.values()) ages[i] = Number(used.get(names[i])) + i / all.length;
  const least = ages.toSorted().at(-most) ?? 0;
  return kept(all, (_, i) => !(ages[i] < least));
}

export function shortened(history: Pool[], room: Room, layout: Layout, hindsight?: Hindsight): Pool[] {
  if (history.length <= room.raw + room.merged) return history;
  const outdated = new Set(history.filter(isOutlier).slice(0, -MOST_OUTLIERS));
  const [old, raw] = [history.slice(0, -room.raw).filter((pool) => !outdated.has(pool)), history.slice(-room.raw)];
  const [keys, now] = [old.map((pool) => kindOf(pool, layout)), raw[raw.length - 1].clock];
  const sizeAt = (count: number, hourly: number): number =>
    sumOf(slotsOf(old, keys, count, now, hourly), ({ length }) => length);
  const count = SLOTS.counts.find((one) => sizeAt(one, 0) <= room.merged) ?? SLOTS.least;
  const most = room.merged + (room.hourly && Math.min(sizeAt(count, room.hourly) - sizeAt(count, 0), room.hourly));
  const bases = layout.terms.flatMap(({ factor, role }) => (role === 'choice' ? factor : []));
  const [binned, slots] = [new Set(bases.map(({ field }) => field)), slotsOf(old, keys, count, now, room.hourly)];
  const merged = slots.reverse().flatMap((groups) => mergedSlot(groups, binned, hindsight));
  return thinned(merged, raw, most);
}
