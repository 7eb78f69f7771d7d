import { PlainRoutines, padded } from './routines.js';

/**
 * Routines on a symmetric matrix of which only half is kept: each column from row 8⌊column/8⌋ down. Large matrices
 * are slow to read rather than to multiply, so that halves the time. `assembly/symmetric.ts` rounds in the same order.
 */
export interface SymmetricRoutines {
  /** out = matrix · x */
  symmetricProduct(out: number, matrix: number, stride: number, x: number, size: number): void;
  /** xᵀ · matrix · x */
  quadraticForm(scratch: number, matrix: number, stride: number, x: number, size: number): number;
  /** matrix += sign · u uᵀ */
  symmetricRankOne(matrix: number, stride: number, u: number, size: number, sign: number): void;
  /** P = A P A + I − A², with A = diag(factors): one autoregressive step towards a standard normal prior */
  fade(matrix: number, stride: number, factors: number, size: number): void;
}

export class PlainSymmetricRoutines extends PlainRoutines implements SymmetricRoutines {
  symmetricProduct(out: number, matrix: number, stride: number, x: number, size: number): void {
    this.data.fill(0, out, out + padded(size));
    for (let k = 0; k < size; k++) {
      const [start, column] = [k & ~7, matrix + k * stride];
      this.addMultiple(out + start, column + start, padded(size) - start, this.data[x + k]);
      for (let j = start; k === start + 7 && j <= k && k + 1 < size; j++) {
        this.data[out + j] += this.dot(matrix + j * stride + k + 1, x + k + 1, size - k - 1);
      }
    }
  }

  quadraticForm(scratch: number, matrix: number, stride: number, x: number, size: number): number {
    this.data.fill(0, scratch, scratch + padded(size));
    for (let k = 0; k < size; k++) {
      const [start, column, weight] = [k & ~7, matrix + k * stride, this.data[x + k]];
      this.addMultiple(scratch + start, column + start, 8, weight);
      this.addMultiple(scratch + start + 8, column + start + 8, padded(size) - start - 8, weight * 2);
    }
    return this.dot(scratch, x, size);
  }

  symmetricRankOne(matrix: number, stride: number, u: number, size: number, sign: number): void {
    for (let k = 0; k < size; k += 8) {
      this.rankOne(matrix + k * stride + k, stride, u + k, u + k, Math.min(size - k, 8), size - k, sign);
    }
  }

  fade(matrix: number, stride: number, factors: number, size: number): void {
    const { data } = this;
    for (let k = 0; k < size; k++) {
      const factor = data[factors + k];
      const column = matrix + k * stride;
      for (let i = k & ~7, end = size + (size & 1); i < end; i++) data[column + i] *= data[factors + i] * factor;
      data[column + k] += 1 - factor * factor;
    }
  }
}
