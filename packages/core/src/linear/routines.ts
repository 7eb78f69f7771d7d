/**
 * The few dense loops that everything fast is made of. They are hand-written because ml-matrix allocates
 * at each call and takes 0.7 s to factorise 1000 × 1000, where a whole step here has a few microseconds.
 *
 * Arguments that name a vector or matrix are offsets into one shared array. Matrices are stored by column.
 * Routines that write a vector may run on to the next multiple of 8, so vectors are allocated {@link padded}.
 */
export interface Routines {
  /** out = columns · weights */
  combine(out: number, columns: number, stride: number, weights: number, count: number, length: number): void;
  /** out −= columns · weights, one column after another */
  subtract(out: number, columns: number, stride: number, weights: number, count: number, length: number): void;
  /** matrix += sign · u vᵀ */
  rankOne(matrix: number, stride: number, u: number, v: number, count: number, length: number, sign: number): void;
  /** out = factor · source */
  scale(out: number, source: number, length: number, factor: number): void;
  /** out = a · b, place by place */
  multiply(out: number, a: number, b: number, length: number): void;
  /** out += rate · (1 − out) */
  approachOne(out: number, length: number, rate: number): void;
  /** mean += gain · column and variance −= precision · column² */
  absorb(mean: number, variance: number, column: number, length: number, gain: number, precision: number): void;
  /** The first index that maximises mean + weight · √variance, for a weight ≥ 0. */
  bestScore(mean: number, variance: number, length: number, weight: number): number;
  dot(a: number, b: number, length: number): number;
  /** out = L, with L Lᵀ = matrix + ridge · I, from the lower triangle. 0 if it is not positive definite. */
  cholesky(out: number, outStride: number, matrix: number, stride: number, size: number, ridge: number): number;
  /** x = L⁻¹ x */
  solveLower(x: number, factor: number, stride: number, size: number): void;
  /** x = L⁻ᵀ x */
  solveUpper(x: number, factor: number, stride: number, size: number): void;
}

export function padded(length: number): number {
  return (length + 7) & ~7;
}

/** The JavaScript routines. They round in the same order as `assembly/routines.ts`, so both give the same bits. */
export class PlainRoutines implements Routines {
  constructor(protected readonly data: Float64Array) {}

  protected addMultiple(out: number, source: number, length: number, weight: number): void {
    const { data } = this;
    for (let i = 0; i < length; i++) data[out + i] += data[source + i] * weight;
  }

  combine(out: number, columns: number, stride: number, weights: number, count: number, length: number): void {
    this.data.fill(0, out, out + padded(length));
    for (let k = 0; k < count; k++) this.addMultiple(out, columns + k * stride, padded(length), this.data[weights + k]);
  }

  subtract(out: number, columns: number, stride: number, weights: number, count: number, length: number): void {
    for (let k = 0; k < count; k++)
      this.addMultiple(out, columns + k * stride, padded(length), -this.data[weights + k]);
  }

  rankOne(matrix: number, stride: number, u: number, v: number, count: number, length: number, sign: number): void {
    for (let k = 0; k < count; k++) this.addMultiple(matrix + k * stride, u, padded(length), this.data[v + k] * sign);
  }

  scale(out: number, source: number, length: number, factor: number): void {
    const { data } = this;
    for (let i = 0, end = padded(length); i < end; i++) data[out + i] = data[source + i] * factor;
  }

  multiply(out: number, a: number, b: number, length: number): void {
    const { data } = this;
    for (let i = 0, end = padded(length); i < end; i++) data[out + i] = data[a + i] * data[b + i];
  }

  approachOne(out: number, length: number, rate: number): void {
    const { data } = this;
    for (let i = out, end = out + padded(length); i < end; i++) data[i] += rate * (1 - data[i]);
  }

  absorb(mean: number, variance: number, column: number, length: number, gain: number, precision: number): void {
    const { data } = this;
    for (let i = 0, end = (length + 3) & ~3; i < end; i++) {
      const covariance = data[column + i];
      data[mean + i] += covariance * gain;
      data[variance + i] -= covariance * covariance * precision;
    }
  }

  bestScore(mean: number, variance: number, length: number, weight: number): number {
    const { data } = this;
    let best = 0;
    let top = -Infinity;
    for (let i = 0; i < length; i++) {
      const spread = data[variance + i];
      const score = data[mean + i] + weight * Math.sqrt(spread > 0 ? spread : 0);
      if (score > top) {
        top = score;
        best = i;
      }
    }
    return best;
  }

  dot(a: number, b: number, length: number): number {
    const whole = length & ~7;
    let sum = this.lane(a, b, whole) + this.lane(a + 1, b + 1, whole);
    for (let i = whole; i < length; i++) sum += this.data[a + i] * this.data[b + i];
    return sum;
  }

  /** Every second product, summed as one lane of four SIMD accumulators sums them. */
  private lane(a: number, b: number, length: number): number {
    const { data } = this;
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let i = 0; i < length; i += 8) {
      s0 += data[a + i] * data[b + i];
      s1 += data[a + i + 2] * data[b + i + 2];
      s2 += data[a + i + 4] * data[b + i + 4];
      s3 += data[a + i + 6] * data[b + i + 6];
    }
    return s0 + s1 + (s2 + s3);
  }

  cholesky(out: number, outStride: number, matrix: number, stride: number, size: number, ridge: number): number {
    const { data } = this;
    for (let j = 0; j < size; j++) {
      const column = out + j * outStride;
      const start = j & ~7;
      const length = padded(size - start);
      this.scale(column + start, matrix + j * stride + start, length, 1);
      data[column + j] += ridge;
      for (let k = 0; k < j; k++) {
        this.addMultiple(column + start, out + k * outStride + start, length, -data[out + k * outStride + j]);
      }
      const pivot = data[column + j];
      if (!(pivot > 0)) return 0;
      this.scale(column + start, column + start, length, 1 / Math.sqrt(pivot));
      data.fill(0, column + start, column + j);
    }
    return 1;
  }

  solveLower(x: number, factor: number, stride: number, size: number): void {
    const { data } = this;
    for (let k = 0; k < size; k++) {
      const diagonal = factor + k * stride + k;
      data[x + k] *= 1 / data[diagonal];
      this.addMultiple(x + k + 1, diagonal + 1, size - k - 1, -data[x + k]);
    }
  }

  solveUpper(x: number, factor: number, stride: number, size: number): void {
    const { data } = this;
    for (let k = size - 1; k >= 0; k--) {
      const diagonal = factor + k * stride + k;
      data[x + k] = (data[x + k] - this.dot(diagonal + 1, x + k + 1, size - k - 1)) * (1 / data[diagonal]);
    }
  }
}
