import { widthsOf, type Point, type Space } from '#core';
import { regionOf } from '../region.js';

/** The shares of the prior variance: a common level, each setting alone, all settings together, and a combination's own. */
const SHARES = { level: 0.3, alone: 0.07, together: 0.56, own: 0.07 };
/** Any change of a setting counts for at least this distance, as even neighbouring values can differ sharply. */
const LEAST_GAP = 0.15;
/** The decay of correlation with that distance. */
const DECAY = { alone: 2, together: 0.6 };

interface Axis {
  readonly width: number;
  readonly isUnordered: boolean;
  readonly values: readonly number[];
  /** For each combination, the index of its value. */
  readonly indices: Uint16Array;
}

/** Points of a table, kept by axis. An axis has few values, so a correlation is a product of looked-up factors. */
export class Combinations {
  private readonly axes: Axis[];

  constructor(
    space: Space,
    readonly points: readonly Point[],
  ) {
    this.axes = widthsOf(space).map((width, axis) => {
      const values = [...new Set(points.map((point) => point[axis]))];
      const indices = Uint16Array.from(points, (point) => values.indexOf(point[axis]));
      return { width, isUnordered: regionOf(space)?.unordered.includes(axis) ?? false, values, indices };
    });
  }

  /** The kernel is broad and fixed, since a search ends long before its few points could show its parameters. */
  correlationsWith(point: Point): Float64Array {
    const { length } = this.points;
    const products = new Float64Array(length).fill(1);
    const sums = new Float64Array(length).fill(SHARES.level);
    this.axes.forEach(({ width, isUnordered, values, indices }, axis) => {
      const gaps = values.map((value) =>
        value === point[axis]
          ? 0
          : isUnordered
            ? 1
            : LEAST_GAP + ((1 - LEAST_GAP) * Math.abs(value - point[axis])) / width,
      );
      const together = gaps.map((gap) => Math.exp(-DECAY.together * gap));
      const alone = gaps.map((gap) => (SHARES.alone / this.axes.length) * Math.exp(-DECAY.alone * gap));
      for (let i = 0; i < length; i++) {
        products[i] *= together[indices[i]];
        sums[i] += alone[indices[i]];
      }
    });
    for (let i = 0; i < length; i++) sums[i] += SHARES.together * products[i] + (products[i] === 1 ? SHARES.own : 0);
    return sums;
  }
}
