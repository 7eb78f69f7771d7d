import { climbFrom, type Peak } from '../spaces/maximise-in-box.js';
import type { Point } from '../spaces/space.js';
import type { Prediction } from './batch.js';
import type { Model } from './gp-model.js';
import { trackedPrediction } from './solver.js';
import type { Totals } from './totals.js';

const EFFORT = { starts: 6, finest: 1e-4 };
/** In many dimensions a fixed cover misses the peaks, which lie near the best observations. */
const OBSERVED_STARTS = 16;

/** The best arm by a score of the posterior's mean and standard deviation, or in a box the top of several climbs. */
export function maximiseScore(model: Model, totals: Totals, score: (mean: number, sd: number) => number): Point {
  const { engine, prior } = model;
  const { space, scale } = prior;
  const scoreOf = ({ mean, variance }: Prediction): number =>
    score(prior.mean + scale * mean, scale * Math.sqrt(variance));
  const { workspace } = engine;
  const values = Array.from({ length: engine.size }, (_, index) => scoreOf(trackedPrediction(workspace, index)));
  if (space.kind !== 'box')
    return engine.candidate(values.reduce((top, value, i) => (value > values[top] ? i : top), 0));
  const valueAt = (point: Point): number => scoreOf(engine.predict(point));
  const observed = [...totals.all()].sort((a, b) => b.sum / b.weight - a.sum / a.weight).slice(0, OBSERVED_STARTS);
  const scanned: Peak[] = [
    ...values.map((value, index) => ({ point: engine.candidate(index), value })),
    ...observed.map(({ point }) => ({ point: point.slice(), value: valueAt(point) })),
  ];
  return climbFrom(space, valueAt, scanned, EFFORT).point;
}
