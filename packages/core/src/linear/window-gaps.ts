import type { RidgeRows } from './ridge-rows.js';
import { padded } from './routines.js';
import { createWorkspace, type Workspace } from './workspace.js';

/** Two neighbouring halves of rows. */
export interface Split {
  readonly start: number;
  readonly middle: number;
  readonly end: number;
}

/**
 * For many windows of a regression's rows, the Mahalanobis distance between the weights fitted to each half.
 * It factorises once, so that it can be asked about many sets of values.
 */
export class WindowGaps {
  private readonly workspace: Workspace<'sums' | 'first' | 'second' | 'matrix' | 'factors'>;
  private readonly stride: number;
  private readonly square: number;

  /**
   * @param edges - The rows at which blocks start, and the row after the last.
   * @param splits - The windows, in blocks.
   */
  constructor(
    private readonly rows: RidgeRows,
    private readonly edges: readonly number[],
    private readonly splits: readonly Split[],
  ) {
    const { rank } = rows;
    this.stride = padded(rank);
    this.square = rank * this.stride;
    this.workspace = createWorkspace({
      sums: edges.length * this.stride,
      first: rank,
      second: rank,
      matrix: this.square,
      factors: 3 * this.square * splits.length,
    });
    const grams = [new Float64Array(this.square)];
    for (let i = 1; i < edges.length; i++)
      grams.push(rows.gram(edges[i - 1], edges[i]).map((value, k) => value + grams[i - 1][k]));
    splits.forEach((split, window) => this.factorise(split, this.factorsOf(window), grams));
  }

  /** The offset of the Cholesky factors of I + ΦᵀΦ for each half, and of the sum of the halves' covariances. */
  private factorsOf(window: number): number {
    return this.workspace.at.factors + 3 * this.square * window;
  }

  private factorise({ start, middle, end }: Split, factors: number, grams: readonly Float64Array[]): void {
    const { data, routines, at } = this.workspace;
    const { stride, square } = this;
    const { rank } = this.rows;
    [
      [start, middle],
      [middle, end],
    ].forEach(([from, to], half) => {
      for (let k = 0; k < square; k++) data[at.matrix + k] = grams[to][k] - grams[from][k];
      routines.cholesky(factors + half * square, stride, at.matrix, stride, rank, 1);
    });
    for (let k = 0; k < rank; k++) {
      for (const [half, column] of [at.first, at.second].entries()) {
        data.fill(0, column, column + stride)[column + k] = 1;
        this.solve(column, factors + half * square);
      }
      for (let i = 0; i < rank; i++) data[at.matrix + k * stride + i] = data[at.first + i] + data[at.second + i];
    }
    routines.cholesky(factors + 2 * square, stride, at.matrix, stride, rank, 0);
  }

  private solve(vector: number, factor: number): void {
    this.workspace.routines.solveLower(vector, factor, this.stride, this.rows.rank);
    this.workspace.routines.solveUpper(vector, factor, this.stride, this.rows.rank);
  }

  /** Each window's squared distance. It asks for each row's value once, in order. */
  squaredGaps(valueOf: (row: number) => number): number[] {
    const { data, routines, at } = this.workspace;
    const { rows, edges, stride, square } = this;
    const { rank } = rows;
    const sum = new Float64Array(rank);
    for (let block = 1; block < edges.length; block++) {
      for (let row = edges[block - 1]; row < edges[block]; row++) rows.addRowTo(sum, row, valueOf(row));
      data.set(sum, at.sums + block * stride);
    }
    return this.splits.map(({ start, middle, end }, window) => {
      const factors = this.factorsOf(window);
      for (let k = 0; k < rank; k++) {
        data[at.first + k] = data[at.sums + middle * stride + k] - data[at.sums + start * stride + k];
        data[at.second + k] = data[at.sums + end * stride + k] - data[at.sums + middle * stride + k];
      }
      this.solve(at.first, factors);
      this.solve(at.second, factors + square);
      for (let k = 0; k < rank; k++) data[at.first + k] -= data[at.second + k];
      routines.solveLower(at.first, factors + 2 * square, stride, rank);
      return routines.dot(at.first, at.first, rank);
    });
  }
}
