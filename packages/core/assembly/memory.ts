// What the routines share.

export function at(index: i32): usize {
  return (<usize>index) << 3;
}

export function get(index: i32): f64 {
  return load<f64>(at(index));
}

export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The usual case of `gather`, whose weights fit in registers. */
function gatherEight(
  out: i32,
  columns: i32,
  stride: i32,
  weights: i32,
  hop: i32,
  length: i32,
  sign: f64,
  keep: bool,
): void {
  const w0 = f64x2.splat(get(weights) * sign);
  const w1 = f64x2.splat(get(weights + hop) * sign);
  const w2 = f64x2.splat(get(weights + 2 * hop) * sign);
  const w3 = f64x2.splat(get(weights + 3 * hop) * sign);
  const w4 = f64x2.splat(get(weights + 4 * hop) * sign);
  const w5 = f64x2.splat(get(weights + 5 * hop) * sign);
  const w6 = f64x2.splat(get(weights + 6 * hop) * sign);
  const w7 = f64x2.splat(get(weights + 7 * hop) * sign);
  const zero = f64x2.splat(0);
  const step = at(stride);
  for (
    let target = at(out), first = at(columns), end = at(out + ((max(length, 0) + 7) & ~7));
    target < end;
    target += 32, first += 32
  ) {
    let a = keep ? v128.load(target) : zero;
    let b = keep ? v128.load(target, 16) : zero;
    let p = first;
    a = plusProduct(a, v128.load(p), w0);
    b = plusProduct(b, v128.load(p, 16), w0);
    a = plusProduct(a, v128.load((p += step)), w1);
    b = plusProduct(b, v128.load(p, 16), w1);
    a = plusProduct(a, v128.load((p += step)), w2);
    b = plusProduct(b, v128.load(p, 16), w2);
    a = plusProduct(a, v128.load((p += step)), w3);
    b = plusProduct(b, v128.load(p, 16), w3);
    a = plusProduct(a, v128.load((p += step)), w4);
    b = plusProduct(b, v128.load(p, 16), w4);
    a = plusProduct(a, v128.load((p += step)), w5);
    b = plusProduct(b, v128.load(p, 16), w5);
    a = plusProduct(a, v128.load((p += step)), w6);
    b = plusProduct(b, v128.load(p, 16), w6);
    a = plusProduct(a, v128.load((p += step)), w7);
    b = plusProduct(b, v128.load(p, 16), w7);
    v128.store(target, a);
    v128.store(target, b, 16);
  }
}

export function gather(
  out: i32,
  columns: i32,
  stride: i32,
  weights: i32,
  hop: i32,
  count: i32,
  length: i32,
  sign: f64,
  keep: bool,
): void {
  if (count == 8) return gatherEight(out, columns, stride, weights, hop, length, sign, keep);
  const zero = f64x2.splat(0);
  const signs = f64x2.splat(sign);
  for (let i = 0; i < length; i += 8) {
    const target = at(out + i);
    let a = keep ? v128.load(target) : zero;
    let b = keep ? v128.load(target, 16) : zero;
    let c = keep ? v128.load(target, 32) : zero;
    let d = keep ? v128.load(target, 48) : zero;
    let column = at(columns + i);
    let weight = at(weights);
    for (let k = 0; k < count; k++) {
      const w = f64x2.mul(v128.load64_splat(weight), signs);
      a = f64x2.add(a, f64x2.mul(v128.load(column), w));
      b = f64x2.add(b, f64x2.mul(v128.load(column, 16), w));
      c = f64x2.add(c, f64x2.mul(v128.load(column, 32), w));
      d = f64x2.add(d, f64x2.mul(v128.load(column, 48), w));
      column += at(stride);
      weight += at(hop);
    }
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
  }
}

export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}
