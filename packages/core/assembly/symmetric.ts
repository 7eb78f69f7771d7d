// AssemblyScript twin of src/linear/symmetric.ts.
import { at, gather, get } from './memory';
import { dot, rankOne } from './routines';

export function symmetricProduct(out: i32, matrix: i32, stride: i32, x: i32, size: i32): void {
  for (let k = 0; k < size; k += 8) {
    gather(out + k, matrix + k * stride + k, stride, x + k, 1, min(size - k, 8), size - k, 1, k > 0);
    for (let j = k; j < k + 8 && k + 8 < size; j++) {
      store<f64>(at(out + j), get(out + j) + dot(matrix + j * stride + k + 8, x + k + 8, size - k - 8));
    }
  }
}

export function quadraticForm(scratch: i32, matrix: i32, stride: i32, x: i32, size: i32): f64 {
  for (let k = 0; k < size; k += 8) {
    const block = matrix + k * stride + k;
    gather(scratch + k, block, stride, x + k, 1, min(size - k, 8), 8, 1, k > 0);
    gather(scratch + k + 8, block + 8, stride, x + k, 1, 8, size - k - 8, 2, k > 0);
  }
  return dot(scratch, x, size);
}

export function symmetricRankOne(matrix: i32, stride: i32, u: i32, size: i32, sign: f64): void {
  for (let k = 0; k < size; k += 8)
    rankOne(matrix + k * stride + k, stride, u + k, u + k, min(size - k, 8), size - k, sign);
}

export function fade(matrix: i32, stride: i32, factors: i32, size: i32): void {
  for (let k = 0; k < size; k++) {
    const factor = get(factors + k);
    const w = f64x2.splat(factor);
    const column = matrix + k * stride;
    for (let i = k & ~7; i < size; i += 2) {
      v128.store(at(column + i), f64x2.mul(v128.load(at(column + i)), f64x2.mul(v128.load(at(factors + i)), w)));
    }
    store<f64>(at(column + k), get(column + k) + (1 - factor * factor));
  }
}
