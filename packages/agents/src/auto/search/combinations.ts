import { widthsOf, type Point, type Space } from '#core';
import { regionOf } from '../region.js';

/**
 * The shares of the prior variance: a common level, the settings together, a combination's own, and each value alone.
 * The last is large, since even neighbouring values of a program's setting can differ sharply.
 */
const SHARES = { level: 0.16, together: 0.365, own: 0.005, alone: 0.47 };
/** The decay of the joint part's correlation over an axis's width, or between two names. */
const DECAY = 0.55;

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
        isUnordered ? Number(value !== point[axis]) : Math.abs(value - point[axis]) / width,
      );
      const together = Float64Array.from(gaps, (gap) => Math.exp(-DECAY * gap));
      const alone = Float64Array.from(gaps, (gap) => (gap === 0 ? SHARES.alone / this.axes.length : 0));
      for (let i = 0; i < length; i++) {
        products[i] *= together[indices[i]];
        sums[i] += alone[indices[i]];
      }
    });
    for (let i = 0; i < length; i++) sums[i] += SHARES.together * products[i] + (products[i] === 1 ? SHARES.own : 0);
    return sums;
  }
}
