// What a log has over time beside its relation: a trend, a rhythm, and noise that lasts from row to row.
import { RidgeRows, clamp } from '#core';
import { lastingOf, noiseOf, type Noise } from '../lasting-noise.js';
import { stretchesOf, type ChangePlace } from '../place.js';
import { rhythmOf } from '../rhythm.js';
import type { Clock } from '../row-clock.js';
import { courseWith, unitTimesOf } from '../series/course.js';
import { curveOf } from '../series/curve.js';
import type { Design, Regression } from './regression-design.js';
import { segment } from './segment-relation.js';

const MOST_ROUNDS = 4;
/** The correlation has settled when the noise's inflation moves by less than this factor. */
const SETTLED = 1.15;
/** The trend's prior, in standard deviations of the values over the log: wide, so that it is hardly shrunk. */
const TREND_PRIOR = 20;

interface Nuisance {
  /** Each row's time from 0 to 1, if there is a trend. */
  readonly times: Float64Array | undefined;
  readonly effects: Float64Array;
  readonly inflation: number;
  readonly variance: number;
}

/** The changes of a relation. */
export interface RelationFit {
  readonly places: ChangePlace[];
  readonly rhythms: string[];
  readonly inflation: number;
}

function residualsOf(design: Design, places: readonly ChangePlace[]): Float64Array {
  const residuals = new Float64Array(design.values.length);
  for (const [start, end] of stretchesOf(places, residuals.length))
    residuals.set(design.residuals(design.fit(start, end), start, end), start);
  return residuals;
}

function noiseLeft(
  design: Design,
  places: readonly ChangePlace[],
  effects: Float64Array,
  times: Float64Array | undefined,
): Noise {
  const values = residualsOf(design, places).map((value, row) => value - effects[row]);
  if (times) {
    for (const [start, end] of stretchesOf(places, values.length)) {
      const curve = curveOf({ times, values }, start, end, 0);
      for (let row = start; row < end; row++) values[row] -= curve.at(times[row]);
    }
  }
  const stretches = places.length + 1;
  const noise = noiseOf(values, (times ? 5 : 3) * stretches - 2, stretches);
  return lastingOf(noise.inflation) > 2 / Math.sqrt(values.length) ? noise : { ...noise, inflation: 1 };
}

/** The rows without the rhythm, with time as a feature, and less φ times the row before (Cochrane and Orcutt). */
function adjusted(design: Design, { times, effects, inflation, variance }: Nuisance): Regression {
  const lasting = lastingOf(inflation);
  const gain = 1 / clamp(Math.sqrt(variance), 0.02 * design.scale, 1);
  const whitened = (value: number, earlier: number, row: number): number =>
    gain * (row === 0 ? value : (value - lasting * earlier) / Math.sqrt(1 - lasting ** 2));
  const plain = design.values.map((value, row) => value - effects[row]);
  const trend = TREND_PRIOR * Math.sqrt(plain.reduce((sum, value) => sum + value ** 2, 0) / plain.length);
  const features = new Float64Array(design.rank + (times ? 1 : 0));
  const rows = new RidgeRows(
    plain.map((value, row) => whitened(value, plain[row - 1], row)),
    features.length,
    (row) => {
      const [own, earlier] = [design.featuresAt(row), design.featuresAt(Math.max(row - 1, 0))];
      for (let k = 0; k < own.length; k++) features[k] = whitened(own[k], earlier[k], row);
      if (times) features[own.length] = trend * whitened(times[row] - 0.5, times[row - 1] - 0.5, row);
      return features;
    },
  );
  return Object.assign(rows, { scale: gain * design.scale, isSparse: design.isSparse });
}

/** Changes and lasting noise each pass for the other, so they are estimated in turn, from the most changes down. */
export function segmentRelation(design: Design, clock: Clock, level: number): RelationFit {
  const residuals = residualsOf(design, []);
  const rhythm = rhythmOf(residuals, clock);
  const { effects, names: rhythms } = rhythm;
  let [times, inflation]: [Float64Array | undefined, number] = [undefined, 1];
  const changesAt = (variance: number): ChangePlace[] =>
    segment(adjusted(design, { times, effects, inflation, variance }), level);
  let places = rhythms.length > 0 ? changesAt(noiseLeft(design, [], effects, times).variance) : segment(design, level);
  if (places.length === 0) return { places, rhythms, inflation };
  const course = courseWith(residuals, unitTimesOf(clock), rhythm, level);
  if (course.curves.some(({ degree }) => degree > 0)) times = course.times;
  for (let round = 0; round < MOST_ROUNDS && places.length > 0; round++) {
    const noise = noiseLeft(design, places, effects, times);
    if (Math.abs(Math.log(noise.inflation / inflation)) < Math.log(SETTLED) && (round > 0 || !times)) break;
    inflation = noise.inflation;
    places = changesAt(noise.variance);
  }
  return { places, rhythms, inflation };
}
