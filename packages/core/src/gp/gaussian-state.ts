import { padded } from '../linear/routines.js';
import type { Workspace } from '../linear/workspace.js';

export interface GaussianData {
  mean: Float64Array;
  covariance: Float64Array;
}

/** A Gaussian belief about weights whose prior is standard normal: the state of a Kalman filter. Half its covariance is kept. */
export class GaussianState {
  size: number = 0;
  /** The offset of the mean. */
  readonly mean: number;
  readonly covariance: number;
  /** After {@link aim}, the weights' covariance with that combination of them. */
  readonly direction: number;
  readonly stride: number;

  static length(capacity: number): number {
    return (capacity + 2) * padded(capacity);
  }

  constructor(
    private readonly workspace: Workspace,
    offset: number,
    capacity: number,
  ) {
    this.stride = padded(capacity);
    this.mean = offset;
    this.direction = offset + this.stride;
    this.covariance = offset + 2 * this.stride;
  }

  /** Appends a weight that nothing is known about. */
  grow(): void {
    const { data } = this.workspace;
    const last = this.size++;
    // The padding is zeroed too, since the routines run over it.
    const end = padded(this.size);
    if (last + 8 === end) {
      data.fill(0, this.mean + last, this.mean + end);
      for (let k = 0; k < last; k++) data.fill(0, this.column(k) + last, this.column(k) + end);
    }
    data.fill(0, this.column(last), this.column(last) + end);
    data[this.column(last) + last] = 1;
  }

  private column(index: number): number {
    return this.covariance + index * this.stride;
  }

  meanAlong(features: number): number {
    return this.workspace.routines.dot(this.mean, features, this.size);
  }

  varianceAlong(features: number): number {
    return this.workspace.routines.quadraticForm(this.direction, this.covariance, this.stride, features, this.size);
  }

  /** The same variance, for a combination that is about to be observed. */
  aim(features: number): number {
    const { routines } = this.workspace;
    routines.symmetricProduct(this.direction, this.covariance, this.stride, features, this.size);
    return routines.dot(this.direction, features, this.size);
  }

  /** Conditions on the combination last given to {@link aim}; `total` includes the noise. */
  condition(surprise: number, total: number): void {
    const { data, routines } = this.workspace;
    const { direction, size } = this;
    for (let k = 0; k < size; k++) data[this.mean + k] += data[direction + k] * (surprise / total);
    routines.scale(direction, direction, size, 1 / Math.sqrt(Math.abs(total)));
    routines.symmetricRankOne(this.covariance, this.stride, direction, size, total > 0 ? -1 : 1);
  }

  /** wₖ ← aₖ wₖ + √(1 − aₖ²) · (a fresh draw), for the factors a at an offset. */
  fade(factors: number): void {
    const { data, routines } = this.workspace;
    for (let k = 0; k < this.size; k++) data[this.mean + k] *= data[factors + k];
    routines.fade(this.covariance, this.stride, factors, this.size);
  }

  save(): GaussianData {
    const { data } = this.workspace;
    const { size } = this;
    const covariance = new Float64Array(size * size);
    for (let k = 0; k < size; k++) {
      for (let i = k; i < size; i++) covariance[k * size + i] = covariance[i * size + k] = data[this.column(k) + i];
    }
    return { mean: data.slice(this.mean, this.mean + size), covariance };
  }

  load({ mean, covariance }: GaussianData): void {
    const { data } = this.workspace;
    const size = mean.length;
    for (this.size = 0; this.size < size;) this.grow();
    data.set(mean, this.mean);
    for (let k = 0; k < size; k++) data.set(covariance.subarray(k * size, (k + 1) * size), this.column(k));
  }
}
