import { isIndependent, samePoint, widthsOf, type Point, type Space } from '#core';
import { CHANGE, LIFE, TABLE } from '../../constants.js';
import { regionOf, separation } from '../../region.js';

/** How the function's values at two points go together. */
export interface Shape {
  /** The lengthscale in widths, and the shares of a rough part and of fine detail. The rest is smooth. */
  readonly length: number;
  readonly rough: number;
  readonly fine: number;
  /** For each axis, the lengthscale ÷ its own, or 0 if the function does not depend on it. */
  readonly axes: readonly number[];
}

/** A broad kernel with no parameters, since a search of a table ends long before its few points could show any. */
function tableOf(widths: readonly number[], unordered: readonly number[]): (a: Point, b: Point) => number {
  const rates = widths.map((width, axis) => (unordered.includes(axis) ? Infinity : 1 / width));
  return (a, b) => {
    let distance = 0;
    let equal = 0;
    for (let axis = 0; axis < a.length; axis++) {
      if (a[axis] === b[axis]) equal++;
      else distance += Math.min(Math.abs(a[axis] - b[axis]) * rates[axis], 1);
    }
    const own = equal === a.length ? 1 - TABLE.together - TABLE.alone : 0;
    return TABLE.together * Math.exp(-TABLE.decay * distance) + (TABLE.alone * equal) / a.length + own;
  };
}

/** A mixture of Matérn kernels. In a table of settings, the detail is a merit of each value and each combination. */
export class Kernel {
  /** How many points can be told apart, and among how many a hazard is shared. */
  readonly places: number;
  readonly watched: number;
  /** Whether it has too many places, or combinations, to try. */
  readonly isVast: boolean;
  readonly table: ((a: Point, b: Point) => number) | undefined;
  private readonly isIndependent: boolean;
  /** Squared, in lengthscales. */
  private readonly apart: (a: Point, b: Point) => number;

  constructor(
    space: Space,
    readonly shape: Shape,
  ) {
    const [region, stretches] = [regionOf(space), shape.axes.map((weight) => weight / shape.length)];
    this.isIndependent = isIndependent(space);
    this.apart = separation(space, stretches);
    this.table = region?.isTable ? tableOf(widthsOf(space), region.unordered) : undefined;
    const places = this.isIndependent ? Infinity : stretches.reduce((product, one) => product * (one + 1), 1);
    const size = space.kind === 'box' ? Infinity : space.size;
    this.places = Math.min(places, size);
    this.watched = Math.min(this.places, LIFE.mostPlaces);
    this.isVast = !this.isIndependent && (this.table ? size : this.places) > TABLE.vast;
  }

  correlation(a: Point, b: Point): number {
    if (this.isIndependent) return Number(samePoint(a, b));
    const { rough, fine } = this.shape;
    // One exponential serves all three parts. The detail's lengthscale is a twelfth of the rough part's.
    const distance = Math.sqrt(5 * this.apart(a, b));
    const decay = Math.exp(-distance / 2);
    const fourth = decay * decay * decay * decay;
    const smooth = (1 + distance + (distance * distance) / 3) * decay * decay;
    const detail = this.table ? this.table(a, b) : fourth * fourth * fourth;
    return (1 - fine) * ((1 - rough) * smooth + rough * decay) + fine * detail;
  }

  /** How much of a local change at one point shows at another. */
  nearness(a: Point, b: Point): number {
    return this.table ? this.correlation(a, b) ** 4 : Math.exp(-CHANGE.narrow * this.apart(a, b));
  }
}
