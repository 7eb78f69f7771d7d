import { LIMITS, PointIndex, integerField, spread, widthsOf, type Point, type Space } from '#core';

export const MAX_ARMS = integerField(
  'evenly spread points that serve as arms (all listed arms, or 16·d²)',
  1,
  LIMITS.arms,
);

/** The arms that an agent with no model of the space chooses from. Any other point counts as its nearest. */
export class ArmSet {
  readonly points: readonly Point[];
  private readonly index: PointIndex;

  constructor(
    private readonly space: Space,
    maxArms: number | undefined,
  ) {
    this.points = spread(space, maxArms ?? (space.kind === 'finite' ? space.size : 16 * space.dimension ** 2));
    this.index = new PointIndex(this.points);
  }

  indexOf(point: Point): number {
    const known = this.index.indexOf(point);
    return known >= 0 ? known : this.nearest(point);
  }

  private nearest(point: Point): number {
    const widths = widthsOf(this.space);
    let best = 0;
    for (let arm = 0, least = Infinity; arm < this.points.length; arm++) {
      const other = this.points[arm];
      let square = 0;
      for (let axis = 0; axis < point.length && square < least; axis++)
        square += ((other[axis] - point[axis]) / widths[axis]) ** 2;
      if (square < least) [best, least] = [arm, square];
    }
    return best;
  }

  /** The first arm with the highest score. */
  argmax(score: (arm: number) => number): Point {
    let best = 0;
    for (let arm = 0, top = -Infinity; arm < this.points.length; arm++) {
      const value = score(arm);
      if (value > top) [best, top] = [arm, value];
    }
    return this.points[best];
  }
}
