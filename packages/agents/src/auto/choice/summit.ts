import { axesOf, widthsOf, type Point, type Space } from '#core';
import { Place } from '../model/reward-model.js';
import type { Tracker } from '../model/tracker.js';

/** The steps of the climb, in widths of an axis. */
const STEPS = [16, 32, 64, 128, 256, 512, 1024].map((parts) => 1 / parts);

/** The index of the highest value that is not barred, or −1. Asking is costly, so it asks about few. */
export function highest(values: readonly number[], isBarred: (index: number) => boolean): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  if (values.length > 0 && !isBarred(best)) return best;
  return [...values.keys()].sort((a, b) => values[b] - values[a]).find((i) => !isBarred(i)) ?? -1;
}

/** The place with the highest mean under the leading hypothesis. Undefined if all are avoided. */
export function highestMean(
  { model, leader }: Tracker,
  places: readonly Place[],
  isAvoided: (point: Point) => boolean,
): Point | undefined {
  return places[highest(model.meansUnder([leader], places), (i) => isAvoided(places[i].point))]?.point;
}

/** Goes uphill from a point, one axis at a time. */
export function summit(
  space: Space,
  { model, leader }: Tracker,
  best: Point,
  isAvoided: (point: Point) => boolean,
): Point {
  if (space.kind === 'finite') return best;
  const meanAt = (point: Point): number => model.meansUnder([leader], [new Place(point)])[0];
  const widths = widthsOf(space);
  let top = meanAt(best);
  for (const step of STEPS.flatMap((size) => [size, -size])) {
    for (const axis of axesOf(model.parameters.structure)) {
      const point = space.nearest(best.with(axis, best[axis] + step * widths[axis]));
      const mean = meanAt(point);
      if (mean > top && !isAvoided(point)) [best, top] = [point, mean];
    }
  }
  return best;
}
