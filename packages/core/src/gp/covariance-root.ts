import { padded } from '../linear/routines.js';
import type { Workspace } from '../linear/workspace.js';
import type { GaussianState } from './gaussian-state.js';

export type RootRegion = 'root' | 'rootSum' | 'rootWeight';

/**
 * The Cholesky factor L of a state's covariance, for draws. Once it has been asked for, it follows each observation
 * at quadratic cost (Carlson, 1973), where factorising again would be cubic.
 */
export class CovarianceRoot {
  /** The weights that it covers, or 0 while it is out of date. */
  private size: number = 0;

  static regions(capacity: number): Record<RootRegion, number> {
    return { root: capacity * padded(capacity), rootSum: capacity, rootWeight: 1 };
  }

  constructor(
    private readonly workspace: Workspace<RootRegion>,
    private readonly state: GaussianState,
  ) {}

  private column(index: number): number {
    return this.workspace.at.root + index * this.state.stride;
  }

  /** target −= weight · source, over the rows from about `first`. */
  private subtract(target: number, source: number, first: number, weight: number): void {
    const { data, routines, at } = this.workspace;
    const start = first & ~7;
    data[at.rootWeight] = weight;
    routines.subtract(target + start, source + start, 0, at.rootWeight, 1, this.size - start);
  }

  forget(): void {
    this.size = 0;
  }

  /** Takes in the weights that the state has gained, of which nothing is known yet. */
  private grow(size: number): void {
    const { data } = this.workspace;
    for (; this.size < size; this.size++) {
      const [last, end] = [this.size, padded(this.size + 1)];
      if (last + 8 === end) for (let k = 0; k < last; k++) data.fill(0, this.column(k) + last, this.column(k) + end);
      data.fill(0, this.column(last), this.column(last) + end)[this.column(last) + last] = 1;
    }
  }

  /** With a = Lᵀφ and sⱼ = noise + Σᵢ₌ⱼ aᵢ², column j becomes (sⱼ Lⱼ − aⱼ Σᵢ₌ⱼ aᵢ Lᵢ) / √(sⱼ sⱼ₊₁). */
  condition(features: number, noiseVariance: number): void {
    const { data, routines, at } = this.workspace;
    if (!(noiseVariance > 0)) this.forget();
    if (this.size === 0) return;
    this.grow(this.state.size);
    data.fill(0, at.rootSum, at.rootSum + padded(this.size));
    for (let j = this.size - 1, later = noiseVariance; j >= 0; j--) {
      const [column, start] = [this.column(j), j & ~7];
      const own = routines.dot(column + j, features + j, this.size - j);
      const sum = later + own * own;
      this.subtract(at.rootSum, column, j, -own);
      routines.scale(column + start, column + start, this.size - start, Math.sqrt(sum / later));
      this.subtract(column, at.rootSum, j, own / Math.sqrt(sum * later));
      later = sum;
    }
  }

  /** Writes −L z for standard normal z. */
  draw(out: number, normal: () => number): void {
    const { data, routines, at } = this.workspace;
    const { stride, covariance, size } = this.state;
    if (this.size === 0) {
      let ridge = 1e-12;
      while (!routines.cholesky(at.root, stride, covariance, stride, size, ridge) && ridge < 1) ridge *= 100;
      this.size = size;
    }
    this.grow(size);
    data.fill(0, out, out + padded(size));
    for (let k = 0; k < size; k++) this.subtract(out, this.column(k), k, normal());
  }

  /** The lower triangle, by column. */
  save(): Float64Array {
    const { size, workspace } = this;
    const packed = new Float64Array((size * (size + 1)) / 2);
    for (let k = 0, at = 0; k < size; at += size - k++)
      packed.set(workspace.data.subarray(this.column(k) + k, this.column(k) + size), at);
    return packed;
  }

  load(packed: Float64Array): void {
    const size = Math.round((Math.sqrt(8 * packed.length + 1) - 1) / 2);
    this.forget();
    this.grow(size);
    for (let k = 0, at = 0; k < size; at += size - k++)
      this.workspace.data.set(packed.subarray(at, at + size - k), this.column(k) + k);
  }
}
