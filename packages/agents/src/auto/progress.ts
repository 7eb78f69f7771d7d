// What a learner keeps, as plain data.
import type { Limits } from './data/extremes.js';
import type { Pool } from './data/pool.js';
import type { Sweep } from './data/sweep.js';
import type { TrackerState } from './model/tracker.js';
import type { RefitState } from './refit.js';
import type { Reports } from './reports.js';

export interface Progress {
  /** In order of time. */
  history: Pool[];
  /** The rewards from the last point that the models have yet to take, and how many they will wait for. */
  open: { pool: Pool; size: number; low: number; high: number } | null;
  /** The number of rewards so far. */
  time: number;
  limits: Limits;
  sweep: Sweep | null;
  /** The log odds of the drifting model against the steady one, held within bounds so that it can turn. */
  odds: number;
  /** The time of the last fit, the pools since, and the number of them at which the next is due. */
  fittedAt: number;
  fits: number;
  fresh: number;
  due: number;
  /** What the last fit cost. */
  fitCost?: number;
  reports: Reports;
}

export interface LearnerState extends Progress {
  steady: TrackerState | null;
  drifting: TrackerState | null;
  refit?: RefitState;
}
