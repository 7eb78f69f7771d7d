import { padded } from '../linear/routines.js';
import type { Workspace } from '../linear/workspace.js';
import { samePoint, type Point } from '../spaces/space.js';
import {
  AT,
  FINENESS,
  OFFSET_SD,
  axesOf,
  fixedGaps,
  lengthscales,
  ownShare,
  tableCorrelation,
  type Sample,
  type Structure,
} from './reward-covariance.js';

/** Vectors that hold one sample against each before it. */
type RowRegion = 'square' | 'smooth' | 'detail' | 'kept' | 'unwanted';
export type CovarianceSpace = Workspace<'matrix' | 'slopes' | RowRegion>;

export function rowsOf(size: number): Record<RowRegion, number> {
  return { square: size, smooth: size, detail: size, kept: size, unwanted: size };
}

/**
 * Writes the covariance K of some samples, and its derivatives K′ by the `free` parameters:
 *
 *   offset² + e^−|Δepoch| · k(x, x′) · lasting² + noise² · δ
 *
 * `matrix` gets the lower triangle of K, and `slopes` one U after another: upper triangles with K′ = U + Uᵀ.
 */
export class CovarianceMatrix {
  private readonly stride: number;
  private readonly axes: readonly number[];
  private readonly rates: number[];
  private readonly fixed: Float64Array;
  private readonly own: number;
  private readonly table: (a: Point, b: Point) => number;
  /** Where each parameter's derivatives go for the present row. */
  private readonly rows: Int32Array;

  constructor(
    private readonly workspace: CovarianceSpace,
    private readonly structure: Structure,
    private readonly logs: readonly number[],
    private readonly samples: readonly Sample[],
  ) {
    this.stride = padded(samples.length);
    this.axes = axesOf(structure);
    this.rates = lengthscales(logs).map((length) => 1 / length);
    this.fixed = fixedGaps(structure);
    this.own = ownShare(structure, logs);
    this.table = tableCorrelation(structure, Array(structure.dimension).fill(1));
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
      this.writeDecays(i);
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
    const { workspace, samples, axes } = this;
    const { data, at } = workspace;
    const { square } = at;
    for (let j = 0; j < padded(i + 1); j++) data[square + j] = 0;
    for (let k = 0; k < axes.length; k++) {
      const axis = axes[k];
      const here = samples[i].point[axis];
      const rate = this.rates[axis];
      const fixed = this.fixed[axis];
      const row = this.rows[AT.axes + axis];
      for (let j = 0; j <= i; j++) {
        const apart = here - samples[j].point[axis];
        const gap = (fixed > 0 && apart !== 0 ? fixed : apart) * rate;
        data[square + j] += data[row + j] = gap * gap;
      }
    }
  }

  private writeCorrelations(i: number): void {
    const { workspace, samples } = this;
    const { data, routines, at } = workspace;
    const { geometry } = this.structure;
    routines.scale(at.smooth, at.square, i + 1, Number(geometry !== 'independent'));
    if (geometry !== 'independent') routines.correlate(at.smooth, i + 1, 3, 0);
    routines.scale(at.detail, at.square, i + 1, geometry === 'rough' ? FINENESS ** 2 : 0);
    if (geometry === 'rough') routines.correlate(at.detail, i + 1, 1, 0);
    else if (geometry === 'table')
      for (let j = 0; j <= i; j++) data[at.detail + j] = this.table(samples[i].point, samples[j].point);
    else if (geometry !== 'smooth')
      for (let j = 0; j <= i; j++)
        if (data[at.square + j] === 0 && samePoint(samples[i].point, samples[j].point)) data[at.detail + j] = 1;
  }

  /** The factors that decay with the epoch are those of the row before, decayed by one more gap. */
  private writeDecays(i: number): void {
    const { workspace, samples } = this;
    const { data, routines, at } = workspace;
    const last = samples[Math.max(i - 1, 0)];
    if (samples[i].epoch !== last.epoch) routines.scale(at.kept, at.kept, i, Math.exp(last.epoch - samples[i].epoch));
    data[at.kept + i] = 1;
  }

  private noiseOf(i: number): number {
    return this.variance(AT.noise) * (this.samples[i].noise ?? 1);
  }

  private writeCovariances(i: number): void {
    const { workspace, stride, own } = this;
    const { data } = workspace;
    const { matrix, smooth, detail, kept } = workspace.at;
    const lasting = this.variance(AT.lasting);
    for (let j = 0; j <= i; j++) {
      const correlation = (1 - own) * data[smooth + j] + own * data[detail + j];
      data[matrix + j * stride + i] = OFFSET_SD ** 2 + data[kept + j] * lasting * correlation;
    }
    data[matrix + i * stride + i] += this.noiseOf(i);
  }

  private writeSlopes(i: number): void {
    const { workspace, axes, rows, own } = this;
    const { data, at } = workspace;
    const { geometry } = this.structure;
    const rough = geometry === 'rough';
    const lasting = this.variance(AT.lasting);
    for (let j = 0; j <= i; j++) {
      const square = data[at.square + j];
      const smooth = data[at.smooth + j];
      const detail = data[at.detail + j];
      const kept = data[at.kept + j];
      const amplitude = kept * lasting;
      const correlation = (1 - own) * smooth + own * detail;
      // The pull is −2 ∂K/∂square.
      const r = Math.sqrt(5 * square);
      let pull = (amplitude * (1 - own) * smooth * 5 * (1 + r)) / (3 + 3 * r + r * r);
      if (rough && square > 0) pull += (amplitude * own * detail * FINENESS) / Math.sqrt(square);
      for (let k = 0; k < axes.length; k++) data[rows[AT.axes + axes[k]] + j] *= pull;
      data[rows[AT.lasting] + j] = 2 * kept * lasting * correlation;
      data[rows[AT.length] + j] = pull * square;
      data[rows[AT.ownOdds] + j] = amplitude * (detail - smooth) * own * (1 - own);
    }
    data[rows[AT.noise] + i] = 2 * this.noiseOf(i);
  }
}
