import { TALLY } from '../linear/leaves.js';
import type { Workspace } from '../linear/workspace.js';
import { NODE_SIZE } from './line-prior.js';

/** Covers the rounding of a bound, relative to the scores. */
const SLACK = 1e-11;

/**
 * The means and variances of the line's arms. Each leaf tallies what is observed elsewhere, and works out its arms only
 * when they are asked for or may hold the highest score. They follow from the tally alone, so asking changes nothing.
 */
export class LineLeaves {
  private readonly count: number;
  /** For each leaf, the number of observations when its arms were last worked out. */
  private readonly refreshedAt: Int32Array;
  private allRefreshedAt: number = -1;
  private observations: number = 0;
  private leader: number = 0;

  constructor(
    private readonly workspace: Workspace<'mean' | 'variance' | 'tallies' | 'blocks'>,
    private readonly arms: number,
    private readonly order: number,
  ) {
    this.count = Math.ceil(arms / NODE_SIZE);
    this.refreshedAt = new Int32Array(this.count);
  }

  clear(): void {
    const { data, routines, at } = this.workspace;
    // The places that fill up the last leaf must never win.
    data.fill(-Infinity, at.mean, at.variance).fill(0, at.mean, at.mean + this.arms);
    data.fill(1, at.variance, at.variance + this.count * NODE_SIZE);
    for (let leaf = 0; leaf < this.count; leaf++) {
      routines.settleLeaf(this.tallyOf(leaf), at.mean + leaf * NODE_SIZE, at.variance + leaf * NODE_SIZE);
    }
    this.refreshedAt.fill((this.allRefreshedAt = this.observations = 0));
  }

  private tallyOf(leaf: number): number {
    return this.workspace.at.tallies + leaf * TALLY.length;
  }

  private refresh(leaf: number): void {
    if (this.refreshedAt[leaf] === this.observations) return;
    const { data, routines, at } = this.workspace;
    const first = leaf * NODE_SIZE;
    routines.refreshLeaf(this.tallyOf(leaf), data[at.blocks + leaf] | 0, at.mean + first, at.variance + first);
    this.refreshedAt[leaf] = this.observations;
  }

  private score(leaf: number, weight: number): number {
    const { data, routines, at } = this.workspace;
    const first = leaf * NODE_SIZE;
    this.refresh(leaf);
    return routines.scoreLeaf(
      this.tallyOf(leaf),
      data[at.blocks + leaf] | 0,
      at.mean + first,
      at.variance + first,
      weight,
    );
  }

  /** Brings one arm's entries in `mean` and `variance` up to date. */
  refreshArm(arm: number): void {
    this.refresh((arm / NODE_SIZE) | 0);
  }

  refreshAll(): void {
    if (this.allRefreshedAt === this.observations) return;
    for (let leaf = 0; leaf < this.count; leaf++) this.refresh(leaf);
    this.allRefreshedAt = this.observations;
  }

  /**
   * Takes in an observation of the given variance.
   *
   * @param column - Its covariance with the arms of its own leaf.
   * @param knots - Its covariance with the states between the leaves.
   */
  observe(arm: number, value: number, variance: number, column: number, knots: number): void {
    const { data, routines, at } = this.workspace;
    const leaf = (arm / NODE_SIZE) | 0;
    const first = leaf * NODE_SIZE;
    this.refresh(leaf);
    const gain = (value - data[at.mean + arm]) / variance;
    routines.tallyLeaves(at.tallies, this.count, knots, this.order, gain, 1 / variance);
    routines.absorb(at.mean + first, at.variance + first, column, NODE_SIZE, gain, 1 / variance);
    routines.settleLeaf(this.tallyOf(leaf), at.mean + first, at.variance + first);
    this.refreshedAt[leaf] = ++this.observations;
  }

  /** The first arm that maximises mean + weight · sd. */
  maximise(weight: number): number {
    const { routines, at } = this.workspace;
    const { count, leader: previous } = this;
    let top = this.score(previous, weight);
    for (let leaf = 0; leaf < count; leaf++) {
      leaf = routines.nextContender(at.tallies, leaf, count, weight, top - SLACK * (1 + Math.abs(top)));
      if (leaf === count || leaf === previous) continue;
      const score = this.score(leaf, weight);
      if (score < top || (score === top && leaf > this.leader)) continue;
      top = score;
      this.leader = leaf;
    }
    const first = this.leader * NODE_SIZE;
    return first + routines.bestScore(at.mean + first, at.variance + first, NODE_SIZE, weight);
  }
}
