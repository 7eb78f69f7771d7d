// AssemblyScript twin of src/linear/nodes.ts.
import { at, gather, get, sumOfLanes } from './memory';
import { rankOne, scale } from './routines';

function sumOfSix(c: usize, w0: v128, w1: v128, w2: v128, w3: v128, w4: v128, w5: v128): v128 {
  let sum = f64x2.add(f64x2.mul(v128.load(c), w0), f64x2.mul(v128.load(c, 256), w1));
  sum = f64x2.add(sum, f64x2.mul(v128.load(c, 512), w2));
  sum = f64x2.add(sum, f64x2.mul(v128.load(c, 768), w3));
  sum = f64x2.add(sum, f64x2.mul(v128.load(c, 1024), w4));
  return f64x2.add(sum, f64x2.mul(v128.load(c, 1280), w5));
}

function combineEnds(out: i32, block: i32, weights: i32, ends: i32): void {
  if (ends != 6) return gather(out, block, 32, weights, 1, ends, 32, 1, false);
  // Matérn 5/2 is the usual case, and its six weights fit in registers.
  const w = at(weights);
  const w0 = v128.load64_splat(w);
  const w1 = v128.load64_splat(w, 8);
  const w2 = v128.load64_splat(w, 16);
  const w3 = v128.load64_splat(w, 24);
  const w4 = v128.load64_splat(w, 32);
  const w5 = v128.load64_splat(w, 40);
  for (let c = at(block), target = at(out), end = c + 256; c < end; c += 64, target += 64) {
    v128.store(target, sumOfSix(c, w0, w1, w2, w3, w4, w5));
    v128.store(target, sumOfSix(c + 16, w0, w1, w2, w3, w4, w5), 16);
    v128.store(target, sumOfSix(c + 32, w0, w1, w2, w3, w4, w5), 32);
    v128.store(target, sumOfSix(c + 48, w0, w1, w2, w3, w4, w5), 48);
  }
}

export function combineChildren(out: i32, blocks: i32, nodes: i32, parents: i32, order: i32): void {
  for (let node = 0; node < nodes; node++) {
    combineEnds(out + node * 32, <i32>get(blocks + node), parents + (node >> 3) * 32 + (node & 7) * order, 2 * order);
  }
}

export function observeRow(update: i32, block: i32, row: i32, ends: i32, noiseVariance: f64): void {
  for (let k = 0; k < ends; k++) store<f64>(at(update + k), get(block + 32 * k + row));
  scale(update + ends, block + 32 * (ends + row), 32, 1);
  store<f64>(at(update + ends + 32), noiseVariance + get(update + ends + row));
}

function shortDot(a: i32, b: i32, length: i32): f64 {
  let sum = f64x2.mul(v128.load(at(a)), v128.load(at(b)));
  if (length > 2) sum = f64x2.add(sum, f64x2.mul(v128.load(at(a), 16), v128.load(at(b), 16)));
  if (length > 4) sum = f64x2.add(sum, f64x2.mul(v128.load(at(a), 32), v128.load(at(b), 32)));
  return sumOfLanes(sum);
}

export function liftUpdate(update: i32, block: i32, child: i32, first: i32, ends: i32): void {
  combineEnds(update + ends, block + 32 * (ends + first), child, ends);
  for (let k = 0; k < ends; k++) store<f64>(at(update + k), shortDot(block + 32 * k + first, child, ends));
  store<f64>(at(update + ends + 32), get(child + ends + 32) + shortDot(update + ends + first, child, ends));
}

export function applyUpdate(update: i32, block: i32, size: i32, ends: i32): void {
  const variance = get(update + ends + 32);
  scale(update, update, ends + 32, 1 / sqrt(abs(variance)));
  rankOne(block, 32, update + ends, update, ends + size, size, variance > 0 ? -1 : 1);
}
