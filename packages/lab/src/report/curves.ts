import type { Cell } from '../results/cell.js';
import { curveSteps } from '../plan/job.js';
import { regretInterval, type Interval } from '../results/statistics/estimates.js';

export type CurvePoint = Interval & { readonly t: number };

const known = new WeakMap<Cell, CurvePoint[]>();

/** Mean cumulative regret through time, with its interval at each point. */
export function meanCurve(cell: Cell): CurvePoint[] {
  const curve =
    known.get(cell) ??
    curveSteps(cell.env.horizon as number).map((t, i) => ({
      t,
      ...regretInterval(Array.from(cell.curves[i], (share, run) => share * cell.regrets[run])),
    }));
  known.set(cell, curve);
  return curve;
}
