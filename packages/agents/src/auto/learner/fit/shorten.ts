// Keeps the history short. Old pools that are close in time for their age become one, never across a change.
import { DAY, PointIndex, pointKey, sumOf, type Work } from '#core';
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

/** One number for pools that the terms of the choice treat alike, where a missing reading has bin 0. Merging allows for the level's terms. */
function kindsOf(pools: readonly Pool[], { terms, knots }: Layout): number[] {
  const own = terms.filter(({ role }) => role === 'choice');
  const graded = own.flatMap(({ factor }) => factor).filter(({ kind }) => kind !== 'values');
  const bases = [...new Map(graded.map((one) => [one.kind === 'week' || one.field, one])).values()];
  const binOf = (basis: FieldBasis, pool: Pool): number =>
    basis.field === TIME
      ? Math.floor(((pool.time ?? NaN) % periodOf(basis)) / (basis.kind === 'week' ? ALIKE.inWeek : ALIKE.time))
      : Math.round(readingOf({ kind: 'line', field: basis.field }, pool, knots) / ALIKE.score);
  const kinds = new PointIndex();
  return pools.map((pool) => {
    const cells = own.map(({ factor, cells }) => cells.indexOf(cellOf(factor, pool) ?? NaN));
    return kinds.add([...pool.point, ...cells, ...bases.map((basis) => binOf(basis, pool) + 1 / 2 || 0)]);
  });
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
function slotsOf(pools: Pool[], keys: number[], count: number, now: number, hourly: number): Pool[][][] {
  const slots: Map<number, Pool[]>[] = [];
  for (let i = pools.length - 1, [open, openHour, groups] = [NaN, NaN, 0]; i >= 0; i--) {
    const slot = Math.floor(count * ((now - pools[i].clock) / (now - pools[0].clock + 1)) ** SLOTS.power);
    const hour = groups < hourly ? Math.floor((pools[i].time ?? 0) / ALIKE.time) : 0;
    if (slot !== open || hour !== openHour) slots.push(new Map());
    [open, openHour] = [followsChange(pools[i]) ? NaN : slot, hour];
    const [own, key] = [slots[slots.length - 1], isOutlier(pools[i]) ? -1 - i : keys[i]];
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

export function* shortened(history: Pool[], room: Room, layout: Layout, hindsight?: Hindsight): Work<Pool[]> {
  if (history.length <= room.raw + room.merged) return history;
  const outdated = new Set(history.filter(isOutlier).slice(0, -MOST_OUTLIERS));
  const [old, raw] = [history.slice(0, -room.raw).filter((pool) => !outdated.has(pool)), history.slice(-room.raw)];
  const [keys, now, work] = [kindsOf(old, layout), raw[raw.length - 1].clock, 1 + layout.terms.length / 4];
  yield work * old.length;
  const sizeAt = (count: number, hourly: number): number =>
    sumOf(slotsOf(old, keys, count, now, hourly), ({ length }) => length);
  const count = SLOTS.counts.find((one) => sizeAt(one, 0) <= room.merged) ?? SLOTS.least;
  const most = room.merged + (room.hourly && Math.min(sizeAt(count, room.hourly) - sizeAt(count, 0), room.hourly));
  yield 2 * old.length;
  const bases = layout.terms.flatMap(({ factor, role }) => (role === 'choice' ? factor : []));
  const [binned, merged] = [new Set(bases.map(({ field }) => field)), [] as Pool[]];
  for (const groups of slotsOf(old, keys, count, now, room.hourly).reverse()) {
    merged.push(...mergedSlot(groups, binned, hindsight));
    yield work * sumOf(groups, ({ length }) => length);
  }
  return thinned(merged, raw, most);
}
