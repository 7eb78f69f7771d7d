// What the routines share.

export function at(index: i32): usize {
  return (<usize>index) << 3;
}

export function get(index: i32): f64 {
  return load<f64>(at(index));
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
