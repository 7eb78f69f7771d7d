import { refuse, requireNumber, unixUnitOf, type Point } from '#core';
import { MOST_INPUTS } from './log-limits.js';
import type { Clock } from './row-clock.js';

/** A row's input: a number or the name of a category, or a list of up to 8 of them. */
export type Input = number | string | readonly (number | string)[];

/** One row of a log. */
export interface LogRow {
  /** The input. Leave it out for a plain series. */
  readonly x?: Input;
  /** The output. */
  readonly y: number;
  /** When it happened: never before the row above. Default: rows are evenly spaced. */
  readonly time?: number | Date;
}

export interface Inputs {
  /** A category is its index among the names. */
  readonly points: readonly Point[];
  readonly categories: readonly (readonly string[] | undefined)[];
  /** Each axis's place among those that were given. */
  readonly axes: readonly number[];
}

/** An x that never falls is time if it has this many values. With fewer it is a setting that was raised. */
const LEAST_TIMES = 12;

const listOf = (x: Input | undefined): readonly (number | string)[] =>
  x === undefined ? [] : typeof x === 'object' ? x : [x];

/** Checks a row, and that it is like the one above. */
export function requireRow(owner: string, number: number, row: LogRow, above: LogRow | undefined): void {
  const { x, y, time } = row ?? {};
  const [own, usual] = [listOf(x), listOf(above ? above.x : x)];
  if (!Number.isInteger(own?.length) || own.length > MOST_INPUTS)
    refuse(owner, `x in row ${number}`, `a number or a string, or a list of at most ${MOST_INPUTS}`, x);
  if (own.length !== usual.length)
    refuse(owner, `x in row ${number}`, `of length ${usual.length}, as in the rows above`, x);
  for (let axis = 0; axis < own.length; axis++) {
    if (typeof usual[axis] !== 'string') requireNumber(owner, `x in row ${number}`, own[axis]);
    else if (typeof own[axis] !== 'string') refuse(owner, `x in row ${number}`, 'a string, as in the rows above', x);
  }
  requireNumber(owner, `y in row ${number}`, y);
  if (time === undefined && above?.time === undefined) return;
  requireNumber(owner, `time in row ${number}`, time instanceof Date ? Number(time) : time);
  if (above && !(Number(time) >= Number(above.time)))
    refuse(owner, `time in row ${number}`, 'given in every row, and never before that of the row above', time);
}

/** Numbers the categories in the order of their mean y, so that neighbours are alike. */
function coded(column: readonly string[], y: Float64Array): { codes: number[]; names: string[] } {
  const tallies = new Map<string, { count: number; mean: number }>();
  column.forEach((name, row) => {
    const tally = tallies.get(name) ?? { count: 0, mean: 0 };
    tally.mean += (y[row] - tally.mean) / ++tally.count;
    tallies.set(name, tally);
  });
  const names = [...tallies].sort(([, a], [, b]) => a.mean - b.mean).map(([name]) => name);
  const codes = new Map(names.map((name, code) => [name, code]));
  return { codes: column.map((name) => codes.get(name) as number), names };
}

function onlyRises(values: ArrayLike<number>): boolean {
  let rises = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[i - 1]) return false;
    rises += Number(values[i] > values[i - 1]);
  }
  return rises + 1 >= Math.min(LEAST_TIMES, values.length);
}

/** Parts checked rows into their clock and their inputs. An x that is constant, or is time, is no input. */
export function partsOf(
  x: readonly (Input | undefined)[] | undefined,
  y: Float64Array,
  time: readonly (number | Date | undefined)[] | undefined,
): { clock: Clock; inputs: Inputs | undefined } {
  const columns = Array.from(listOf(x?.[0]), (_, axis) => {
    const column = (x ?? []).map((input) => (typeof input === 'object' ? input[axis] : input));
    const { codes, names } =
      typeof column[0] === 'string' ? coded(column as string[], y) : { codes: column as number[] };
    return { axis, codes, names, isTime: !names && onlyRises(codes) };
  });
  const given = time?.[0] === undefined ? columns.find(({ isTime }) => isTime)?.codes : time;
  const unit = given?.[0] instanceof Date ? 1 : given && unixUnitOf(Number(given[0]), Number(given.at(-1)));
  const times = y.map((_, row) => Number(given?.[row] ?? row) * (unit ?? 1));
  const kept = columns.filter(({ codes, isTime }) => !isTime && codes.some((code) => code !== codes[0]));
  const clock = { times, isCalendar: unit !== undefined, isGiven: given !== undefined };
  if (kept.length === 0) return { clock, inputs: undefined };
  const points = Array.from(y, (_, row) => kept.map(({ codes }) => codes[row]));
  return { clock, inputs: { points, categories: kept.map(({ names }) => names), axes: kept.map(({ axis }) => axis) } };
}
