import { finished, AT, widthsOf, type Point, type Space } from '#core';
import { poolOf, type Pool } from '../data/pool.js';
import { startOf } from '../learner.js';
import type { LearnerState } from '../progress.js';
import type { Account } from '../model/hypothesis.js';
import { IDENTITY } from '../model/link.js';
import { EVEN_NOISE } from '../model/noise.js';
import { firstSegment, nextSegment } from '../model/segments.js';
import { OUTLYING, type Surprise } from '../model/surprises.js';
import { Tracker, structureOf, type TrackerState } from '../model/tracker.js';
import { noReports } from '../reports.js';

interface StoredHypothesis {
  readonly events: readonly { time: number; kind: 'outlier' | 'shift' | 'replacement' }[];
  readonly weight: number;
}

interface StoredTracker {
  readonly parameters: { centre: number; spread: number; logs: number[] };
  readonly beam: { stories: readonly StoredHypothesis[] };
}

/** What is read of `auto`'s state in a snapshot of format 1. */
export interface Version1 {
  /** Single rewards, with each point in units of its axes' widths. */
  readonly history: readonly { point: Point; reward: number; time: number }[];
  readonly time: number;
  readonly odds: number;
  readonly reportedAt: number;
  /** The steady model and the drifting one. */
  readonly trackers: readonly (StoredTracker | null)[];
}

/** The standard deviation of a function's level in that format, beside the function's own. */
const LEVEL = 0.6;

function accountOf({ events, weight }: StoredHypothesis, history: readonly Pool[], centre: number): Account {
  const segments = [firstSegment(history[0].time)];
  const surprises: Surprise[] = [];
  for (const { time, kind } of events) {
    const last = segments[segments.length - 1];
    if (kind === 'outlier') {
      const outlier = history.find((pool) => pool.time === time);
      // The forecast was not stored, and the ordinary reward before it from that point stands in.
      const usual = history.findLast(
        (pool) =>
          pool.time < time &&
          String(pool.point) === String(outlier?.point) &&
          !surprises.some((one) => one.time === pool.time),
      );
      const gap = outlier ? outlier.mean - (usual?.mean ?? centre) : 0;
      if (outlier) surprises.push({ time, gap, size: gap < 0 ? -OUTLYING : OUTLYING, aside: true });
    } else if (time > last.start) {
      const shifted = kind === 'shift';
      segments.push(
        nextSegment(last, {
          start: time,
          kind,
          regime: shifted ? last.regime : time,
          shifts: shifted ? last.shifts + 1 : 0,
        }),
      );
    }
  }
  return { segments, surprises, weight };
}

function trackerOf(
  space: Space,
  drifts: boolean,
  stored: StoredTracker | null,
  history: readonly Pool[],
): TrackerState | null {
  if (!stored) return null;
  const { centre, spread, logs } = stored.parameters;
  const level = LEVEL * Math.hypot(Math.exp(logs[AT.lasting]), drifts ? Math.exp(logs[AT.moving]) : 0);
  const parameters = {
    centre,
    spread,
    logs,
    level,
    structure: structureOf(space, drifts),
    noise: EVEN_NOISE,
    link: IDENTITY,
  };
  const accounts = stored.beam.stories.map((story) => accountOf(story, history, centre));
  return finished(Tracker.withParameters(space, parameters, history[0].time, accounts, history)).save();
}

/** The same rewards, parameters and hypotheses, and so the same beliefs. The next reward brings a new fit. */
export function fromVersion1(
  space: Space,
  { history: entries, time, odds, reportedAt, trackers }: Version1,
): LearnerState {
  const widths = widthsOf(space);
  const history = entries.map((entry) =>
    poolOf(
      space.nearest(entry.point.map((share, axis) => space.low[axis] + share * widths[axis])),
      entry.reward,
      entry.time,
    ),
  );
  const [steady, drifting] = trackers.map((stored, i) => trackerOf(space, i === 1, stored, history));
  return { ...startOf(time), history, odds, reports: noReports(reportedAt), steady, drifting };
}
