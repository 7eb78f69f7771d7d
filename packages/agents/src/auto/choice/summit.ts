import { axesOf, widthsOf, type Point, type Space } from '#core';
import { Place } from '../model/reward-model.js';
import type { Situation } from './upper-bound.js';

type View = Pick<Situation, 'tracker' | 'candidates' | 'isAvoided'>;

/** The steps of the climb, in widths of an axis. */
const STEPS = [16, 32, 64, 128, 256, 512, 1024].map((parts) => 1 / parts);

/** The candidate with the highest mean under the leading hypothesis. */
export function highestMean({ tracker, candidates, isAvoided }: View): Point {
  const means = tracker.model.meansUnder(tracker.leader.filter, candidates.places);
  let [best, top] = [candidates.places[0], -Infinity];
  candidates.places.forEach((place, i) => {
    if (means[i] > top && !isAvoided(place.point)) [best, top] = [place, means[i]];
  });
  return best.point;
}

/** The same, and then uphill between the candidates, one axis at a time. */
export function summit(space: Space, view: View): Point {
  let best = highestMean(view);
  if (space.kind === 'finite') return best;
  const { model, leader } = view.tracker;
  const meanAt = (place: Place): number => model.meansUnder(leader.filter, [place])[0];
  const widths = widthsOf(space);
  let top = meanAt(new Place(best));
  for (const step of STEPS.flatMap((size) => [size, -size])) {
    for (const axis of axesOf(model.parameters.structure)) {
      const point = space.nearest(best.with(axis, best[axis] + step * widths[axis]));
      const mean = meanAt(new Place(point));
      if (mean > top && !view.isAvoided(point)) [best, top] = [point, mean];
    }
  }
  return best;
}
