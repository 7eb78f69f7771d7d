// A series as a rhythm, curves between changes, and noise whose size may change too.
import { amongAll, picked, placeOf, stretchesOf } from '../place.js';
import { rhythmOf, type Rhythm } from '../rhythm.js';
import type { Clock } from '../row-clock.js';
import { leastDeviance } from '../wander.js';
import type { Series } from './curve.js';
import { segmentSeries, type Segments } from './segment-series.js';
import { withoutSpikes } from './spikes.js';
import { spreadOf, type Spread } from './spread-changes.js';

/** The share of the level that changes of spread get. */
const SPREAD_SHARE = 0.01;
/** With fewer rows in each phase, a rhythm fits some rows far better than others, which would pass for a change of spread. */
const LEAST_PER_PHASE = 6;
/** In variances: beyond this a row is a spike, and says nothing of which side of a change it is on. */
const MOST_MISFIT = 9;

export interface Course extends Segments {
  /** From 0 to 1, as the curves take them. */
  readonly times: Float64Array;
  readonly rhythm: Rhythm;
  /** The curve at each row. */
  readonly levels: Float64Array;
  readonly spikesRecur: boolean;
  readonly spread?: Spread;
}

export function unitTimesOf({ times }: Clock): Float64Array {
  const span = times[times.length - 1] - times[0] || 1;
  return times.map((time) => (time - times[0]) / span);
}

/** Wide medians move a step by a few rows, so it is placed again by the rows themselves. */
function placedAmongSpikes({ times, values, weights }: Series, segments: Segments): Segments {
  const { places, curves, noise } = segments;
  const stretches = stretchesOf(places, values.length);
  const misfit = (side: number, row: number): number =>
    Math.min(((weights?.[row] ?? 1) * (values[row] - curves[side].at(times[row])) ** 2) / noise.variance, MOST_MISFIT);
  const moved = places.map((place, i) => {
    const [start, end] = [(stretches[i][0] + place.index) >> 1, (place.index + stretches[i + 1][1]) >> 1];
    let cost = 0;
    const costs = new Float64Array(end - start).map((_, k) =>
      k === 0 ? 0 : (cost += misfit(i, start + k - 1) - misfit(i + 1, start + k - 1)),
    );
    const { index, earliest, latest } = placeOf(costs, start, noise.inflation);
    return { index, earliest: Math.min(earliest, place.earliest), latest: Math.max(latest, place.latest) };
  });
  return { ...segments, places: moved };
}

function segmentsAmong(rows: Int32Array, { times, values, weights }: Series, level: number): Segments {
  const some = { times: picked(times, rows), values: picked(values, rows), weights: weights && picked(weights, rows) };
  const segments = segmentSeries(some, level);
  return { ...segments, places: segments.places.map((place) => amongAll(place, rows)) };
}

export function courseWith(
  y: Float64Array,
  times: Float64Array,
  rhythm: Rhythm,
  level: number,
  spread?: Spread,
): Course {
  const [raw, weights] = [y.map((value, i) => value - rhythm.effects[i]), spread?.weights];
  const { values, usualRows } = withoutSpikes(raw, weights);
  const found = usualRows
    ? segmentsAmong(usualRows, { times, values, weights }, level)
    : segmentSeries({ times, values, weights }, level);
  const segments = usualRows ? placedAmongSpikes({ times, values: raw, weights }, found) : found;
  const levels = new Float64Array(y.length);
  stretchesOf(found.places, y.length).forEach(([start, end], i) => {
    for (let row = start; row < end; row++) levels[row] = found.curves[i].at(times[row]);
  });
  return { ...segments, times, rhythm, levels, spikesRecur: usualRows !== undefined, spread };
}

/** Twice minus the log likelihood of the rows, with a price for each thing fitted. */
function costOf(y: Float64Array, { rhythm, curves, levels }: Course): number {
  const deviance = leastDeviance(y.map((value, row) => value - rhythm.effects[row] - levels[row]));
  const parameters = curves.reduce((sum, { degree }) => sum + degree + 2, 0);
  return deviance + parameters * Math.log(y.length) + 2 * rhythm.phases;
}

/**
 * Steps can pass for a rhythm, hide one or bend it, and a rhythm can pass for steps. So each is looked for in what the
 * other leaves, and the likeliest account is kept.
 */
function withBestRhythm(y: Float64Array, clock: Clock, first: Rhythm, level: number): Course {
  const times = unitTimesOf(clock);
  const courses = [courseWith(y, times, first, level)];
  const hasChanges = courses[0].places.length > 0;
  const isDoubted = hasChanges || courses[0].noise.inflation > 3;
  if (first.longest && isDoubted && clock.period === undefined)
    courses.push(courseWith(y, times, rhythmOf(y, { ...clock, period: 0 }), level));
  for (const { places, levels } of [...courses]) {
    const rhythm =
      places.length > 0 &&
      rhythmOf(
        y.map((value, row) => value - levels[row]),
        clock,
      );
    if (rhythm && rhythm.longest) courses.push(courseWith(y, times, rhythm, level));
  }
  if (courses.length === 1) return courses[0];
  const costs = courses.map((course) => costOf(y, course));
  return courses[costs.indexOf(Math.min(...costs))];
}

export function courseOf(y: Float64Array, clock: Clock, rhythm: Rhythm, level: number): Course {
  const even = withBestRhythm(y, clock, rhythm, level);
  if (y.length < LEAST_PER_PHASE * even.rhythm.phases) return even;
  const spreadLeftBy = ({ rhythm: { effects }, levels, noise }: Course): Spread | undefined =>
    spreadOf(
      y,
      y.map((value, row) => value - effects[row] - levels[row]),
      noise.inflation,
      SPREAD_SHARE * level,
    );
  const first = spreadLeftBy(even);
  if (!first) return even;
  // A step that loud noise elsewhere had hidden was itself taken for noise, so the spread is measured again.
  const second = spreadLeftBy(courseWith(y, even.times, even.rhythm, level, first));
  return second ? courseWith(y, even.times, even.rhythm, level, second) : even;
}
