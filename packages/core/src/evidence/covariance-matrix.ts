import { padded } from '../linear/routines.js';
import type { Workspace } from '../linear/workspace.js';
import { samePoint } from '../spaces/space.js';
import { AT, OFFSET_SD, lengthscales, type Sample, type Structure } from './reward-covariance.js';

/** Vectors that hold one sample against each before it. */
type RowRegion = 'square' | 'correlation' | 'unwanted';
export type CovarianceSpace = Workspace<'matrix' | 'slopes' | RowRegion>;

export function rowsOf(size: number): Record<RowRegion, number> {
  return { square: size, correlation: size, unwanted: size };
}

/**
 * Writes the covariance K of some samples, and its derivatives K′ by the `free` parameters:
 *
 *   offset² + k(x, x′) · lasting² + noise² · δ
 *
 * `matrix` gets the lower triangle of K, and `slopes` one U after another: upper triangles with K′ = U + Uᵀ.
 */
export class CovarianceMatrix {
  private readonly stride: number;
  private readonly rates: number[];
  /** Where each parameter's derivatives go for the present row. */
  private readonly rows: Int32Array;

  constructor(
    private readonly workspace: CovarianceSpace,
    private readonly structure: Structure,
    private readonly logs: readonly number[],
    private readonly samples: readonly Sample[],
  ) {
    this.stride = padded(samples.length);
    this.rates = lengthscales(logs).map((length) => 1 / length);
    this.rows = new Int32Array(logs.length).fill(workspace.at.unwanted);
  }

  write(free: readonly number[]): void {
    const { workspace, samples, stride, rows } = this;
    const { data, at } = workspace;
    const square = samples.length * stride;
    data.fill(0, at.matrix, at.matrix + square);
    data.fill(0, at.slopes, at.slopes + free.length * square);
    for (let i = 0; i < samples.length; i++) {
      for (let p = 0; p < free.length; p++) rows[free[p]] = at.slopes + p * square + i * stride;
      this.writeDistances(i);
      this.writeCorrelations(i);
      this.writeCovariances(i);
      if (free.length > 0) this.writeSlopes(i);
      for (let p = 0; p < free.length; p++) data[rows[free[p]] + i] /= 2;
    }
  }

  private variance(index: number): number {
    return Math.exp(2 * this.logs[index]);
  }

  /** Squared distances in lengthscales. Each axis's share waits in the row of its derivative. */
  private writeDistances(i: number): void {
    const { workspace, samples, rates } = this;
    const { data, at } = workspace;
    const { square } = at;
    for (let j = 0; j < padded(i + 1); j++) data[square + j] = 0;
    for (let axis = 0; axis < rates.length; axis++) {
      const here = samples[i].point[axis];
      const row = this.rows[AT.axes + axis];
      for (let j = 0; j <= i; j++) {
        const gap = (here - samples[j].point[axis]) * rates[axis];
        data[square + j] += data[row + j] = gap * gap;
      }
    }
  }

  private writeCorrelations(i: number): void {
    const { workspace, samples } = this;
    const { data, routines, at } = workspace;
    routines.scale(at.correlation, at.square, i + 1, 1);
    if (this.structure.geometry === 'smooth') routines.correlate(at.correlation, i + 1, 3, 0);
    else for (let j = 0; j <= i; j++) data[at.correlation + j] = Number(samePoint(samples[i].point, samples[j].point));
  }

  private writeCovariances(i: number): void {
    const { workspace, stride } = this;
    const { data } = workspace;
    const { matrix, correlation } = workspace.at;
    const lasting = this.variance(AT.lasting);
    for (let j = 0; j <= i; j++) data[matrix + j * stride + i] = OFFSET_SD ** 2 + lasting * data[correlation + j];
    data[matrix + i * stride + i] += this.variance(AT.noise);
  }

  private writeSlopes(i: number): void {
    const { workspace, rates, rows } = this;
    const { data, at } = workspace;
    const lasting = this.variance(AT.lasting);
    for (let j = 0; j <= i; j++) {
      const square = data[at.square + j];
      const correlation = data[at.correlation + j];
      // The pull is −2 ∂K/∂square.
      const r = Math.sqrt(5 * square);
      const pull = (lasting * correlation * 5 * (1 + r)) / (3 + 3 * r + r * r);
      for (let axis = 0; axis < rates.length; axis++) data[rows[AT.axes + axis] + j] *= pull;
      data[rows[AT.lasting] + j] = 2 * lasting * correlation;
      data[rows[AT.length] + j] = pull * square;
    }
    data[rows[AT.noise] + i] = 2 * this.variance(AT.noise);
  }
}
