import { LIMITS, integerField, spread, squaredDistance, toUnitCube, type Point, type Space } from '#core';

export const MAX_ARMS = integerField(
  'evenly spread points that serve as arms (all listed arms, or 16·d²)',
  1,
  LIMITS.arms,
);

/** The arms that an agent with no model of the space chooses from. Any other point counts as its nearest. */
export class ArmSet {
  readonly points: readonly Point[];
  private readonly indices: Map<string, number>;

  constructor(
    private readonly space: Space,
    maxArms: number | undefined,
  ) {
    this.points = spread(space, maxArms ?? (space.kind === 'finite' ? space.size : 16 * space.dimension ** 2));
    this.indices = new Map(this.points.map((point, index) => [point.join(), index]));
  }

  indexOf(point: Point): number {
    const known = this.indices.get(point.join());
    if (known !== undefined) return known;
    const toUnit = toUnitCube(this.space);
    const gaps = this.points.map((arm) => squaredDistance(toUnit(arm), toUnit(point)));
    return gaps.reduce((best, gap, index) => (gap < gaps[best] ? index : best), 0);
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
