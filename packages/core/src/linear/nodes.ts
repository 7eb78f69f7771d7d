import { PlainCorrelationRoutines } from './correlations.js';

/**
 * The routines on nodes of the line's tree. A node's block is [H | R], in columns of 32. An observation's `update` for
 * a node holds its weights on the node's ends, then its 32 covariances and its variance, both given those ends.
 * `assembly/nodes.ts` rounds in the same order.
 */
export interface NodeRoutines {
  /**
   * `combine` for a whole level of the line's tree in one call. Node j has the 32-row block whose offset is stored at
   * blocks + j, and takes 2 · order weights from parent ⌊j/8⌋, starting at its (j mod 8)th knot.
   */
  combineChildren(out: number, blocks: number, nodes: number, parents: number, order: number): void;
  /** Writes the update for an observation of one of a node's variables. */
  observeRow(update: number, block: number, row: number, ends: number, noiseVariance: number): void;
  /** Writes a node's update from that of the child whose ends start at row `first`. */
  liftUpdate(update: number, block: number, child: number, first: number, ends: number): void;
  /** Conditions the first `size` variables of a block on an update, which it uses up. */
  applyUpdate(update: number, block: number, size: number, ends: number): void;
}

export class PlainNodeRoutines extends PlainCorrelationRoutines implements NodeRoutines {
  combineChildren(out: number, blocks: number, nodes: number, parents: number, order: number): void {
    for (let node = 0; node < nodes; node++) {
      this.combine(
        out + node * 32,
        this.data[blocks + node] | 0,
        32,
        parents + (node >> 3) * 32 + (node & 7) * order,
        2 * order,
        32,
      );
    }
  }

  observeRow(update: number, block: number, row: number, ends: number, noiseVariance: number): void {
    const { data } = this;
    for (let k = 0; k < ends; k++) data[update + k] = data[block + 32 * k + row];
    this.scale(update + ends, block + 32 * (ends + row), 32, 1);
    data[update + ends + 32] = noiseVariance + data[update + ends + row];
  }

  liftUpdate(update: number, block: number, child: number, first: number, ends: number): void {
    const { data } = this;
    this.combine(update + ends, block + 32 * (ends + first), 32, child, ends, 32);
    for (let k = 0; k < ends; k++) data[update + k] = this.shortDot(block + 32 * k + first, child, ends);
    data[update + ends + 32] = data[child + ends + 32] + this.shortDot(update + ends + first, child, ends);
  }

  private shortDot(a: number, b: number, length: number): number {
    const { data } = this;
    let even = 0;
    let odd = 0;
    for (let i = 0; i < length; i += 2) {
      even += data[a + i] * data[b + i];
      odd += data[a + i + 1] * data[b + i + 1];
    }
    return even + odd;
  }

  applyUpdate(update: number, block: number, size: number, ends: number): void {
    const variance = this.data[update + ends + 32];
    this.scale(update, update, ends + 32, 1 / Math.sqrt(Math.abs(variance)));
    this.rankOne(block, 32, update + ends, update, ends + size, size, variance > 0 ? -1 : 1);
  }
}
