import { rewardCorrelation, samePoint, widthsOf, type Space } from '#core';
import { compacted } from '../data/compact.js';
import type { Pool } from '../data/pool.js';
import { isAside } from './hypothesis.js';
import { recentRegimes, segmentAt } from './segments.js';
import { expired } from './surprises.js';
import type { TrackerState } from './tracker.js';

/** How many of the newest pools keep their order. A drifting model needs more, to learn its rates. */
const RECENT = { steady: 64, drifting: 400 };

/** Bounds a history, and loses as little as it can of what any hypothesis needs. */
export function tidied(
  space: Space,
  history: readonly Pool[],
  steady: TrackerState | null,
  drifting: TrackerState | null,
  drifts: boolean,
): Pool[] {
  if (!steady)
    return compacted(history, { space, recent: 8, label: () => '', correlation: (a, b) => Number(samePoint(a, b)) });
  const { segments } = steady.accounts[0];
  const trackers = drifting ? [steady, drifting] : [steady];
  const regimes = recentRegimes(segments);
  const outliers = new Set(trackers.flatMap(({ accounts }) => expired(accounts[0].surprises).map(({ time }) => time)));
  const recent = drifts ? RECENT.drifting : RECENT.steady;
  const kept = history.filter(
    ({ time, count }, i) =>
      !(count === 1 && outliers.has(time)) &&
      (i >= history.length - recent || regimes.includes(segmentAt(segments, time).regime)),
  );
  const label = (pool: Pool): string => {
    if (trackers.some(({ accounts }) => accounts.some((one) => isAside(one, pool)))) return `outlier ${pool.time}`;
    return steady.accounts
      .map((one) => segmentAt(one.segments, pool.time))
      .map(({ regime, shifts }) => `${regime} ${shifts}`)
      .join();
  };
  const { structure, logs } = steady.parameters;
  return compacted(kept, { space, recent, label, correlation: rewardCorrelation(structure, logs, widthsOf(space)) });
}
