import { samePoint, type Point } from './space.js';

const coordinate = new Float64Array(1);
const words = new Int32Array(coordinate.buffer);

/** Mixes the bits of every coordinate into a small integer, which is far quicker to make than a string. */
function hashOf(point: Point): number {
  let hash = 0;
  for (let axis = 0; axis < point.length; axis++) {
    // Adding 0 makes −0 and 0 one point.
    coordinate[0] = point[axis] + 0;
    for (let i = 0; i < 2; i++) {
      hash = Math.imul(hash ^ words[i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
  }
  return hash >>> 2;
}

/** A point as text, for a map that is stored or that loses entries. Any other look-up is by {@link PointIndex}. */
export const pointKey = (point: Point): string => point.join();

/** The different points of a list, in the order of their first places, each found by its coordinates. */
export class PointIndex {
  readonly points: Point[] = [];
  private readonly indices: Map<number, number> = new Map();

  constructor(points: readonly Point[] = []) {
    for (const point of points) this.add(point);
  }

  /** The point's place in `points`, at whose end it is put if it is new. */
  add(point: Point): number {
    const slot = this.slotOf(point);
    let index = this.indices.get(slot);
    if (index === undefined) this.indices.set(slot, (index = this.points.push(point) - 1));
    return index;
  }

  /** The point's place in `points`, or −1. */
  indexOf(point: Point): number {
    return this.indices.get(this.slotOf(point)) ?? -1;
  }

  /** Linear probing: the first slot from the hash on that is free or holds this point. */
  private slotOf(point: Point): number {
    for (let slot = hashOf(point); ; slot++) {
      const index = this.indices.get(slot);
      if (index === undefined || samePoint(this.points[index], point)) return slot;
    }
  }
}

/** The items of each point, in the order of the points' first places. */
export function groupedByPoint<Item>(items: readonly Item[], pointOf: (item: Item) => Point): Item[][] {
  const index = new PointIndex();
  const groups: Item[][] = [];
  for (const item of items) (groups[index.add(pointOf(item))] ??= []).push(item);
  return groups;
}
