// The ways in which a reward may depend on a visitor.
import { DAY, quantileOfSorted } from '#core';
import type { FieldValue, Pool, Visitor } from '../history/pool.js';

/**
 * A view of one field, or of the time. A category has `values`. A number has a `line`, a `curve` beyond that, and
 * may be `absent`. The time has the wave of the `day`, finer waves for its `hours`, and those of the `week`.
 */
export interface FieldBasis {
  readonly kind: 'values' | 'line' | 'curve' | 'absent' | 'day' | 'hours' | 'week';
  /** The field's index, or {@link TIME}. */
  readonly field: number;
}

export const TIME: number = -1;

/** One basis, or the product of two. */
export type Factor = readonly FieldBasis[];

/** For each numeric field, its quantiles at even normal scores. */
export type Knots = readonly (readonly number[])[];

/** The knots reach this many standard deviations each way, and rest on this many visits. */
const KNOTS = { count: 21, reach: 2.5, sample: 512 };

/** A run of harmonics, with sizes that fall with the frequency and whose squares sum to 1. */
function harmonics(first: number, count: number): { multiple: number; size: number }[] {
  const multiples = Array.from({ length: count }, (_, i) => first + i);
  return multiples.map((multiple) => ({ multiple, size: 1 / multiple / Math.hypot(...multiples.map((m) => 1 / m)) }));
}

const WAVES = { curve: harmonics(2, 4), day: harmonics(1, 1), hours: harmonics(2, 3), week: harmonics(1, 3) };

export const periodOf = ({ kind }: FieldBasis): number => (kind === 'week' ? 7 * DAY : DAY);
/** Within 0.01 of a normal score's. */
const rankOf = (score: number): number => 1 / (1 + Math.exp(-1.7 * score));
const scoreOfKnot = (index: number): number => KNOTS.reach * ((2 * index) / (KNOTS.count - 1) - 1);

/** Up to about this many items, evenly spread, with no period that the items could share. */
export const sampleOf = <Item>(items: readonly Item[], count: number): Item[] =>
  items.filter((_, i) => (i * Math.SQRT2) % 1 < count / items.length);

export function knotsOf(visitors: readonly Visitor[], isCategory: readonly boolean[]): Knots {
  const sample = sampleOf(visitors, KNOTS.sample);
  return isCategory.map((category, field) => {
    const known = category ? [] : sample.flatMap(({ values }) => values[field] ?? []);
    const sorted = Float64Array.from(known, Number).sort();
    const length = sorted.length > 0 ? KNOTS.count : 0;
    return Array.from({ length }, (_, i) => quantileOfSorted(sorted, rankOf(scoreOfKnot(i))));
  });
}

/** A number's normal score, which no unit and no long tail can alter. Ties share theirs. */
function scoreOf(knots: readonly number[], value: number): number {
  let below = 0;
  while (below < knots.length && knots[below] < value) below++;
  if (below === knots.length) return below > 0 ? KNOTS.reach : 0;
  if (knots[below] === value) return scoreOfKnot((below + knots.lastIndexOf(value)) / 2);
  return scoreOfKnot(below && below - (knots[below] - value) / (knots[below] - knots[below - 1]));
}

/** A number's score, or the time. NaN if it is missing or unknown. For its absence, 1 or 0. */
export function readingOf({ kind, field }: FieldBasis, { values, time }: Visitor, knots: Knots): number {
  if (field === TIME) return time ?? NaN;
  const value = values[field];
  if (kind === 'values' || kind === 'absent') return Number(kind === 'values' || value === null);
  return typeof value === 'number' ? scoreOf(knots[field], value) : NaN;
}

/** Over all visitors, their squares sum to about 1. A missing reading gives NaN, which stands for no feature. */
function featuresOfBasis(basis: FieldBasis, reading: number): number[] {
  const { kind } = basis;
  if (kind === 'values' || kind === 'absent' || kind === 'line') return [reading];
  const angle = Math.PI * (kind === 'curve' ? rankOf(reading) : 2 * ((reading / periodOf(basis)) % 1));
  if (kind === 'curve') return WAVES.curve.map(({ multiple, size }) => Math.SQRT2 * size * Math.cos(multiple * angle));
  const waves = (wave: (angle: number) => number): number[] =>
    WAVES[kind].map(({ multiple, size }) => size * wave(multiple * angle));
  return waves(Math.cos).concat(waves(Math.sin));
}

export function featuresOf([first, second]: Factor, visitor: Visitor, knots: Knots): number[] {
  const own = featuresOfBasis(first, readingOf(first, visitor, knots));
  const others = second && featuresOfBasis(second, readingOf(second, visitor, knots));
  if (!others) return own;
  return others.length === 1 ? own.map((a) => a * others[0]) : own.flatMap((a) => others.map((b) => a * b));
}

/** The features of each of its cells. */
export const widthOf = (factor: Factor): number =>
  factor.reduce((width, basis) => width * featuresOfBasis(basis, 0).length, 1);

/** Each combination of a factor's categories is a cell, with weights of its own. Undefined if one is unknown. */
export function cellOf([first, second]: Factor, { values }: Visitor): FieldValue | undefined {
  const cell = first.kind === 'values' ? values[first.field] : 0;
  if (second?.kind !== 'values' || cell === undefined) return cell;
  const other = values[second.field];
  return first.kind === 'values' && other !== undefined ? JSON.stringify([cell, other]) : other;
}

/** The cells that have had two rewards or more, the commonest first. */
export function commonCells(factor: Factor, pools: readonly Pool[]): FieldValue[] {
  const counts = new Map<FieldValue | undefined, number>();
  for (const pool of pools) counts.set(cellOf(factor, pool), (counts.get(cellOf(factor, pool)) ?? 0) + pool.count);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .flatMap(([cell, count]) => (cell === undefined || count < 2 ? [] : [cell]));
}

export const nameOf = (factor: Factor): string => factor.map(({ kind, field }) => `${kind} ${field}`).join();
/** Whether it varies by degrees, and not only from one category to the next. */
export const isGraded = (factor: Factor): boolean => factor.some(({ kind }) => kind !== 'values');
