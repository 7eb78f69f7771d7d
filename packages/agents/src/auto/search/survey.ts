import { PivotBasis, Site, widthsOf, type Point, type Prediction, type Space } from '#core';
import { regionOf } from '../region.js';

/** The shares of the prior variance: a common level, each setting alone, all settings together, and a combination's own. */
const SHARES = { level: 0.3, alone: 0.07, together: 0.56, own: 0.07 };
/** Any change of a setting counts for at least this distance, as even neighbouring values can differ sharply. */
const LEAST_GAP = 0.15;
/** The decay of correlation with that distance. */
const DECAY = { alone: 2, together: 0.6 };

/** Broad and fixed, since a search ends long before its few points could show a kernel's parameters. */
export function tableCorrelation(space: Space): (a: Point, b: Point) => number {
  const widths = widthsOf(space);
  const unordered = widths.map((_, axis) => regionOf(space)?.unordered.includes(axis));
  return (a, b) => {
    let [distance, alone] = [0, 0];
    for (let axis = 0; axis < widths.length; axis++) {
      const gap = Math.abs(a[axis] - b[axis]) / widths[axis];
      const apart = gap === 0 ? 0 : unordered[axis] ? 1 : LEAST_GAP + (1 - LEAST_GAP) * gap;
      distance += apart;
      alone += gap === 0 ? 1 : Math.exp(-DECAY.alone * apart);
    }
    const together = Math.exp(-DECAY.together * distance);
    return (
      SHARES.level +
      (SHARES.alone * alone) / widths.length +
      SHARES.together * together +
      (distance === 0 ? SHARES.own : 0)
    );
  };
}

class Spot extends Site {
  /** How many weights its mean has taken in. */
  weighed: number = 0;

  constructor(
    point: Point,
    public mean: number,
  ) {
    super(point);
  }
}

/** Noiseless Gaussian-process regression of unit prior variance, which takes one point at a time. */
export class Survey {
  /** Each value's error of prediction, in its own standard deviations. */
  readonly weights: number[] = [];
  private readonly basis: PivotBasis;
  /** By the very array, since a cover's are asked about again and again. */
  private readonly spots: WeakMap<Point, Spot> = new WeakMap();

  constructor(
    correlation: (a: Point, b: Point) => number,
    private readonly priorMean: (point: Point) => number,
  ) {
    this.basis = new PivotBasis(correlation);
  }

  private spotOf(point: Point): Spot {
    let spot = this.spots.get(point);
    if (!spot) this.spots.set(point, (spot = new Spot(point, this.priorMean(point))));
    const { features } = this.basis.locate(spot);
    for (; spot.weighed < this.weights.length; spot.weighed++)
      spot.mean += features[spot.weighed] * this.weights[spot.weighed];
    return spot;
  }

  /** The point must be new. */
  observe(point: Point, value: number): void {
    const spot = this.spotOf(point);
    this.weights.push((value - spot.mean) / Math.sqrt(spot.residual));
    this.basis.include(spot, 0);
  }

  predict(point: Point): Prediction {
    const { mean, residual } = this.spotOf(point);
    return { mean, variance: Math.max(residual, 0) };
  }
}
