// AssemblyScript twin of src/linear/routines.ts, which documents each routine.
// Both must round in the same order: a test holds them equal to the bit.

import { at, gather, get, plusProduct } from './memory';

export function combine(out: i32, columns: i32, stride: i32, weights: i32, count: i32, length: i32): void {
  // A few columns at a time, so that long ones are read in order.
  gather(out, columns, stride, weights, 1, min(count, 8), length, 1, false);
  for (let k = 8; k < count; k += 8) {
    gather(out, columns + k * stride, stride, weights + k, 1, min(count - k, 8), length, 1, true);
  }
}

export function subtract(out: i32, columns: i32, stride: i32, weights: i32, count: i32, length: i32): void {
  for (let k = 0; k < count; k += 8) {
    gather(out, columns + k * stride, stride, weights + k, 1, min(count - k, 8), length, -1, true);
  }
}

export function rankOne(matrix: i32, stride: i32, u: i32, v: i32, count: i32, length: i32, sign: f64): void {
  // In a small matrix, strips of 16 rows keep their part of u in registers.
  const strips = length <= 64 ? (length + 7) & ~15 : 0;
  const signs = f64x2.splat(sign);
  for (let i = 0; i < strips; i += 16) {
    const source = at(u + i);
    const u0 = v128.load(source, 0);
    const u1 = v128.load(source, 16);
    const u2 = v128.load(source, 32);
    const u3 = v128.load(source, 48);
    const u4 = v128.load(source, 64);
    const u5 = v128.load(source, 80);
    const u6 = v128.load(source, 96);
    const u7 = v128.load(source, 112);
    for (
      let weight = at(v), end = at(v + count), target = at(matrix + i);
      weight < end;
      weight += 8, target += at(stride)
    ) {
      const w = f64x2.mul(v128.load64_splat(weight), signs);
      v128.store(target, f64x2.add(v128.load(target, 0), f64x2.mul(u0, w)), 0);
      v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(u1, w)), 16);
      v128.store(target, f64x2.add(v128.load(target, 32), f64x2.mul(u2, w)), 32);
      v128.store(target, f64x2.add(v128.load(target, 48), f64x2.mul(u3, w)), 48);
      v128.store(target, f64x2.add(v128.load(target, 64), f64x2.mul(u4, w)), 64);
      v128.store(target, f64x2.add(v128.load(target, 80), f64x2.mul(u5, w)), 80);
      v128.store(target, f64x2.add(v128.load(target, 96), f64x2.mul(u6, w)), 96);
      v128.store(target, f64x2.add(v128.load(target, 112), f64x2.mul(u7, w)), 112);
    }
  }
  for (let k = 0; k < count && strips < length; k++) {
    const w = f64x2.splat(get(v + k) * sign);
    const end = at(u + length);
    for (
      let source = at(u + strips), target = at(matrix + k * stride + strips);
      source < end;
      source += 64, target += 64
    ) {
      v128.store(target, f64x2.add(v128.load(target, 0), f64x2.mul(v128.load(source, 0), w)), 0);
      v128.store(target, f64x2.add(v128.load(target, 16), f64x2.mul(v128.load(source, 16), w)), 16);
      v128.store(target, f64x2.add(v128.load(target, 32), f64x2.mul(v128.load(source, 32), w)), 32);
      v128.store(target, f64x2.add(v128.load(target, 48), f64x2.mul(v128.load(source, 48), w)), 48);
    }
  }
}

export function scale(out: i32, source: i32, length: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i < ((length + 7) & ~7); i += 2) {
    v128.store(at(out + i), f64x2.mul(v128.load(at(source + i)), factors));
  }
}

export function multiply(out: i32, a: i32, b: i32, length: i32): void {
  for (let i = 0; i < ((length + 7) & ~7); i += 2)
    v128.store(at(out + i), f64x2.mul(v128.load(at(a + i)), v128.load(at(b + i))));
}

export function approachOne(out: i32, length: i32, rate: f64): void {
  for (let p = at(out), end = at(out + ((length + 7) & ~7)); p < end; p += 16) {
    v128.store(p, plusProduct(v128.load(p), f64x2.splat(rate), f64x2.sub(f64x2.splat(1), v128.load(p))));
  }
}

export function absorb(mean: i32, variance: i32, column: i32, length: i32, gain: f64, precision: f64): void {
  const gains = f64x2.splat(gain);
  const precisions = f64x2.splat(precision);
  const end = at(column + length);
  for (let m = at(mean), v = at(variance), p = at(column); p < end; m += 32, v += 32, p += 32) {
    const a = v128.load(p);
    const b = v128.load(p, 16);
    v128.store(m, f64x2.add(v128.load(m), f64x2.mul(a, gains)));
    v128.store(m, f64x2.add(v128.load(m, 16), f64x2.mul(b, gains)), 16);
    v128.store(v, f64x2.sub(v128.load(v), f64x2.mul(f64x2.mul(a, a), precisions)));
    v128.store(v, f64x2.sub(v128.load(v, 16), f64x2.mul(f64x2.mul(b, b), precisions)), 16);
  }
}

