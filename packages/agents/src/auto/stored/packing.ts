import type { Point } from '#core';
import { keyOf, type Pool } from '../data/pool.js';
import type { LearnerState } from '../progress.js';
import type { Segment } from '../model/segments.js';
import type { Surprise } from '../model/surprises.js';
import type { TrackerState } from '../model/tracker.js';
import type { RefitState } from '../refit.js';

/** A history in columns, which takes a third of the room. */
interface PackedHistory {
  readonly points: Point[];
  /** For each pool: the index of its point, its time, its span, and its count, which is negative if it is extreme. */
  readonly whole: number[];
  /** For each pool: its mean, and if it has several rewards, their scatter, the least and the greatest. */
  readonly real: Float64Array;
}

/** Hypotheses share most of their segments and surprises, so each is stored once and named by its index. */
interface PackedTracker extends Omit<TrackerState, 'accounts'> {
  readonly segments: Segment[];
  readonly surprises: Surprise[];
  readonly accounts: { segments: number[]; surprises: number[]; weight: number }[];
}

interface PackedTrackers {
  readonly steady: PackedTracker | null;
  readonly drifting: PackedTracker | null;
}

type Trackers = Pick<LearnerState, keyof PackedTrackers>;

export interface PackedLearner extends Omit<LearnerState, 'history' | 'refit' | keyof Trackers>, PackedTrackers {
  readonly history: PackedHistory;
  readonly refit?: Omit<RefitState, keyof Trackers> & PackedTrackers;
}

/** A list that grows by each item that it does not have yet. */
function distinctList<Item>(keyFor: (item: Item) => number | string): { items: Item[]; indexOf(item: Item): number } {
  const items: Item[] = [];
  const indices = new Map<number | string, number>();
  return {
    items,
    indexOf(item: Item): number {
      const key = keyFor(item);
      if (!indices.has(key)) indices.set(key, items.push(item) - 1);
      return indices.get(key) as number;
    },
  };
}

function packHistory(history: readonly Pool[]): PackedHistory {
  const points = distinctList(keyOf);
  const whole = history.flatMap(({ point, time, span, count, extreme }) => [
    points.indexOf(point),
    time,
    span,
    extreme ? -count : count,
  ]);
  const real = history.flatMap(({ count, mean, squares, least, most }) =>
    count > 1 ? [mean, squares, least, most] : [mean],
  );
  return { points: points.items, whole, real: Float64Array.from(real) };
}

function unpackHistory({ points, whole, real }: PackedHistory): Pool[] {
  let read = 0;
  return Array.from({ length: whole.length / 4 }, (_, i) => {
    const [index, time, span, signed] = whole.slice(4 * i, 4 * i + 4);
    const count = Math.abs(signed);
    const [mean, squares = 0, least = mean, most = mean] = real.subarray(read, (read += count > 1 ? 4 : 1));
    return { point: points[index], time, span, count, mean, squares, least, most, extreme: signed < 0 };
  });
}

function packTracker({ accounts, ...fit }: TrackerState): PackedTracker {
  const segments = distinctList<Segment>(JSON.stringify);
  const surprises = distinctList<Surprise>(JSON.stringify);
  const packed = accounts.map((account) => ({
    segments: account.segments.map(segments.indexOf),
    surprises: account.surprises.map(surprises.indexOf),
    weight: account.weight,
  }));
  return { ...fit, segments: segments.items, surprises: surprises.items, accounts: packed };
}

function unpackTracker({ accounts, segments, surprises, ...fit }: PackedTracker): TrackerState {
  const unpacked = accounts.map((account) => ({
    segments: account.segments.map((index) => segments[index]),
    surprises: account.surprises.map((index) => surprises[index]),
    weight: account.weight,
  }));
  return { ...fit, accounts: unpacked };
}

const packBoth = ({ steady, drifting }: Trackers): PackedTrackers => ({
  steady: steady && packTracker(steady),
  drifting: drifting && packTracker(drifting),
});

const unpackBoth = ({ steady, drifting }: PackedTrackers): Trackers => ({
  steady: steady && unpackTracker(steady),
  drifting: drifting && unpackTracker(drifting),
});

export function pack({ refit, ...state }: LearnerState): PackedLearner {
  return {
    ...state,
    history: packHistory(state.history),
    ...packBoth(state),
    ...(refit && { refit: { ...refit, ...packBoth(refit) } }),
  };
}

export function unpack({ refit, ...state }: PackedLearner): LearnerState {
  return {
    ...state,
    history: unpackHistory(state.history),
    ...unpackBoth(state),
    refit: refit && { ...refit, ...unpackBoth(refit) },
  };
}
