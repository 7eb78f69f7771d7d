import { clamp, show } from '#core';
import type { Entries, ListSetting, RangeSetting, Value } from './declaration.js';

/** One setting as an axis of the model's space. */
export interface Scale {
  readonly low: number;
  readonly high: number;
  /** The number of values that can be asked for. */
  readonly count: number;
  readonly ordered: boolean;
  /** Whether the values lie at 0, 1, 2 and so on. */
  readonly isRanked: boolean;
  /** What `place` takes, in words. */
  readonly rule: string;
  /** Where a value lies, also one between those that can be asked for. Undefined if it has no place. */
  place(value: unknown): number | undefined;
  /** The nearest value that can be asked for. */
  nearest(place: number): Value;
  /** The value at a place exactly, if there is one. */
  exactly(place: number): Value | undefined;
  /** The value of a rank, where they can be counted. */
  ranked(rank: number): Value;
}

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max((digits.split('.')[1] ?? '').length - Number(exponent), 0);
}

/** A range with no step has about this many significant digits in its width. */
const DIGITS = 6;

function rangeScale({ min, max, step, log }: RangeSetting): Scale {
  const decimals = Math.min(Math.max(decimalsOf(min), decimalsOf(step ?? 1)), 100);
  const count = step ? Math.floor(((max - min) / step) * (1 + 1e-13) + 1e-9) + 1 : min === max ? 1 : Infinity;
  const ranked = (rank: number): number => Math.min(Number((min + rank * (step ?? 0)).toFixed(decimals)) + 0, max);
  const isRanked = step !== undefined && !log;
  const valueAt = (place: number): number => (log ? Math.exp(place) : isRanked ? min + place * step : place);

  function nearest(place: number): number {
    const value = clamp(valueAt(place), min, max);
    if (step) return ranked(clamp(Math.round((value - min) / step), 0, count - 1));
    const finest = (log ? Math.min(value, max - min) : max - min) * 10 ** -DIGITS;
    if (Math.abs(value) < finest) return clamp(0, min, max);
    const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(finest));
    return clamp(Number(value.toPrecision(clamp(digits || 1, 1, 17))), min, max);
  }

  function place(value: unknown): number | undefined {
    if (typeof value !== 'number' || !(value >= min && value <= max)) return undefined;
    if (!isRanked) return log ? Math.log(value) : value;
    const rank = (value - min) / step;
    return Math.abs(rank - Math.round(rank)) < 1e-6 || ranked(Math.round(rank)) === value ? Math.round(rank) : rank;
  }

  return {
    low: place(min) as number,
    high: place(step ? ranked(count - 1) : max) as number,
    count,
    ordered: true,
    isRanked,
    rule: `a number from ${min} to ${max}`,
    place,
    nearest,
    exactly: (at) => (place(nearest(at)) === at ? nearest(at) : clamp(valueAt(at), min, max)),
    ranked,
  };
}

function listScale({ values, ordered }: Required<ListSetting>): Scale {
  const ranks = new Map(values.map((value, rank) => [value, rank]));
  const numbers = ordered && values.every((value) => typeof value === 'number') ? values : undefined;

  function between(value: unknown): number | undefined {
    const above = typeof value === 'number' ? (numbers?.findIndex((other) => other > value) ?? -1) : -1;
    if (!numbers || above < 1) return undefined;
    return above - (numbers[above] - (value as number)) / (numbers[above] - numbers[above - 1]);
  }

  function exactly(place: number): Value | undefined {
    const below = Math.floor(place);
    return below === place
      ? values[place]
      : numbers && numbers[below] + (place - below) * (numbers[below + 1] - numbers[below]);
  }

  return {
    low: 0,
    high: values.length - 1,
    count: values.length,
    ordered,
    isRanked: true,
    rule: numbers ? `a number from ${numbers[0]} to ${numbers.at(-1)}` : `one of ${show(values)}`,
    place: (value) => ranks.get(value as Value) ?? between(value),
    nearest: (place) => values[clamp(Math.round(place), 0, values.length - 1)],
    exactly,
    ranked: (rank) => values[rank],
  };
}

export const scaleOf = ([, setting]: Entries[number]): Scale =>
  'values' in setting ? listScale(setting) : rangeScale(setting);
