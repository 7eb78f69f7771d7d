import { GOLDEN } from '#core';
import type { Value } from './settings/declaration.js';
import type { FoundChange } from './status-contract.js';

/** A run of values, and the settings behind one of them. */
export interface Stretch {
  count: number;
  mean: number;
  values: readonly Value[];
}

/** All that has been told, in bounded room: the stretches grow longer as the values grow more. */
export interface Timeline {
  told: number;
  /** The least and the greatest value. */
  least: number;
  most: number;
  /** The values in each stretch but the last. */
  length: number;
  stretches: Stretch[];
  changes: number;
  recentChanges: FoundChange[];
}

const MOST_STRETCHES = 512;
const MOST_CHANGES = 100;

export const emptyTimeline = (): Timeline => ({
  told: 0,
  least: Infinity,
  most: -Infinity,
  length: 1,
  stretches: [],
  changes: 0,
  recentChanges: [],
});

/** Spread evenly over [0, 1), with no period that the visitors could share. */
const luckAt = (count: number): number => (count * GOLDEN) % 1;

export function noteValue(timeline: Timeline, values: readonly Value[], value: number): void {
  timeline.told++;
  timeline.least = Math.min(timeline.least, value);
  timeline.most = Math.max(timeline.most, value);
  const { stretches } = timeline;
  const last = stretches[stretches.length - 1];
  if (last && last.count < timeline.length) {
    if (last.count === Math.floor(luckAt(stretches.length) * timeline.length)) last.values = values;
    last.mean += (value - last.mean) / ++last.count;
    return;
  }
  if (stretches.length === MOST_STRETCHES) {
    timeline.length *= 2;
    timeline.stretches = stretches.flatMap((first, i) =>
      i % 2 === 0
        ? {
            count: 2 * first.count,
            mean: (first.mean + stretches[i + 1].mean) / 2,
            values: stretches[i + Math.round(luckAt(i + timeline.told))].values,
          }
        : [],
    );
  }
  timeline.stretches.push({ count: 1, mean: value, values });
}

export function noteChange(timeline: Timeline, time: number | undefined): void {
  timeline.changes++;
  timeline.recentChanges = [
    ...timeline.recentChanges.slice(1 - MOST_CHANGES),
    { told: timeline.told, ...(time && { time }) },
  ];
}
