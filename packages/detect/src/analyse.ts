import { partsOf, type Input, type Inputs } from './log.js';
import { LEAST_ROWS } from './limits.js';
import { lastingOf } from './noise.js';
import { stretchesOf, type ChangePlace } from './place.js';
import { Design } from './relation/design.js';
import { segmentRelation } from './relation/nuisance.js';
import { segmentSeries, type SeriesFit } from './series/segment.js';
import { withoutTypos } from './typos.js';

/** A place where a series, or the relation between x and y, changed. */
export interface ChangePoint {
  /** The first row after the change, counted from 1. */
  readonly row: number;
  /** `trend` where the slope turned with little or no jump. `relation` wherever there is an input. */
  readonly kind: 'level' | 'trend' | 'relation';
  /** The mean of y back to the change before, without mistyped values. */
  readonly before: number;
  /** The same up to the next change. */
  readonly after: number;
  /** The first row of a 95% interval for `row`. */
  readonly earliest: number;
  /** Its last row. */
  readonly latest: number;
  /** In a series where a side has a trend: the mean rise of y in a row, before the change. */
  readonly slopeBefore?: number;
  /** The same after it. */
  readonly slopeAfter?: number;
}

/** Rows that have been checked. */
export interface Columns {
  readonly x?: readonly (Input | undefined)[];
  readonly y: readonly number[];
  readonly time?: readonly (number | Date | undefined)[];
}

export interface Analysis {
  readonly changes: ChangePoint[];
  /** The values without the mistyped ones. */
  readonly values: Float64Array;
  readonly typos: number;
  /** The lengths of the cycles that were allowed for, in words. */
  readonly rhythms: readonly string[];
  /** The lag-one correlation that was allowed for. */
  readonly lasting: number;
  /** A series' curve at a row, without its rhythm. */
  readonly curveAt?: (row: number) => number;
  readonly relation?: { readonly inputs: Inputs; readonly design: Design };
}

/** A change is one of trend if its jump is no more than the turn of the slope makes in this many rows. */
const TURN_ROWS = 10;

function shapeOf(
  { curves, times, places }: SeriesFit,
  i: number,
): Pick<ChangePoint, 'kind' | 'slopeBefore' | 'slopeAfter'> {
  const [{ index, earliest, latest }, before, after] = [places[i], curves[i], curves[i + 1]];
  if (before.degree + after.degree === 0) return { kind: 'level' };
  const slopeOf = (side: number, start: number): number => {
    const curve = curves[side];
    return (curve.at(times[start + curve.count - 1]) - curve.at(times[start])) / (curve.count - 1);
  };
  const gapAt = (row: number): number => after.at(times[row]) - before.at(times[row]);
  const turn = (gapAt(index + 1) - gapAt(index - 1)) / 2;
  const isTurn =
    Math.min(before.count, after.count) >= TURN_ROWS &&
    Math.abs(gapAt(index)) <= Math.abs(turn) * Math.max(TURN_ROWS, latest - earliest);
  return {
    kind: isTurn ? 'trend' : 'level',
    slopeBefore: slopeOf(i, index - before.count),
    slopeAfter: slopeOf(i + 1, index),
  };
}

function described(values: Float64Array, places: readonly ChangePlace[]): ChangePoint[] {
  const means = stretchesOf(places, values.length).map(
    ([start, end]) => values.subarray(start, end).reduce((sum, value) => sum + value, 0) / (end - start),
  );
  return places.map(({ index, earliest, latest }, i) => ({
    row: index + 1,
    kind: 'relation',
    before: means[i],
    after: means[i + 1],
    earliest: earliest + 1,
    latest: latest + 1,
  }));
}

export function analyse({ x, y, time }: Columns, level: number, period: number | undefined): Analysis {
  const raw = Float64Array.from(y);
  if (y.length < LEAST_ROWS) return { changes: [], values: raw, typos: 0, rhythms: [], lasting: 0 };
  const values = withoutTypos(raw);
  const typos = values.reduce((count, value, row) => count + Number(value !== raw[row]), 0);
  const parts = partsOf(x, values, time);
  const [clock, inputs] = [{ ...parts.clock, period }, parts.inputs];
  const design = inputs && Design.of(inputs, values);
  if (inputs && design) {
    const { places, rhythms, inflation } = segmentRelation(design, clock, level);
    return {
      changes: described(values, places),
      values,
      typos,
      rhythms,
      lasting: lastingOf(inflation),
      relation: { inputs, design },
    };
  }
  const fit = segmentSeries(values, clock, level);
  return {
    changes: described(values, fit.places).map((change, i) => ({ ...change, ...shapeOf(fit, i) })),
    values,
    typos,
    rhythms: fit.rhythms,
    lasting: lastingOf(fit.noise.inflation),
    curveAt: (row) => fit.curves[fit.places.findLastIndex(({ index }) => index <= row) + 1].at(fit.times[row]),
  };
}
