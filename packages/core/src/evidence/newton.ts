import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { clamp } from '../spaces/space.js';

/** A normal prior on one log parameter, cut off at two bounds. */
export interface Belief {
  readonly mean: number;
  readonly sd: number;
  readonly low: number;
  readonly high: number;
}

export interface Evidence {
  /** ln p(values, parameters), up to a constant. */
  score: number;
  gradient: number[];
  curvature: Matrix;
}

export function belief(typical: number, sd: number, low: number, high: number): Belief {
  return { mean: Math.log(typical), sd, low: Math.log(low), high: Math.log(high) };
}

export const withinBeliefs = (beliefs: readonly Belief[], logs: readonly number[]): number[] =>
  logs.map((log, index) => clamp(log, beliefs[index].low, beliefs[index].high));

/** The evidence of the beliefs alone, by the parameters at the `free` indices. */
export function beliefEvidence(beliefs: readonly Belief[], free: readonly number[], logs: readonly number[]): Evidence {
  const gaps = free.map((index) => (logs[index] - beliefs[index].mean) / beliefs[index].sd);
  return {
    score: -gaps.reduce((sum, gap) => sum + gap * gap, 0) / 2,
    gradient: free.map((index, p) => -gaps[p] / beliefs[index].sd),
    curvature: Matrix.diag(free.map((index) => beliefs[index].sd ** -2)),
  };
}

/** Where a damped Newton step of at most some reach leads. Undefined if it promises next to nothing. */
export function ascent(
  beliefs: readonly Belief[],
  free: readonly number[],
  logs: readonly number[],
  { gradient, curvature }: Evidence,
  reach: number,
): number[] | undefined {
  const bound = (value: number, index: number): number => clamp(value, beliefs[index].low, beliefs[index].high);
  if (!Number.isFinite(curvature.sum() + gradient.reduce((sum, slope) => sum + slope, 0))) return undefined;
  const damped = curvature.clone();
  free.forEach((index, p) => {
    const pinned = bound(logs[index] + Math.sign(gradient[p]) * 1e-9, index) === logs[index];
    damped.set(p, p, damped.get(p, p) * 1.001 + Math.abs(gradient[p]) / reach + (pinned ? 1e12 : 0));
  });
  const cholesky = new CholeskyDecomposition(damped);
  if (!cholesky.isPositiveDefinite()) return undefined;
  const move = cholesky.solve(Matrix.columnVector(gradient)).to1DArray();
  if (!(move.reduce((gain, length, p) => gain + length * gradient[p], 0) > 0.1)) return undefined;
  const trial = [...logs];
  free.forEach((index, p) => (trial[index] = bound(logs[index] + clamp(move[p], -reach, reach), index)));
  return trial;
}
