import {
  lengthscales,
  pendingDiscount,
  perturb,
  widthsOf,
  zeros,
  type KalmanFilter,
  type Point,
  type Random,
  type Space,
} from '#core';
import { groupBy, keyOf, sumOf } from '../data/pool.js';
import { presentSegment } from '../model/hypothesis.js';
import { Place } from '../model/reward-model.js';
import type { Tracker } from '../model/tracker.js';
import { regionOf } from '../region.js';
import type { Candidates } from './candidates.js';

/** What a choice is made from. */
export interface Situation {
  readonly space: Space;
  readonly tracker: Tracker;
  readonly candidates: Candidates;
  readonly pending: readonly Point[];
  readonly random: Random;
  /** An unrelated arm that has not been played. */
  readonly untried?: Point;
  isAvoided(point: Point): boolean;
}

/** The index's a and c. Under drift the horizon is the drift's own, and the index is m + a · s. */
const WEIGHT = { steady: 1.4, drifting: 1.8 };
const HORIZON_SHARE = 0.04;
/** A model's own parameters are in doubt, by this much over its number of rewards. */
const DOUBT = 2;
/** Hypotheses with less weight have no say in a choice. */
const LEAST_WEIGHT = 0.01;
/** What the hypotheses dispute counts for this share of a variance: the answer holds only until the next change. */
const DISPUTED = 0.2;
/** The points tried near the best candidate, and where only a few axes matter. */
const TRIES = { usual: 2, fewAxes: 8 };
/** Rewards at one point pool for nothing, so a new point must be better by this share of the bonus. */
const MARGIN = 0.02;

/** The steps for which the present function is expected to last yet. */
export function horizonOf(tracker: Tracker): number {
  const { counts, start } = presentSegment(tracker.leader);
  return (tracker.age + tracker.usualLife) / (counts.replacement + 1) + (tracker.time - start) / 2;
}

/** What the index adds to the mean, for a variance s². */
function bonusUnder(tracker: Tracker): (variance: number) => number {
  const { noiseVariance, parameters } = tracker.model;
  const doubt = 1 + DOUBT / tracker.age;
  if (parameters.structure.drifts) return (variance) => doubt * (WEIGHT.drifting * Math.sqrt(variance));
  const horizon = HORIZON_SHARE * horizonOf(tracker);
  return (variance) =>
    doubt *
    (WEIGHT.steady * Math.sqrt(variance * Math.log1p((horizon * variance) / (variance + 2 * noiseVariance + 1e-300))));
}

function discountOf({ tracker: { model }, pending }: Situation, filter: KalmanFilter): (point: Point) => number {
  if (pending.length === 0) return () => 1;
  const groups = groupBy(pending, keyOf);
  return pendingDiscount(
    { kernel: { covariance: model.correlation }, noiseVariance: model.noiseVariance },
    [...groups.values()].map(([point]) => point),
    (point) => (groups.get(keyOf(point))?.length ?? 1) * model.forecast(filter, new Place(point), false).variance,
  );
}

/** Points near the best candidate, where the space has more than the candidates. */
function triesNear({ space, tracker, candidates, random }: Situation, centre: Point): Point[] {
  if (
    space.kind !== 'box' &&
    (space.size <= candidates.places.length || tracker.model.parameters.structure.geometry === 'independent')
  )
    return [];
  // The nearest arm of a list costs a pass over it.
  if (space.kind === 'finite' && random() * space.size > 1024) return [space.sample(random), space.sample(random)];
  const {
    logs,
    structure: { axes },
  } = tracker.model.parameters;
  const lengths = lengthscales(logs);
  const reach = widthsOf(space).map(
    (width, axis) =>
      width * Math.min(lengths[axis] / 2, 0.25) * Math.sqrt(space.dimension / (axes?.length ?? space.dimension)),
  );
  const region = regionOf(space);
  if (region) return region.neighbours(centre, reach, random);
  return Array.from({ length: axes ? TRIES.fewAxes : TRIES.usual }, () => {
    const near = perturb(space, centre, reach, 0.03, random);
    if (!axes) return near;
    // Axes that seem not to matter keep varying, so that the data can say otherwise.
    const far = space.sample(random);
    return space.nearest(near.map((value, axis) => (axes.includes(axis) ? value : far[axis])));
  });
}

