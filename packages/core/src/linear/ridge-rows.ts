import { padded } from './routines.js';
import { createWorkspace, type Workspace } from './workspace.js';

/** The rows of a regression value = φ · w + noise of unit variance, with w standard normal. Any stretch can be fitted. */
export class RidgeRows {
  private readonly workspace: Workspace<'rows' | 'gram' | 'factor' | 'weights'>;
  private readonly stride: number;

  constructor(
    readonly values: Float64Array,
    /** The number of features in a row. */
    readonly rank: number,
    featuresOf: (row: number) => Float64Array,
  ) {
    this.stride = padded(rank);
    const square = rank * this.stride;
    this.workspace = createWorkspace({
      rows: values.length * this.stride,
      gram: square,
      factor: square,
      weights: rank,
    });
    for (let row = 0; row < values.length; row++) this.workspace.data.set(featuresOf(row), this.rowAt(row));
  }

  /** sum += weight · φ */
  addRowTo(sum: Float64Array, row: number, weight: number): void {
    const { data } = this.workspace;
    for (let k = 0, from = this.rowAt(row); k < this.rank; k++) sum[k] += weight * data[from + k];
  }

  /** A view of φ. */
  featuresAt(row: number): Float64Array {
    return this.workspace.data.subarray(this.rowAt(row), this.rowAt(row) + this.rank);
  }

  private rowAt(row: number): number {
    return this.workspace.at.rows + row * this.stride;
  }

  /** ΦᵀΦ over some rows. The view is valid until the next call. */
  gram(start: number, end: number): Float64Array {
    const { data, routines, at } = this.workspace;
    const { rank, stride } = this;
    const gram = data.subarray(at.gram, at.gram + rank * stride).fill(0);
    for (let row = start; row < end; row++)
      routines.rankOne(at.gram, stride, this.rowAt(row), this.rowAt(row), rank, rank, 1);
    return gram;
  }

  /** The mean of w, given some rows. */
  fit(start: number, end: number): Float64Array {
    const { data, routines, at } = this.workspace;
    const { rank, stride } = this;
    this.gram(start, end);
    const sum = data.subarray(at.weights, at.weights + stride).fill(0);
    for (let row = start; row < end; row++) this.addRowTo(sum, row, this.values[row]);
    routines.cholesky(at.factor, stride, at.gram, stride, rank, 1);
    routines.solveLower(at.weights, at.factor, stride, rank);
    routines.solveUpper(at.weights, at.factor, stride, rank);
    return data.slice(at.weights, at.weights + rank);
  }

  residuals(weights: Float64Array, start: number, end: number): Float64Array {
    const { data, routines, at } = this.workspace;
    data.set(weights, at.weights);
    return this.values
      .slice(start, end)
      .map((value, i) => value - routines.dot(at.weights, this.rowAt(start + i), this.rank));
  }
}
