import { recentCache } from './recent-cache.js';
import type { Kernel } from '../kernels/kernel.js';
import { padded } from '../linear/routines.js';
import type { Workspace } from '../linear/workspace.js';
import { samePoint, type Point } from '../spaces/space.js';

export type BasisRegion = 'factor' | 'features' | 'pivotFeatures';

// Each point's own sliver of variance, which keeps the factor of nearly equal points positive definite.
export const NUGGET: number = 1e-11;
/** In numbers: 4 MB. */
const MOST_KNOWN = 500_000;

/**
 * A growing Cholesky factor of the prior: f(x) = φ(x) · w + a residual, with w standard normal and
 * φ(x) = L⁻¹ k(pivots, x). The residual vanishes at the pivots. It keeps φ and the residual variance of
 * some candidate points up to date, so that all of them can be scored at once.
 */
export class Basis {
  readonly pivots: Point[] = [];
  readonly candidates: Point[];
  readonly residuals: Float64Array;
  /** The candidates' features are a matrix with one column of this length for each pivot. */
  readonly stride: number;
  private readonly factorStride: number;
  /** Past pivots' covariances with the fixed candidates. A model that is often refitted meets them again. */
  private known: ((key: string, compute: () => Float64Array) => Float64Array) | undefined;

  static regions(capacity: number, candidates: number): Record<BasisRegion, number> {
    return { factor: capacity * padded(capacity), features: capacity * padded(candidates), pivotFeatures: capacity };
  }

  constructor(
    private readonly workspace: Workspace<BasisRegion>,
    private readonly kernel: Kernel,
    readonly capacity: number,
    candidates: readonly Point[],
    /** The first candidates, which are never replaced. */
    private readonly fixed: number = candidates.length,
  ) {
    this.candidates = [...candidates];
    this.residuals = new Float64Array(candidates.length);
    this.stride = padded(candidates.length);
    this.factorStride = padded(capacity);
    this.clear();
  }

  get rank(): number {
    return this.pivots.length;
  }

  clear(): void {
    if (this.rank > 0) this.known ??= recentCache(Math.min(this.capacity, MOST_KNOWN / this.candidates.length));
    this.pivots.length = 0;
    this.candidates.forEach((point, i) => (this.residuals[i] = this.covariance(point, point)));
  }

  private covariance(a: Point, b: Point): number {
    return this.kernel.covariance(a, b) + (a[0] === b[0] && samePoint(a, b) ? NUGGET : 0);
  }

  /** Writes φ(point) at an offset, and returns the residual variance. */
  project(point: Point, out: number): number {
    const { data, routines, at } = this.workspace;
    const { pivots } = this;
    for (let k = 0; k < pivots.length; k++) data[out + k] = this.covariance(point, pivots[k]);
    routines.solveLower(out, at.factor, this.factorStride, pivots.length);
    let residual = this.covariance(point, point);
    for (let k = 0; k < pivots.length; k++) residual -= data[out + k] * data[out + k];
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
    this.candidates[index] = point;
    this.residuals[index] = residual;
  }

  /** Makes a point a pivot, and returns its own new feature. */
  add(point: Point): number {
    const { data, routines, at } = this.workspace;
    const { rank, candidates, residuals } = this;
    const diagonal = Math.sqrt(Math.max(this.project(point, at.pivotFeatures), NUGGET / 2));
    for (let k = 0; k < rank; k++) data[at.factor + k * this.factorStride + rank] = data[at.pivotFeatures + k];
    data[at.factor + rank * this.factorStride + rank] = diagonal;
    const column = at.features + rank * this.stride;
    data.fill(0, column + candidates.length, column + this.stride);
    const write = (start: number, end: number): void => {
      for (let i = start; i < end; i++) data[column + i] = this.covariance(candidates[i], point);
    };
    const fixedPart = (): Float64Array => (write(0, this.fixed), data.slice(column, column + this.fixed));
    if (this.known) data.set(this.known(point.join(), fixedPart), column);
    write(this.known ? this.fixed : 0, candidates.length);
    routines.subtract(column, at.features, this.stride, at.pivotFeatures, rank, candidates.length);
    routines.scale(column, column, candidates.length, 1 / diagonal);
    for (let i = 0; i < candidates.length; i++) residuals[i] -= data[column + i] * data[column + i];
    this.pivots.push(point);
    return diagonal;
  }

  /** Pivoted Cholesky: adds the least explained candidate until none is left above the tolerance. */
  cover(tolerance: number, mostPivots: number = this.capacity): void {
    const { residuals } = this;
    while (this.rank < mostPivots) {
      let worst = 0;
      for (let i = 1; i < residuals.length; i++) if (residuals[i] > residuals[worst]) worst = i;
      if (!(residuals[worst] > tolerance)) return;
      this.add(this.candidates[worst]);
    }
  }
}
