import { maximiseInBox, type ArmSpace, type Point, type Space } from '#core';

/** A reward function together with its maximum. */
export interface Surface {
  readonly bestAction: Point;
  readonly bestReward: number;
  meanAt(point: Point): number;
}

export function surfaceOfValues(space: ArmSpace, values: ArrayLike<number>): Surface {
  let best = 0;
  for (let arm = 1; arm < values.length; arm++) if (values[arm] > values[best]) best = arm;
  return { bestAction: space.point(best), bestReward: values[best], meanAt: (point) => values[space.indexOf(point)] };
}

/** @param available - The arms that the maximum is taken over. Default: the whole space. */
export function surfaceOfFunction(
  space: Space,
  meanAt: (point: Point) => number,
  available?: readonly Point[],
): Surface {
  if (available) {
    const means = available.map((point) => meanAt(point));
    const bestReward = means.reduce((a, b) => Math.max(a, b));
    return { bestAction: available[means.indexOf(bestReward)], bestReward, meanAt };
  }
  if (space.kind !== 'box') {
    return surfaceOfValues(
      space,
      Float64Array.from({ length: space.size }, (_, arm) => meanAt(space.point(arm))),
    );
  }
  const { point, value } = maximiseInBox(space, meanAt);
  return { bestAction: point, bestReward: value, meanAt };
}
