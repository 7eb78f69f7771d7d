import { PointIndex, sumOf, type Point } from '#core';
import { Cholesky } from './cholesky.js';
import type { Kernel } from './site-kernel.js';

/** A share of each site's own, which keeps two that all but coincide from being one. */
const OWN = 1e-7;

/** The points at which a belief holds the function. The list only grows. */
export class Sites {
  readonly index: PointIndex = new PointIndex();
  readonly points: readonly Point[] = this.index.points;
  /** The lower triangle of their correlations. */
  readonly correlations: number[][] = [];
  private readonly cholesky: Cholesky = new Cholesky();
  private readonly nearness: number[][] = [];

  constructor(
    readonly kernel: Kernel,
    points: readonly Point[],
  ) {
    for (const point of points) this.add(point);
  }

  add(point: Point): number {
    const site = this.index.add(point);
    if (site === this.correlations.length) this.correlations.push(this.correlationsOf(point).fill(1 + OWN, site));
    return site;
  }

  correlationsOf(point: Point): number[] {
    return this.points.map((site) => this.kernel.correlation(point, site));
  }

  correlation(a: number, b: number): number {
    return a > b ? this.correlations[a][b] : this.correlations[b][a];
  }

  /** How much of a local change at one site shows at each. */
  near(site: number): readonly number[] {
    const [row, { points }] = [(this.nearness[site] ??= []), this];
    while (row.length < points.length) row.push(this.kernel.nearness(points[site], points[row.length]));
    return row;
  }

  /** The site that says most of a point. */
  nearestTo(point: Point): number {
    const own = this.index.indexOf(point);
    const row = own < 0 ? this.correlationsOf(point) : [];
    return own < 0 ? row.indexOf(Math.max(...row)) : own;
  }

  get factor(): Cholesky {
    const { cholesky, correlations } = this;
    while (cholesky.rows.length < correlations.length) cholesky.add(correlations[cholesky.rows.length], OWN);
    return cholesky;
  }

  /** The function at a point of these correlations, as a sum over the first sites and a share that they leave open. */
  project(correlations: readonly number[]): { weights: number[]; residual: number } {
    const white = this.factor.whiten(correlations.slice());
    const residual = Math.max(1 + OWN - sumOf(white, (value) => value * value), OWN);
    return { weights: this.factor.backSolve(white), residual };
  }
}
