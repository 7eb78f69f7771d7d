// What `auto` stores. A snapshot holds no belief: the history and the fit give it again.
import { PointIndex, type Point } from '#core';
import type { FeasibilityState } from '../choice/feasibility.js';
import type { Patience } from '../choice/patience.js';
import type { Pace, Plan } from '../choice/planner.js';
import { poolOf, revised, type Event, type FieldValue, type Pool } from '../learner/history/pool.js';
import type { Learner, LearnerState } from '../learner/learner.js';

/** Pools in columns, which takes a third of the room. Each different point and category is stored once. */
export interface PackedPools {
  readonly points: Point[];
  readonly categories: FieldValue[];
  readonly events: [number, Event][];
  /** For each pool: its point's index, its count or 0 for one reward as it came, its pairs and its moves. */
  readonly whole: number[];
  /** For each pool: its clock, mean, time and values; the rest unless it is one reward; and that of its pairs, if it has any. */
  readonly real: Float64Array;
}

/** What wraps the learner. */
export interface Wrapping {
  readonly pace: Pace;
  readonly plan: Plan | undefined;
  readonly feasibility: FeasibilityState;
  readonly patience: Patience;
}

export interface AutoState extends Wrapping {
  readonly version: 4;
  readonly learner: Omit<LearnerState, 'history'> & { readonly history: PackedPools };
}

export function sealed({ state, ground }: Learner, wrapping: Wrapping): AutoState {
  return { version: 4, learner: { ...state, history: packed(state.history, ground.isCategory) }, ...wrapping };
}

/** Stand for a value that was missing, and for one that is unknown. */
const [MISSING, UNKNOWN] = [Infinity, -Infinity];

export function packed(pools: readonly Pool[], isCategory: readonly boolean[]): PackedPools {
  const [points, codes] = [new PointIndex(), new Map<FieldValue, number>()];
  const [whole, real]: number[][] = [[], []];
  const numberOf = (value: FieldValue): number => codes.get(value) ?? codes.set(value, codes.size).size - 1;
  for (const { point, clock, count, weight, mean, least, most, pairs, moves, gaps, middles, values, time } of pools) {
    const isOne = count === 1 && weight === 1 && least === mean;
    whole.push(points.add(point), isOne ? 0 : count, pairs, moves);
    real.push(clock, mean, time ?? MISSING);
    isCategory.forEach((category, field) => {
      const value = values[field];
      real.push(value === undefined ? UNKNOWN : category ? numberOf(value) : ((value as number | null) ?? MISSING));
    });
    if (!isOne) real.push(weight, least, most);
    if (pairs > 0) real.push(gaps, middles);
  }
  const events = pools.flatMap(({ event }, index): [number, Event][] => (event ? [[index, event]] : []));
  return { points: points.points, categories: [...codes.keys()], events, whole, real: Float64Array.from(real) };
}

export function unpacked(
  { points, categories, events, whole, real }: PackedPools,
  isCategory: readonly boolean[],
): Pool[] {
  const eventAt = new Map(events);
  let read = 0;
  const next = (count: number): Float64Array => real.subarray(read, (read += count));
  const present = (value: number): number | null => (value === MISSING ? null : value);
  return Array.from({ length: whole.length / 4 }, (_, index) => {
    const [point, count, pairs, moves] = whole.slice(4 * index, 4 * index + 4);
    const [clock, mean, time] = next(3);
    const values = Array.from(next(isCategory.length), (value, field) =>
      value === UNKNOWN ? undefined : isCategory[field] ? categories[value] : present(value),
    );
    const [weight = 1, least = mean, most = mean] = next(count > 0 ? 3 : 0);
    const [gaps = 0, middles = 0] = next(pairs > 0 ? 2 : 0);
    const pool = poolOf(points[point], mean, clock, { values, time: present(time) });
    return revised(pool, {
      count: count || 1,
      weight,
      least,
      most,
      pairs,
      moves,
      gaps,
      middles,
      event: eventAt.get(index),
    });
  });
}
