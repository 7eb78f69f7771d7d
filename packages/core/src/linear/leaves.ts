import { PlainNodeRoutines } from './nodes.js';

/**
 * A leaf of the line's tree has 32 arms, whose values are H · (the states at its two ends) + a residual. An observation
 * elsewhere reaches them only through c, its covariance with those states, so a short tally can stand for it.
 * These are the offsets in a tally. There are six states at most, and those that a kernel lacks count as 0.
 */
export const TALLY = {
  /** The arms' means and variances when the leaf was last observed. */
  mean: 0,
  variance: 32,
  /** Since then, the sum of gain · c, and the lower triangle of the sum of precision · c cᵀ. */
  shift: 64,
  loss: 70,
  /** Since it was last scored: the sum of gain · c, and the most by which any mean or variance can have risen. */
  recentShift: 106,
  meanRise: 112,
  varianceRise: 113,
  /** At that time: the largest |H| for each state, the largest score and sd, and the weight in the score. */
  reach: 114,
  top: 120,
  sd: 121,
  weight: 122,
  length: 124,
} as const;

/** The routines on tallies. `assembly/leaves.ts` rounds in the same order. */
export interface LeafRoutines {
  /** Adds an observation to each tally. Leaf j takes its c from parent ⌊j/8⌋, starting at its (j mod 8)th knot. */
  tallyLeaves(tallies: number, leaves: number, parents: number, order: number, gain: number, precision: number): void;
  /** Writes a leaf's means and variances as they now stand. Its H is at `block`. */
  refreshLeaf(tally: number, block: number, mean: number, variance: number): void;
  /** The highest mean + weight · sd in a refreshed leaf. Its later bounds start from here. */
  scoreLeaf(tally: number, block: number, mean: number, variance: number, weight: number): number;
  /** The first leaf from this one on whose score may reach the bar, or else `leaves`. */
  nextContender(tallies: number, leaf: number, leaves: number, weight: number, bar: number): number;
  /** Starts a tally again from these means and variances. */
  settleLeaf(tally: number, mean: number, variance: number): void;
}

export class PlainLeafRoutines extends PlainNodeRoutines implements LeafRoutines {
  tallyLeaves(tallies: number, leaves: number, parents: number, order: number, gain: number, precision: number): void {
    const { data } = this;
    for (let leaf = 0, tally = tallies; leaf < leaves; leaf++, tally += TALLY.length) {
      const c = parents + (leaf >> 3) * 32 + (leaf & 7) * order;
      for (let k = 0, row = tally + TALLY.loss; k < 2 * order; k++, row += 6) {
        data[tally + TALLY.shift + k] += data[c + k] * gain;
        data[tally + TALLY.recentShift + k] += data[c + k] * gain;
        for (let l = 0; l <= (k | 1); l++) data[row + l] += data[c + l] * (data[c + k] * precision);
      }
      data[tally + TALLY.meanRise] = this.reachOf(tally, tally + TALLY.recentShift, order);
      if (precision < 0) data[tally + TALLY.varianceRise] -= this.reachOf(tally, c, order) ** 2 * precision;
    }
  }

  /** A bound on |H · states| over a leaf's arms. */
  private reachOf(tally: number, states: number, order: number): number {
    const { data } = this;
    let even = 0;
    let odd = 0;
    for (let k = 0; k < 2 * order; k += 2) {
      even += Math.abs(data[states + k]) * data[tally + TALLY.reach + k];
      odd += Math.abs(data[states + k + 1]) * data[tally + TALLY.reach + k + 1];
    }
    return even + odd;
  }

  refreshLeaf(tally: number, block: number, mean: number, variance: number): void {
    const { data } = this;
    for (let i = 0; i < 32; i++) {
      let shift = 0;
      let halfLoss = 0;
      for (let k = 0, row = tally + TALLY.loss; k < 6; k++, row += 6) {
        const h = data[block + 32 * k + i];
        let inner = h * (data[row + k] * 0.5);
        for (let l = 0; l < k; l++) inner += data[block + 32 * l + i] * data[row + l];
        halfLoss += h * inner;
        shift += h * data[tally + TALLY.shift + k];
      }
      data[mean + i] = data[tally + TALLY.mean + i] + shift;
      data[variance + i] = data[tally + TALLY.variance + i] - (halfLoss + halfLoss);
    }
  }

  scoreLeaf(tally: number, block: number, mean: number, variance: number, weight: number): number {
    const { data } = this;
    data.fill(0, tally + TALLY.recentShift, tally + TALLY.reach);
    // H changes only when the leaf is observed, which leaves it without a top.
    for (let k = 0; k < 6 && data[tally + TALLY.top] === Infinity; k++) {
      let reach = 0;
      for (let i = 0; i < 32; i++) reach = Math.max(reach, Math.abs(data[block + 32 * k + i]));
      data[tally + TALLY.reach + k] = reach;
    }
    let [top, widest] = [-Infinity, 0];
    for (let i = 0; i < 32; i++) {
      const sd = Math.sqrt(Math.max(data[variance + i], 0));
      widest = Math.max(widest, sd);
      top = Math.max(top, data[mean + i] + weight * sd);
    }
    data[tally + TALLY.sd] = widest;
    data[tally + TALLY.weight] = weight;
    return (data[tally + TALLY.top] = top);
  }

  nextContender(tallies: number, leaf: number, leaves: number, weight: number, bar: number): number {
    const { data } = this;
    for (let tally = tallies + leaf * TALLY.length; leaf < leaves; leaf++, tally += TALLY.length) {
      let bound = data[tally + TALLY.top] + data[tally + TALLY.meanRise];
      if (weight > data[tally + TALLY.weight]) bound += (weight - data[tally + TALLY.weight]) * data[tally + TALLY.sd];
      if (data[tally + TALLY.varianceRise] > 0) bound += weight * Math.sqrt(data[tally + TALLY.varianceRise]);
      if (!(bound < bar)) break;
    }
    return leaf;
  }

  settleLeaf(tally: number, mean: number, variance: number): void {
    const { data } = this;
    data.copyWithin(tally + TALLY.mean, mean, mean + 32).copyWithin(tally + TALLY.variance, variance, variance + 32);
    data.fill(0, tally + TALLY.shift, tally + TALLY.recentShift)[tally + TALLY.top] = Infinity;
  }
}
