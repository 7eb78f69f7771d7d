import type { Kernel } from '../kernels/kernel.js';
import type { ArmSpace, Point } from '../spaces/space.js';
import { fitGp, type GpFit, type Prediction } from './batch.js';
import { Lease, leasePool } from './lease.js';
import { LineTree } from './line-tree.js';
import type { MarkovLine } from './markov.js';
import { trackedPrediction, type Solver } from './solver.js';

/** Triples of arm, value and noise variance, in the order in which they were applied. */
export type LineState = { log: Float64Array; mergeAt: number };

const LEAST_LOG = 3 * 4096;
const trees = leasePool<LineTree>();

/**
 * A {@link LineTree} and the log of what it has seen. The log is all that a snapshot stores. When it grows long,
 * each arm's observations are merged and the tree is rebuilt, which bounds memory and sheds rounding error.
 */
export class LineEngine implements Solver<LineState> {
  readonly size: number;
  private readonly tree: Lease<LineTree>;
  private log: Float64Array = new Float64Array(3 * 512);
  private logged: number = 0;
  private mergeAt: number = LEAST_LOG;
  private betweenArms: GpFit | undefined;

  constructor(
    private readonly space: ArmSpace,
    private readonly kernel: Kernel,
    line: MarkovLine,
  ) {
    this.size = space.size;
    this.tree = new Lease(
      trees,
      `${line.order} ${line.spacing} ${space.size}`,
      () => new LineTree(line, space.size),
      (tree) => {
        tree.clear();
        for (let i = 0; i < this.logged; i += 3) tree.observe(this.log[i], this.log[i + 1], this.log[i + 2]);
      },
    );
  }

  get workspace(): Solver['workspace'] {
    this.tree.value.leaves.refreshAll();
    return this.tree.value.workspace;
  }

  candidate(index: number): Point {
    return this.space.point(index);
  }

  observe(point: Point, value: number, noiseVariance: number): void {
    this.apply(this.space.indexOf(point), value, noiseVariance);
    if (this.logged < this.mergeAt) return;
    const log = Float64Array.from(this.merged().flat());
    this.load({ log, mergeAt: Math.max(LEAST_LOG, 8 * log.length) });
  }

  private apply(arm: number, value: number, noiseVariance: number): void {
    this.tree.value.observe(arm, value, noiseVariance);
    if (this.logged === this.log.length) {
      const longer = new Float64Array(2 * this.logged);
      longer.set(this.log);
      this.log = longer;
    }
    this.log[this.logged++] = arm;
    this.log[this.logged++] = value;
    this.log[this.logged++] = noiseVariance;
    this.betweenArms = undefined;
  }

  /** One observation for each arm that says all that its own said. */
  private merged(): [arm: number, value: number, noiseVariance: number][] {
    const arms = new Map<number, { precision: number; sum: number }>();
    for (let i = 0; i < this.logged; i += 3) {
      const arm = arms.get(this.log[i]) ?? { precision: 0, sum: 0 };
      arm.precision += 1 / this.log[i + 2];
      arm.sum += this.log[i + 1] / this.log[i + 2];
      arms.set(this.log[i], arm);
    }
    return [...arms]
      .filter(([, { precision }]) => precision > 1e-7)
      .map(([arm, { precision, sum }]) => [arm, sum / precision, Math.max(1 / precision, 1e-11)]);
  }

  predict(point: Point): Prediction {
    const arm = this.space.indexOf(point);
    if (arm < 0) return (this.betweenArms ??= this.fitPlainly()).predict(point);
    const { leaves, workspace } = this.tree.value;
    leaves.refreshArm(arm);
    return trackedPrediction(workspace, arm);
  }

  private fitPlainly(): GpFit {
    const merged = this.merged();
    return fitGp({
      kernel: this.kernel,
      x: merged.map(([arm]) => this.space.point(arm)),
      y: merged.map(([, value]) => value),
      noiseVariance: merged.map(([, , noise]) => noise),
    });
  }

  maximise(weight: number): Point {
    return this.space.point(this.tree.value.leaves.maximise(weight));
  }

  clear(): void {
    this.logged = 0;
    this.tree.value.clear();
    this.mergeAt = LEAST_LOG;
    this.betweenArms = undefined;
  }

  save(): LineState {
    return { log: this.log.slice(0, this.logged), mergeAt: this.mergeAt };
  }

  load({ log, mergeAt }: LineState): void {
    this.clear();
    this.mergeAt = mergeAt;
    for (let i = 0; i < log.length; i += 3) this.apply(log[i], log[i + 1], log[i + 2]);
  }
}
