import { noiseOf, type Noise } from '../lasting-noise.js';
import { placeOf, type ChangePlace } from '../place.js';
import { Curve, curveOf, writeResiduals, type Series } from './curve.js';
import { DEGREE_PRICE, evidenceAt, evidenceBeyondWander, varianceAt, type Pieces } from './evidence.js';
import { turnCosts } from './turn.js';

const LEAST_STRETCH = 4;
/** The search starts with stretches of this many rows, or with this many stretches, so its time is linear. */
const FIRST = { rows: 8, stretches: 4096 };
/** The least noise, as a share of the series' variance. Below it lie the errors of rounding. */
const LEAST_NOISE = 1e-10;
/** The variances that a jump must explain, beyond a turn of the trend or one change less. */
const CLEAR_JUMP = 12;

/** When slow swings are taken for noise, and not for changes. */
export type Wander = 'never' | 'if-shown' | 'assumed';

/** A series as smooth curves between changes. */
export interface Segments {
  readonly places: ChangePlace[];
  /** One for each stretch. */
  readonly curves: readonly Curve[];
  readonly noise: Noise;
}

/** The cost of the two curves, for a change at each row from `start`. */
function splitCosts(
  { times, values, weights, leastLast = LEAST_STRETCH }: Series,
  start: number,
  end: number,
  price: number,
  room: Float64Array,
): Float64Array {
  const costs = room.subarray(0, end - start).fill(Infinity);
  const leastAfter = end === values.length ? leastLast : LEAST_STRETCH;
  const before = new Curve(times[start], values[start]);
  for (let row = start; row < end - leastAfter; row++) {
    before.add(times[row], values[row], weights ? weights[row] : 1);
    if (before.count >= LEAST_STRETCH) costs[before.count] = before.solve(price);
  }
  const after = new Curve(times[end - 1], values[end - 1]);
  for (let row = end - 1; row >= start + LEAST_STRETCH; row--) {
    after.add(times[row], values[row], weights ? weights[row] : 1);
    costs[row - start] += after.solve(price);
  }
  return costs;
}

function piecesOf(series: Series, edges: number[], price: number, least: number, residuals: Float64Array): Pieces {
  const curves = edges.slice(1).map((end, i) => curveOf(series, edges[i], end, price));
  curves.forEach((curve, i) => writeResiduals(series, edges[i], edges[i + 1], curve, residuals));
  const parameters = curves.reduce((sum, { degree }) => sum + degree + 3, -2);
  const noise = noiseOf(residuals, parameters, curves.length);
  const flat = curves.filter(({ degree }) => degree === 0).length;
  return {
    edges,
    curves,
    flat,
    noise: noise.variance > least ? noise : { ...noise, variance: least, inflation: 1, skew: 0 },
  };
}

/** How far two neighbouring changes beat one in its best place. A short slope across one jump makes each seem needed. */
function evidenceOfPair(series: Series, pieces: Pieces, edge: number, room: Float64Array): number {
  const { edges, curves, noise } = pieces;
  const variance = noise.variance * noise.inflation;
  const price = DEGREE_PRICE * variance;
  const one = splitCosts(series, edges[edge - 1], edges[edge + 2], price, room).reduce((a, b) => Math.min(a, b));
  const three = curves.slice(edge - 1, edge + 2).map((curve) => curve.repriced(price));
  return (one - three.reduce((sum, { squares, degree }) => sum + squares + degree * price, 0)) / variance - CLEAR_JUMP;
}

/** The place of a change as a turn of the trend, unless it clearly has a jump or a bend. */
function turnAt(
  series: Series,
  edges: readonly number[],
  edge: number,
  price: number,
  variance: number,
): ChangePlace | undefined {
  const [start, middle, end] = edges.slice(edge - 1, edge + 2);
  const [before, after] = [curveOf(series, start, middle, price), curveOf(series, middle, end, price)];
  if (before.degree + after.degree === 0) return undefined;
  const costs = turnCosts(series, start, end, LEAST_STRETCH);
  const place = placeOf(costs, start, variance);
  return costs[place.index - start] <= before.squares + after.squares + CLEAR_JUMP * variance ? place : undefined;
}

/** Up to a quarter of the edges, none beside another, since each is judged with its neighbours in place. */
function weakestOf(evidence: readonly number[]): Set<number> {
  const failing = evidence.flatMap((value, i) => (value >= 0 ? [] : [i])).sort((a, b) => evidence[a] - evidence[b]);
  const weakest = new Set<number>();
  for (const i of failing)
    if (weakest.size < Math.max(evidence.length >> 2, 1) && !weakest.has(i - 1) && !weakest.has(i + 1)) weakest.add(i);
  return weakest;
}

/**
 * Starts from far too many changes. Each round moves them to where they fit best, measures the noise that they leave,
 * and drops the weakest, until all that remain are significant. So no change is mistaken for noise that lasts.
 */
export function segmentSeries(series: Series, level: number, wander: Wander = 'if-shown'): Segments {
  const rows = series.values.length;
  const room = new Float64Array(rows);
  const least = (LEAST_NOISE * curveOf(series, 0, rows, Number.MAX_VALUE).squares) / rows;
  const count = least > 0 ? Math.min(Math.floor(rows / FIRST.rows), FIRST.stretches) : 1;
  let edges = Array.from({ length: count + 1 }, (_, i) => Math.round((i * rows) / count));
  let price = DEGREE_PRICE * piecesOf(series, edges, 0, least, room).noise.variance;
  const placeAt = (edge: number, unit: number): ChangePlace =>
    placeOf(splitCosts(series, edges[edge - 1], edges[edge + 1], price, room), edges[edge - 1], unit);
  for (;;) {
    for (let edge = 1; edge < edges.length - 1; edge++) edges[edge] = placeAt(edge, 0).index;
    const pieces = piecesOf(series, edges, price, least, room);
    const inner = edges.slice(1, -1);
    let weakest = weakestOf(inner.map((_, i) => evidenceAt(series, pieces, i + 1, level)));
    if (weakest.size === 0)
      weakest = weakestOf(inner.slice(1).map((_, i) => evidenceOfPair(series, pieces, i + 1, room)));
    price = DEGREE_PRICE * pieces.noise.variance * pieces.noise.inflation;
    if (weakest.size === 0 && wander !== 'never' && pieces.noise.variance > least)
      weakest = weakestOf(evidenceBeyondWander(series, pieces, level, room, wander === 'assumed'));
    if (weakest.size > 0) {
      edges = edges.filter((_, edge) => !weakest.has(edge - 1));
      continue;
    }
    const places = inner.map((index, i) => {
      const variance = varianceAt(pieces, i + 1);
      const place = turnAt(series, edges, i + 1, price, variance) ?? { ...placeAt(i + 1, variance), index };
      edges[i + 1] = place.index;
      return { ...place, earliest: Math.min(place.earliest, place.index), latest: Math.max(place.latest, place.index) };
    });
    const curves = edges.slice(1).map((end, i) => curveOf(series, edges[i], end, price));
    return { places, curves, noise: pieces.noise };
  }
}
