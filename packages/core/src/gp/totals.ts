import { InputError } from '../input/errors.js';
import { pointKey } from '../spaces/point-index.js';
import type { Point, Space } from '../spaces/space.js';

interface Total {
  readonly point: Point;
  count: number;
  weight: number;
  sum: number;
}

/** In a box every point may be new, and memory must stay bounded. */
const MOST_BOX_POINTS = 20_000;

/** The weight and the sum of the rewards at each point: all that a Gaussian process needs to be fitted again. */
export class Totals {
  private readonly byPoint: Map<number | string, Total> = new Map();
  private overflowed: boolean = false;

  constructor(private readonly space: Space) {}

  get size(): number {
    return this.byPoint.size;
  }

  private keyOf(point: Point): number | string {
    return this.space.kind === 'box' ? pointKey(point) : this.space.indexOf(point);
  }

  all(): Iterable<Readonly<Total>> {
    return this.byPoint.values();
  }

  add(point: Point, reward: number, weight: number = 1): void {
    if (this.overflowed) return;
    const key = this.keyOf(point);
    const total = this.byPoint.get(key) ?? { point: point.slice(), count: 0, weight: 0, sum: 0 };
    total.count++;
    total.weight += weight;
    total.sum += weight * reward;
    this.byPoint.set(key, total);
    this.overflowed = this.space.kind === 'box' && this.size > MOST_BOX_POINTS;
    if (this.overflowed) this.byPoint.clear();
  }

  /** False if the point can have no observation of that weight. */
  remove(point: Point, reward: number, weight: number = 1): boolean {
    const key = this.keyOf(point);
    const total = this.byPoint.get(key);
    if (total?.count === 1) return this.byPoint.delete(key);
    if (!total || total.weight <= weight) return false;
    total.count--;
    total.weight -= weight;
    total.sum -= weight * reward;
    return true;
  }

  clone(): Totals {
    const copy = new Totals(this.space);
    for (const [key, total] of this.byPoint) copy.byPoint.set(key, { ...total });
    copy.overflowed = this.overflowed;
    return copy;
  }

  /** Multiplies each weight, and drops the points that fall below the least. */
  scale(factor: number, least: number): void {
    for (const [key, total] of this.byPoint) {
      total.sum *= factor;
      if ((total.weight *= factor) < least) this.byPoint.delete(key);
    }
  }

  requireComplete(owner: string): void {
    if (this.overflowed)
      throw new InputError(`${owner}: the posterior must hold at most ${MOST_BOX_POINTS} different points of a box`);
  }

  clear(): void {
    this.byPoint.clear();
    this.overflowed = false;
  }
}
