import {
  LIMITS,
  PointIndex,
  integerField,
  recentCache,
  spread,
  widthsOf,
  withRule,
  type Point,
  type Space,
} from '#core';

export const MAX_ARMS = withRule(
  integerField('evenly spread points that serve as arms', 1, LIMITS.arms),
  'all listed arms, or 16·d²',
);

/** A box of many axes has so many arms that listing them takes longer than an episode. */
const covers = recentCache<PointIndex>(2);

/** The arms that an agent with no model of the space chooses from. Any other point counts as its nearest. */
export class ArmSet {
  readonly points: readonly Point[];
  private readonly index: PointIndex;

  constructor(
    private readonly space: Space,
    maxArms: number | undefined,
  ) {
    const count = maxArms ?? (space.kind === 'finite' ? space.size : 16 * space.dimension ** 2);
    const cover = (): PointIndex => new PointIndex(spread(space, count));
    this.index = space.kind === 'box' ? covers(JSON.stringify([space.low, space.high, count]), cover) : cover();
    this.points = this.index.points;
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

  /** The maximiser of mean + width · √(ln n / count), where the pending actions count too. */
  mostHopeful(
    { counts, means }: { counts: Float64Array; means: Float64Array },
    width: number,
    pending: readonly { action: Point }[],
  ): Point {
    const plays = pending.length > 0 ? counts.slice() : counts;
    for (const { action } of pending) plays[this.indexOf(action)]++;
    const logTotal = Math.log(plays.reduce((sum, count) => sum + count));
    // An arm that has had no reward yet comes first, the least often proposed before the others.
    return this.argmax((arm) =>
      counts[arm] > 0 ? means[arm] + width * Math.sqrt(logTotal / plays[arm]) : 1e300 / (1 + plays[arm]),
    );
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
