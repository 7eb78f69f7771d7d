import { TALLY } from '../linear/leaves.js';
import { createWorkspace, type Workspace } from '../linear/workspace.js';
import { LineLeaves } from './line-leaves.js';
import { CHILDREN, NODE_SIZE, linePrior } from './line-prior.js';
import type { MarkovLine } from './markov.js';

/**
 * The exact posterior of a Markov process on a line, at a cost in proportion to the arms whatever the history.
 *
 * Leaves hold 32 arms and branches hold the states at the knots between their children. Given the states at its
 * two ends a node is independent of all outside it: variables = H · ends + a residual of covariance R. So an
 * observation changes [H | R] only on the path from its leaf to the root.
 */
export class LineTree {
  readonly workspace: Workspace<
    'mean' | 'variance' | 'tallies' | 'columns' | 'updates' | 'one' | 'blocks' | 'priors' | 'nodes'
  >;
  readonly leaves: LineLeaves;
  private readonly order: number;
  private readonly ends: number;
  private readonly blockLength: number;
  /** Nodes are numbered level by level from the leaves. This has the first of each level, then the total. */
  private readonly firstNodes: number[] = [0];
  /** Where each node's [H | R] is: its level's prior until it is first observed. */
  private readonly blocks: Float64Array;
  /** The variables in use at each level: a small root has fewer. */
  private readonly sizes: number[] = [];
  private readonly path: Int32Array;
  private readonly levels: number;
  private ownBlocks: number = 0;

  constructor(line: MarkovLine, size: number) {
    this.order = line.order;
    this.ends = 2 * line.order;
    this.blockLength = (this.ends + NODE_SIZE) * NODE_SIZE;
    let nodes = 0;
    for (let count = Math.ceil(size / NODE_SIZE), below = 0; ; count = Math.ceil(count / CHILDREN)) {
      this.firstNodes.push((nodes += count));
      this.sizes.push(this.sizes.length === 0 ? NODE_SIZE : (Math.min(below, CHILDREN) + 1) * line.order);
      below = count;
      if (count === 1 && this.firstNodes.length > 2) break;
    }
    this.levels = this.firstNodes.length - 1;

    this.path = new Int32Array(this.levels);
    this.workspace = createWorkspace({
      mean: this.firstNodes[1] * NODE_SIZE,
      variance: this.firstNodes[1] * NODE_SIZE,
      tallies: this.firstNodes[1] * TALLY.length,
      columns: nodes * NODE_SIZE,
      updates: this.levels * 2 * NODE_SIZE,
      one: 1,
      blocks: nodes,
      priors: this.levels * this.blockLength,
      nodes: nodes * this.blockLength,
    });
    const { data, at } = this.workspace;
    data[at.one] = 1;
    this.blocks = data.subarray(at.blocks, at.blocks + nodes);
    linePrior(line, this.levels).forEach((block, level) => data.set(block, at.priors + level * this.blockLength));
    this.leaves = new LineLeaves(this.workspace, size, line.order);
    this.clear();
  }

  clear(): void {
    const { at } = this.workspace;
    this.leaves.clear();
    for (let level = 0; level < this.levels; level++) {
      this.blocks.fill(at.priors + level * this.blockLength, this.firstNodes[level], this.firstNodes[level + 1]);
    }
    this.ownBlocks = 0;
  }

  /** Conditions on one observation. A negative noise variance takes that observation out again. */
  observe(arm: number, value: number, noiseVariance: number): void {
    const { routines, at } = this.workspace;
    const { ends, path, levels } = this;
    for (let level = 0, index = Math.floor(arm / NODE_SIZE); level < levels; level++) {
      path[level] = this.firstNodes[level] + index;
      index = Math.floor(index / CHILDREN);
    }
    const total = this.ascend(arm, noiseVariance);
    this.descend();
    this.leaves.observe(
      arm,
      value,
      total,
      at.columns + path[0] * NODE_SIZE,
      at.columns + this.firstNodes[1] * NODE_SIZE,
    );
    for (let level = 0; level < levels; level++) {
      routines.applyUpdate(this.updateAt(level), this.ownBlock(path[level]), this.sizes[level], ends);
    }
  }

  private updateAt(level: number): number {
    return this.workspace.at.updates + level * 2 * NODE_SIZE;
  }

  /** Restates the observation in terms of each ancestor in turn, and returns its variance. */
  private ascend(arm: number, noiseVariance: number): number {
    const { data, routines } = this.workspace;
    const { ends, path } = this;
    routines.observeRow(this.updateAt(0), this.blocks[path[0]] | 0, arm % NODE_SIZE, ends, noiseVariance);
    for (let level = 1; level < this.levels; level++) {
      const first = ((path[level - 1] - this.firstNodes[level - 1]) % CHILDREN) * this.order;
      routines.liftUpdate(this.updateAt(level), this.blocks[path[level]] | 0, this.updateAt(level - 1), first, ends);
    }
    return data[this.updateAt(this.levels - 1) + ends + NODE_SIZE];
  }

  /** Fills `columns` with the observation's covariance with every knot, and with the arms of its own leaf. */
  private descend(): void {
    const { routines, at } = this.workspace;
    const { ends, order, firstNodes, levels } = this;
    const { columns } = at;
    routines.scale(columns + firstNodes[levels - 1] * NODE_SIZE, this.updateAt(levels - 1) + ends, NODE_SIZE, 1);
    for (let level = levels - 2; level >= 0; level--) {
      const node = this.path[level];
      const first = level > 0 ? firstNodes[level] : node;
      const end = level > 0 ? firstNodes[level + 1] : node + 1;
      const knots = level > 0 ? end * NODE_SIZE : this.path[1] * NODE_SIZE + (node % CHILDREN) * order;
      routines.combineChildren(columns + first * NODE_SIZE, at.blocks + first, end - first, columns + knots, order);
      const column = columns + node * NODE_SIZE;
      const residual = this.updateAt(level) + ends;
      routines.rankOne(column, 0, residual, at.one, 1, NODE_SIZE, 1);
    }
  }

  private ownBlock(node: number): number {
    const { data, at } = this.workspace;
    const block = this.blocks[node] | 0;
    if (block >= at.nodes) return block;
    const own = (this.blocks[node] = at.nodes + this.ownBlocks++ * this.blockLength);
    data.copyWithin(own, block, block + this.blockLength);
    return own;
  }
}
