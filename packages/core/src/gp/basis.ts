import type { Kernel } from '../kernels/kernel.js';
import { padded } from '../linear/routines.js';
import type { Workspace } from '../linear/workspace.js';
import type { Point } from '../spaces/space.js';
import { NUGGET, PointList, type Route } from './point-list.js';

export type BasisRegion = 'factor' | 'features' | 'pivotFeatures' | 'pivots' | 'candidates' | 'residuals';

/**
 * A growing Cholesky factor of the prior: f(x) = φ(x) · w + a residual, with w standard normal and
 * φ(x) = L⁻¹ k(pivots, x). The residual vanishes at the pivots. It keeps φ and the residual variance of
 * some candidate points up to date, so that all of them can be scored at once.
 */
export class Basis {
  readonly pivots: PointList;
  readonly candidates: PointList;
  readonly residuals: Float64Array;
  /** The candidates' features are a matrix with one column of this length for each pivot. */
  readonly stride: number;
  private readonly factorStride: number;

  static regions(capacity: number, candidates: readonly Point[]): Record<BasisRegion, number> {
    return {
      factor: capacity * padded(capacity),
      features: capacity * padded(candidates.length),
      pivotFeatures: capacity,
      residuals: candidates.length,
      pivots: PointList.length(capacity, candidates[0].length),
      candidates: PointList.length(candidates.length, candidates[0].length),
    };
  }

  constructor(
    private readonly workspace: Workspace<BasisRegion>,
    kernel: Kernel,
    readonly capacity: number,
    candidates: readonly Point[],
    route: Route = 'vector',
  ) {
    const dimension = candidates[0].length;
    this.pivots = new PointList(workspace, workspace.at.pivots, kernel, capacity, dimension, route);
    this.candidates = new PointList(workspace, workspace.at.candidates, kernel, candidates.length, dimension, route);
    candidates.forEach((point, i) => this.candidates.set(i, point));
    this.residuals = workspace.data.subarray(workspace.at.residuals, workspace.at.residuals + candidates.length);
    this.stride = padded(candidates.length);
    this.factorStride = padded(capacity);
    this.clear();
  }

  get rank(): number {
    return this.pivots.points.length;
  }

  clear(): void {
    this.pivots.points.length = 0;
    this.candidates.points.forEach((point, i) => (this.residuals[i] = this.candidates.varianceAt(point)));
  }

  /** Writes φ(point) at an offset, and returns the residual variance. */
  project(point: Point, out: number): number {
    const { data, routines, at } = this.workspace;
    const { pivots, rank } = this;
    pivots.covariances(point, out);
    routines.solveLower(out, at.factor, this.factorStride, rank);
    let residual = pivots.varianceAt(point);
    for (let k = 0; k < rank; k++) residual -= data[out + k] * data[out + k];
    return residual;
  }

  /** Like {@link project} for a candidate, to the same bits, without the solve. */
  read(index: number, out: number): number {
    const { data, at } = this.workspace;
    for (let k = 0, { rank, stride } = this, row = at.features + index; k < rank; k++)
      data[out + k] = data[row + k * stride];
    return this.residuals[index];
  }

  /** Replaces a candidate by a point that has just been projected. */
  place(index: number, point: Point, features: number, residual: number): void {
    const { data, at } = this.workspace;
    for (let k = 0, { rank, stride } = this, row = at.features + index; k < rank; k++)
      data[row + k * stride] = data[features + k];
    this.candidates.set(index, point);
    this.residuals[index] = residual;
  }

  /** Makes a point a pivot. */
  add(point: Point): void {
    this.append(point, this.project(point, this.workspace.at.pivotFeatures));
  }

  /** Makes a candidate a pivot. */
  promote(index: number): void {
    this.append(this.candidates.points[index], this.read(index, this.workspace.at.pivotFeatures));
  }

  private append(point: Point, residual: number): void {
    const { data, routines, at } = this.workspace;
    const { rank, residuals } = this;
    const diagonal = Math.sqrt(Math.max(residual, NUGGET / 2));
    for (let k = 0; k < rank; k++) data[at.factor + k * this.factorStride + rank] = data[at.pivotFeatures + k];
    data[at.factor + rank * this.factorStride + rank] = diagonal;
    const column = at.features + rank * this.stride;
    this.candidates.covariances(point, column);
    routines.subtract(column, at.features, this.stride, at.pivotFeatures, rank, residuals.length);
    routines.scale(column, column, residuals.length, 1 / diagonal);
    routines.absorb(column, at.residuals, column, residuals.length, 0, 1);
    this.pivots.set(rank, point);
  }

  /** Pivoted Cholesky: adds the least explained candidate until none is left above the tolerance. */
  cover(tolerance: number, mostPivots: number = this.capacity): void {
    const { routines, at } = this.workspace;
    const { residuals } = this;
    while (this.rank < mostPivots) {
      const worst = routines.bestScore(at.residuals, at.residuals, residuals.length, 0);
      if (!(residuals[worst] > tolerance)) return;
      this.promote(worst);
    }
  }
}
