import type { Workspace } from '../linear/workspace.js';
import type { Point } from '../spaces/space.js';
import type { Prediction } from './batch.js';

/**
 * The numerical half of a posterior, for a prior of mean 0 and variance 1.
 * It keeps the mean and variance of some candidates up to date: all the arms, or a pool of points in a box.
 */
export interface Solver<State = unknown> {
  readonly workspace: Workspace<'mean' | 'variance'>;
  readonly size: number;
  candidate(index: number): Point;
  observe(point: Point, value: number, noiseVariance: number): void;
  predict(point: Point): Prediction;
  /** The maximiser of mean + weight · sd. */
  maximise(weight: number): Point;
  clear(): void;
  save(): State;
  load(state: State): void;
}

export function trackedPrediction({ data, at }: Solver['workspace'], index: number): Prediction {
  return { mean: data[at.mean + index], variance: Math.max(data[at.variance + index], 0) };
}

// The least noise variance, as a share of the prior's, that rounding leaves meaningful.
export const LEAST_NOISE_VARIANCE: number = 1e-8;
