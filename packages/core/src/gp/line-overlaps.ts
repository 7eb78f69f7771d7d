import type { Kernel } from '../kernels/kernel.js';
import type { Space } from '../spaces/space.js';
import { recentCache } from './recent-cache.js';

/** Sums are kept at places this far apart. A denser table is slower, since it does not stay in the cache. */
const STRIDE = 32;

/**
 * Gᵢⱼ = the mean over the arms x of an even line of k(x, i) k(x, j). Moving both i and j one arm up brings one term
 * into the sum and drops another, so any Gᵢⱼ is a few terms away from one that is kept.
 */
export class LineOverlaps {
  /** The sums for i = 0, 32, 64 and so on, each for every j − i. They are worked out when first needed. */
  private readonly sums: Float64Array;

  /** @param lags - The kernel at 0, 1, 2 … arms apart. */
  constructor(private readonly lags: Float64Array) {
    this.sums = new Float64Array(lags.length * Math.ceil(lags.length / STRIDE)).fill(NaN);
  }

  covariance(i: number, j: number): number {
    return this.lags[Math.abs(i - j)];
  }

  overlap(i: number, j: number): number {
    const low = Math.min(i, j);
    const gap = Math.abs(i - j);
    const kept = Math.floor(low / STRIDE);
    const place = kept * this.lags.length + gap;
    if (Number.isNaN(this.sums[place])) this.fillDiagonal(gap);
    return this.moved(this.sums[place], gap, kept * STRIDE, low) / this.lags.length;
  }

  private moved(sum: number, gap: number, from: number, to: number): number {
    const { lags } = this;
    for (let i = from + 1; i <= to; i++) {
      sum += lags[i] * lags[i + gap] - lags[lags.length - i] * lags[lags.length - i - gap];
    }
    return sum;
  }

  private fillDiagonal(gap: number): void {
    const { lags, sums } = this;
    let sum = (sums[gap] = lags.reduce((total, lag, x) => total + lag * this.covariance(x, gap), 0));
    for (let i = STRIDE; i + gap < lags.length; i += STRIDE) {
      sum = sums[(i / STRIDE) * lags.length + gap] = this.moved(sum, gap, i - STRIDE, i);
    }
  }
}

const tables = recentCache<LineOverlaps>(4);

/** The overlaps of a built-in kernel on a grid of one axis, if that is what these are. */
export function lineOverlaps(space: Space, kernel: Kernel, mostArms: number): LineOverlaps | undefined {
  if (space.kind !== 'grid' || space.dimension !== 1 || space.size > mostArms || !kernel.spec) return undefined;
  const lag = (_: unknown, arms: number): number => kernel.covariance(space.low, space.point(arms));
  return tables(
    JSON.stringify([space.low, space.high, space.size, kernel.spec]),
    () => new LineOverlaps(Float64Array.from({ length: space.size }, lag)),
  );
}
