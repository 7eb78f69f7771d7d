// A series as a rhythm, curves between changes, and noise whose size may change too.
import { meanOf, medianOf } from '#core';
import { amongAll, picked, placeOf, stretchesOf } from '../place.js';
import type { Rhythm } from '../rhythm.js';
import type { Clock } from '../row-clock.js';
import type { Series } from './curve.js';
import { segmentSeries, type Segments, type Wander } from './segment-series.js';
import { withoutSpikes } from './spikes.js';
import type { Spread } from './spread-changes.js';

/** In variances: beyond this a row is a spike, and says nothing of which side of a change it is on. */
const MOST_MISFIT = 9;

export interface Course extends Segments {
  /** From 0 to 1, as the curves take them. */
  readonly times: Float64Array;
  readonly rhythm: Rhythm;
  /** The curve at each row. */
  readonly levels: Float64Array;
  readonly spikesRecur: boolean;
  /** True if it has steps alone, and no slopes. */
  readonly isPlain: boolean;
  readonly spread?: Spread;
}

/** A plain step is plain after these rows, if they lie so many usual distances from the rows before them. */
const FRESH = { rows: 2, distances: 6, before: 16, gap: 4 };

export function endsApart(y: Float64Array): boolean {
  const before = [...y.subarray(-FRESH.gap - FRESH.before, -FRESH.gap)];
  const middle = medianOf(before);
  const reach = FRESH.distances * meanOf(before.map((value) => Math.abs(value - middle)));
  return [1, -1].some((side) => y.subarray(-FRESH.rows).every((value) => side * (value - middle) > reach));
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

function segmentsAmong(rows: Int32Array, series: Series, level: number, wander: Wander): Segments {
  const [times, values, weights] = [
    picked(series.times, rows),
    picked(series.values, rows),
    series.weights && picked(series.weights, rows),
  ];
  const some = { times, values: wander === 'assumed' ? withoutSpikes(values, weights).values : values, weights };
  const segments = segmentSeries(some, level, wander);
  return { ...segments, places: segments.places.map((place) => amongAll(place, rows)) };
}

export function courseWith(
  y: Float64Array,
  unitTimes: Float64Array,
  rhythm: Rhythm,
  level: number,
  { spread, isPlain = false }: Partial<Pick<Course, 'spread' | 'isPlain'>> = {},
): Course {
  // With no time there is no slope.
  const times = isPlain ? new Float64Array(y.length) : unitTimes;
  const leastLast = isPlain && endsApart(y) ? FRESH.rows : undefined;
  const [raw, weights] = [y.map((value, i) => value - rhythm.effects[i]), spread?.weights];
  const { values, usualRows, otherRows } = withoutSpikes(raw, weights);
  // What a slope would have taken up must not pass for steps.
  const wander = isPlain ? 'assumed' : 'if-shown';
  const found =
    usualRows && otherRows
      ? segmentsAmong(
          isPlain ? otherRows : usualRows,
          { times, values: isPlain ? raw : values, weights },
          level,
          wander,
        )
      : segmentSeries({ times, values, weights, leastLast }, level, wander);
  const segments = usualRows ? placedAmongSpikes({ times, values: raw, weights }, found) : found;
  const levels = new Float64Array(y.length);
  stretchesOf(found.places, y.length).forEach(([start, end], i) => {
    for (let row = start; row < end; row++) levels[row] = found.curves[i].at(times[row]);
  });
  return { ...segments, times: unitTimes, rhythm, levels, spikesRecur: usualRows !== undefined, spread, isPlain };
}
