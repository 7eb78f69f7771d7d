// AssemblyScript twin of src/linear/leaves.ts.
import { at, plusProduct, sumOfLanes } from './memory';

// Its TALLY, in bytes.
const VARIANCE: usize = 8 * 32;
const SHIFT: usize = 8 * 64;
const LOSS: usize = 8 * 70;
const RECENT_SHIFT: usize = 8 * 106;
const MEAN_RISE: usize = 8 * 112;
const VARIANCE_RISE: usize = 8 * 113;
const REACH: usize = 8 * 114;
const TOP: usize = 8 * 120;
const SD: usize = 8 * 121;
const WEIGHT: usize = 8 * 122;
const LENGTH: usize = 8 * 124;

function greaterLane(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, v128.shuffle<f64>(pair, pair, 1, 0)), 0);
}

/** Adds to two states' shifts, and returns how far they can have moved a mean since the leaf was last scored. */
function shiftPair(p: usize, c: v128, gains: v128): v128 {
  const step = f64x2.mul(c, gains);
  const recent = f64x2.add(v128.load(p, RECENT_SHIFT), step);
  v128.store(p, f64x2.add(v128.load(p, SHIFT), step), SHIFT);
  v128.store(p, recent, RECENT_SHIFT);
  return f64x2.mul(f64x2.abs(recent), v128.load(p, REACH));
}

/** Adds c · weightsᵀ to a square of four in the loss. */
function loseSquare(p: usize, c: v128, weights: v128): void {
  v128.store(p, plusProduct(v128.load(p, LOSS), c, v128.shuffle<f64>(weights, weights, 0, 0)), LOSS);
  v128.store(p, plusProduct(v128.load(p, LOSS + 48), c, v128.shuffle<f64>(weights, weights, 1, 1)), LOSS + 48);
}

export function tallyLeaves(tallies: i32, leaves: i32, parents: i32, order: i32, gain: f64, precision: f64): void {
  const zero = f64x2.splat(0);
  const gains = f64x2.splat(gain);
  const precisions = f64x2.splat(precision);
  for (let leaf = 0, t = at(tallies); leaf < leaves; leaf++, t += LENGTH) {
    const source = at(parents + (leaf >> 3) * 32 + (leaf & 7) * order);
    const a = v128.load(source);
    const b = order > 1 ? v128.load(source, 16) : zero;
    const c = order > 2 ? v128.load(source, 32) : zero;
    const rise = f64x2.add(f64x2.add(shiftPair(t, a, gains), shiftPair(t + 16, b, gains)), shiftPair(t + 32, c, gains));
    store<f64>(t, sumOfLanes(rise), MEAN_RISE);
    loseSquare(t, a, f64x2.mul(a, precisions));
    loseSquare(t + 96, a, f64x2.mul(b, precisions));
    loseSquare(t + 112, b, f64x2.mul(b, precisions));
    loseSquare(t + 192, a, f64x2.mul(c, precisions));
    loseSquare(t + 208, b, f64x2.mul(c, precisions));
    loseSquare(t + 224, c, f64x2.mul(c, precisions));
    if (precision >= 0) continue;
    let reaches = f64x2.mul(f64x2.abs(a), v128.load(t, REACH));
    reaches = plusProduct(reaches, f64x2.abs(b), v128.load(t, REACH + 16));
    const reach = sumOfLanes(plusProduct(reaches, f64x2.abs(c), v128.load(t, REACH + 32)));
    store<f64>(t, load<f64>(t, VARIANCE_RISE) - reach * reach * precision, VARIANCE_RISE);
  }
}

function largestSize(column: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  for (let p = column; p < column + 256; p += 64) {
    a = f64x2.pmax(a, f64x2.pmax(f64x2.abs(v128.load(p)), f64x2.abs(v128.load(p, 16))));
    b = f64x2.pmax(b, f64x2.pmax(f64x2.abs(v128.load(p, 32)), f64x2.abs(v128.load(p, 48))));
  }
  return greaterLane(f64x2.pmax(a, b));
}

function loss(t: usize, row: usize, column: usize): v128 {
  return v128.load64_splat(t + 8 * (6 * row + column), LOSS);
}