/**
 * The point with the highest index m + a · s · √ln(1 + c · H · s²/(s² + 2v)), after Lai's bound for a finite horizon H:
 * m and s² are the belief about its mean, and v is its noise variance. Variances only shrink with data, so old ones
 * serve as bounds and few are computed afresh.
 */
export function highestIndex(situation: Situation): Point {
  const { tracker, candidates, random, untried, isAvoided } = situation;
  const { model } = tracker;
  const likely = tracker.hypotheses.filter(({ weight }) => weight >= LEAST_WEIGHT);
  const total = sumOf(likely, ({ weight }) => weight);
  const shares = likely.map(({ weight }) => weight / total);
  const [{ filter }] = likely;
  const bonus = bonusUnder(tracker);
  const discount = discountOf(situation, filter);
  const indexAt = (place: Place): number => {
    if (isAvoided(place.point)) return -Infinity;
    const beliefs = likely.map((one) => model.forecast(one.filter, place, false));
    const mean = sumOf(beliefs, (belief, h) => shares[h] * belief.mean);
    const variance = sumOf(
      beliefs,
      (belief, h) => shares[h] * (belief.variance + DISPUTED * (belief.mean - mean) ** 2),
    );
    return mean + bonus(variance * discount(place.point));
  };

  const { places } = candidates;
  const own = likely.map((one) => model.meansUnder(one.filter, places));
  const bounds = likely.map((one) => candidates.boundsUnder(one.filter));
  const prior = model.priorVariance(false);
  const regrown = model.regrowth * tracker.time;
  const [means, between, hopes] = [0, 1, 2].map(() => zeros(places.length));
  let hopeful = 0;
  for (let i = 0; i < places.length; i++) {
    let mean = 0;
    let disputed = 0;
    let bound = 0;
    for (let h = 0; h < likely.length; h++) mean += shares[h] * own[h][i];
    for (let h = 0; h < likely.length; h++) {
      disputed += shares[h] * (own[h][i] - mean) ** 2;
      bound += shares[h] * Math.min(bounds[h][i] + regrown, prior);
    }
    means[i] = mean;
    between[i] = DISPUTED * disputed;
    hopes[i] = mean + bonus(between[i] + bound + 1e-9 * prior);
    if (hopes[i] > hopes[hopeful]) hopeful = i;
  }
  let [best, top] = [-1, -Infinity];
  const consider = (i: number): void => {
    if (hopes[i] < top || isAvoided(places[i].point)) return;
    const variance =
      between[i] +
      sumOf(likely, (one, h) => {
        const { variance } = model.forecast(one.filter, places[i], false);
        bounds[h][i] = variance - regrown;
        return shares[h] * variance;
      });
    const index = means[i] + bonus(variance * discount(places[i].point));
    if (index > top || (index === top && i < best)) [best, top] = [i, index];
  };
  consider(hopeful);
  // The most hopeful first, since each good index rules out more of the rest.
  const rivals: number[] = [];
  for (let i = 0; i < places.length; i++) if (i !== hopeful && hopes[i] >= top) rivals.push(i);
  for (const i of rivals.sort((a, b) => hopes[b] - hopes[a])) consider(i);

  let point = places[best]?.point ?? situation.space.sample(random);
  if (untried && indexAt(new Place(untried)) >= top - 1e-9) return untried;

  top += MARGIN * Math.max(top - (means[best] ?? top), 0) + 1e-9;
  for (const near of triesNear(situation, point)) {
    const index = indexAt(new Place(near));
    if (index > top) [point, top] = [near, index];
  }
  return point;
}