function score(mean: i32, variance: i32, i: i32, weight: f64): f64 {
  const v = get(variance + i);
  return get(mean + i) + weight * sqrt(v > 0 ? v : 0);
}

function scores(mean: usize, variance: usize, weights: v128): v128 {
  return f64x2.add(v128.load(mean), f64x2.mul(weights, f64x2.sqrt(f64x2.pmax(f64x2.splat(0), v128.load(variance)))));
}

function largestOfFour(p: usize): v128 {
  return f64x2.pmax(f64x2.pmax(v128.load(p), v128.load(p, 16)), f64x2.pmax(v128.load(p, 32), v128.load(p, 48)));
}

/** [the greater lane of a, the greater lane of b] */
function greaterLanes(a: v128, b: v128): v128 {
  return f64x2.pmax(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

export function bestScore(mean: i32, variance: i32, length: i32, weight: f64): i32 {
  const weights = f64x2.splat(weight);
  const whole = length & ~15;
  // A coarse pass sets a bar. Most blocks of 16 fall short of it even with their largest mean and variance.
  let bars = f64x2.splat(-Infinity);
  for (let i = 0; i < whole; i += 32) bars = f64x2.pmax(bars, scores(at(mean + i), at(variance + i), weights));
  bars = greaterLanes(bars, bars);
  let top = -Infinity;
  let block = 0;
  for (let i = 0, m = at(mean), v = at(variance); i < whole; i += 16, m += 128, v += 128) {
    const means = greaterLanes(largestOfFour(m), largestOfFour(m + 64));
    const variances = f64x2.pmax(f64x2.splat(0), greaterLanes(largestOfFour(v), largestOfFour(v + 64)));
    if (!v128.any_true(f64x2.ge(f64x2.add(means, f64x2.mul(weights, f64x2.sqrt(variances))), bars))) continue;
    let pair = scores(m, v, weights);
    for (let offset: usize = 16; offset < 128; offset += 16)
      pair = f64x2.pmax(pair, scores(m + offset, v + offset, weights));
    pair = greaterLanes(pair, pair);
    bars = f64x2.pmax(bars, pair);
    if (f64x2.extract_lane(pair, 0) > top) {
      top = f64x2.extract_lane(pair, 0);
      block = i;
    }
  }
  let best = block;
  while (best < min(block + 15, whole) && score(mean, variance, best, weight) != top) best++;
  for (let i = whole; i < length; i++) {
    const value = score(mean, variance, i, weight);
    if (value > top) {
      top = value;
      best = i;
    }
  }
  return best;
}

export function dot(a: i32, b: i32, length: i32): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    const p = at(a + i);
    const q = at(b + i);
    s0 = f64x2.add(s0, f64x2.mul(v128.load(p), v128.load(q)));
    s1 = f64x2.add(s1, f64x2.mul(v128.load(p, 16), v128.load(q, 16)));
    s2 = f64x2.add(s2, f64x2.mul(v128.load(p, 32), v128.load(q, 32)));
    s3 = f64x2.add(s3, f64x2.mul(v128.load(p, 48), v128.load(q, 48)));
  }
  const lanes = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
  let sum = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
  for (; i < length; i++) sum += get(a + i) * get(b + i);
  return sum;
}

export function cholesky(out: i32, outStride: i32, matrix: i32, stride: i32, size: i32, ridge: f64): bool {
  for (let j = 0; j < size; j++) {
    const column = out + j * outStride;
    const start = j & ~7;
    scale(column + start, matrix + j * stride + start, size - start, 1);
    store<f64>(at(column + j), get(column + j) + ridge);
    gather(column + start, out + start, outStride, out + j, outStride, j, size - start, -1, true);
    const pivot = get(column + j);
    if (!(pivot > 0)) return false;
    scale(column + start, column + start, size - start, 1 / sqrt(pivot));
    for (let i = start; i < j; i++) store<f64>(at(column + i), 0);
  }
  return true;
}

function solveShort(x: i32, factor: i32, stride: i32, size: i32): void {
  for (let k = 0; k < size; k++) {
    const column = factor + k * stride;
    const value = get(x + k) * (1 / get(column + k));
    store<f64>(at(x + k), value);
    for (let i = k + 1; i < size; i++) store<f64>(at(x + i), get(x + i) - get(column + i) * value);
  }
}

export function solveLower(x: i32, factor: i32, stride: i32, size: i32): void {
  // Eight columns at a time. The first strip takes the odd ones, so that no write passes the end of x.
  for (let k = 0, count = size & 7; k < size; k += count, count = 8) {
    const block = factor + k * stride + k;
    solveShort(x + k, block, stride, count);
    if (count > 0) gather(x + k + count, block + count, stride, x + k, 1, count, size - k - count, -1, true);
  }
}

export function solveUpper(x: i32, factor: i32, stride: i32, size: i32): void {
  for (let k = size - 1; k >= 0; k--) {
    const diagonal = factor + k * stride + k;
    store<f64>(at(x + k), (get(x + k) - dot(diagonal + 1, x + k + 1, size - k - 1)) * (1 / get(diagonal)));
  }
}