export function refreshLeaf(tally: i32, block: i32, mean: i32, variance: i32): void {
  const t = at(tally);
  const h = at(block);
  const half = f64x2.splat(0.5);
  for (let i: usize = 0; i < 256; i += 16) {
    const h0 = v128.load(h + i);
    const h1 = v128.load(h + i, 256);
    const h2 = v128.load(h + i, 512);
    const h3 = v128.load(h + i, 768);
    const h4 = v128.load(h + i, 1024);
    const h5 = v128.load(h + i, 1280);
    let sum = f64x2.mul(h0, f64x2.mul(h0, f64x2.mul(loss(t, 0, 0), half)));
    sum = plusProduct(sum, h1, plusProduct(f64x2.mul(h1, f64x2.mul(loss(t, 1, 1), half)), h0, loss(t, 1, 0)));
    let inner = plusProduct(f64x2.mul(h2, f64x2.mul(loss(t, 2, 2), half)), h0, loss(t, 2, 0));
    sum = plusProduct(sum, h2, plusProduct(inner, h1, loss(t, 2, 1)));
    inner = plusProduct(f64x2.mul(h3, f64x2.mul(loss(t, 3, 3), half)), h0, loss(t, 3, 0));
    sum = plusProduct(sum, h3, plusProduct(plusProduct(inner, h1, loss(t, 3, 1)), h2, loss(t, 3, 2)));
    inner = plusProduct(f64x2.mul(h4, f64x2.mul(loss(t, 4, 4), half)), h0, loss(t, 4, 0));
    inner = plusProduct(plusProduct(inner, h1, loss(t, 4, 1)), h2, loss(t, 4, 2));
    sum = plusProduct(sum, h4, plusProduct(inner, h3, loss(t, 4, 3)));
    inner = plusProduct(f64x2.mul(h5, f64x2.mul(loss(t, 5, 5), half)), h0, loss(t, 5, 0));
    inner = plusProduct(plusProduct(inner, h1, loss(t, 5, 1)), h2, loss(t, 5, 2));
    sum = plusProduct(sum, h5, plusProduct(plusProduct(inner, h3, loss(t, 5, 3)), h4, loss(t, 5, 4)));
    let shift = plusProduct(f64x2.mul(h0, v128.load64_splat(t, SHIFT)), h1, v128.load64_splat(t, SHIFT + 8));
    shift = plusProduct(plusProduct(shift, h2, v128.load64_splat(t, SHIFT + 16)), h3, v128.load64_splat(t, SHIFT + 24));
    shift = plusProduct(plusProduct(shift, h4, v128.load64_splat(t, SHIFT + 32)), h5, v128.load64_splat(t, SHIFT + 40));
    const means = f64x2.add(v128.load(t + i), shift);
    const variances = f64x2.sub(v128.load(t + i, VARIANCE), f64x2.add(sum, sum));
    v128.store(at(mean) + i, means);
    v128.store(at(variance) + i, variances);
  }
}

export function scoreLeaf(tally: i32, block: i32, mean: i32, variance: i32, weight: f64): f64 {
  const t = at(tally);
  const zero = f64x2.splat(0);
  const weights = f64x2.splat(weight);
  let tops = f64x2.splat(-Infinity);
  let sds = zero;
  for (let i = 0; i < 32; i += 2) {
    const sd = f64x2.sqrt(f64x2.pmax(zero, v128.load(at(variance + i))));
    sds = f64x2.pmax(sds, sd);
    tops = f64x2.pmax(tops, plusProduct(v128.load(at(mean + i)), weights, sd));
  }
  for (let p = t + RECENT_SHIFT; p < t + REACH; p += 16) v128.store(p, zero);
  if (load<f64>(t, TOP) == Infinity) {
    for (let k: usize = 0; k < 6; k++) store<f64>(t + 8 * k, largestSize(at(block) + 256 * k), REACH);
  }
  store<f64>(t, greaterLane(tops), TOP);
  store<f64>(t, greaterLane(sds), SD);
  store<f64>(t, weight, WEIGHT);
  return load<f64>(t, TOP);
}

export function nextContender(tallies: i32, leaf: i32, leaves: i32, weight: f64, bar: f64): i32 {
  for (let t = at(tallies) + <usize>leaf * LENGTH; leaf < leaves; leaf++, t += LENGTH) {
    let bound = load<f64>(t, TOP) + load<f64>(t, MEAN_RISE);
    if (weight > load<f64>(t, WEIGHT)) bound += (weight - load<f64>(t, WEIGHT)) * load<f64>(t, SD);
    if (load<f64>(t, VARIANCE_RISE) > 0) bound += weight * sqrt(load<f64>(t, VARIANCE_RISE));
    if (!(bound < bar)) break;
  }
  return leaf;
}

export function settleLeaf(tally: i32, mean: i32, variance: i32): void {
  const t = at(tally);
  for (let i: usize = 0; i < 256; i += 16) {
    v128.store(t + i, v128.load(at(mean) + i));
    v128.store(t + i, v128.load(at(variance) + i), VARIANCE);
  }
  for (let p = t + SHIFT; p < t + RECENT_SHIFT; p += 16) v128.store(p, f64x2.splat(0));
  store<f64>(t, Infinity, TOP);
}
