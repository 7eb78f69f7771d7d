import { InputError, refuse, show } from '#core';
import type { TableOptions } from '../file-options.js';
import type { Sheet } from '../sheet/sheet.js';
import { isDate } from '../values/numbers.js';
import { ARM, CHOICE, REMARK, foldName } from '../values/words.js';
import {
  areYears,
  contentColumns,
  distinct,
  hasUnit,
  isCounter,
  isDressed,
  isText,
  isTruths,
  timeColumns,
} from './columns.js';

export interface WideLayout {
  readonly form: 'wide';
  readonly time: number[];
  readonly arms: number[];
}

export interface LongLayout {
  readonly form: 'long';
  readonly time: number[];
  readonly arm: number;
  readonly reward: number;
}

/** A row for each arm, and a column for each step. */
export interface TransposedLayout {
  readonly form: 'transposed';
  readonly arm: number;
  readonly steps: number[];
}

export type TableLayout = WideLayout | LongLayout | TransposedLayout;

const namesOf = (sheet: Sheet, columns: readonly number[]): string =>
  show(columns.map((column) => sheet.names[column]).join());

function armColumn(sheet: Sheet, others: readonly number[], time: readonly number[]): number | undefined {
  const rows = sheet.sample.length;
  const isNamed =
    (pattern: RegExp) =>
    (column: number): boolean =>
      pattern.test(foldName(sheet.names[column]));
  const repeats = (column: number): boolean => distinct(sheet, [column]) < rows;
  const texts = others.filter(
    (column) =>
      isText(sheet, column) &&
      !isNamed(REMARK)(column) &&
      sheet.sample.filter(({ cells }) => cells[column] !== '').length > 0.6 * rows,
  );
  const numbers = others.filter((column) => !isText(sheet, column));
  const named = others.find(isNamed(ARM));
  // A table that is sorted by arm may show one arm and no repeated time in all its first rows.
  if (
    named !== undefined &&
    (texts.includes(named) ||
      numbers.length <= 2 ||
      others.some(isNamed(/^(reward|value)$/)) ||
      distinct(sheet, time) < rows)
  )
    return named;
  if (distinct(sheet, time) <= 0.75 * rows) {
    const candidates = [
      ...others.filter((column) => numbers.length > 1 && isDressed(sheet, column)).reverse(),
      ...texts,
    ].filter(repeats);
    const apart = (column: number): number =>
      distinct(sheet, [...time, column]) - (texts.includes(column) ? 0 : 0.5) - distinct(sheet, [column]) / rows / 4;
    const best = candidates.reduce(
      (a: number | undefined, b) => (a === undefined || apart(b) >= apart(a) ? b : a),
      undefined,
    );
    if (best !== undefined && (texts.includes(best) || distinct(sheet, [best]) < rows / 2 + 1)) return best;
  }
  if (numbers.length === 1) return texts.findLast(repeats);
  return texts.find((column) => isNamed(CHOICE)(column) && repeats(column) && distinct(sheet, [column]) > 1);
}

function longLayout(sheet: Sheet, columns: readonly number[], found: readonly number[]): LongLayout | undefined {
  const time = found.length > 0 ? [...found] : columns.slice(0, 1);
  const others = columns.filter((column) => !time.includes(column));
  const arm = armColumn(sheet, others, time);
  const values = others.filter((column) => column !== arm && !isText(sheet, column) && sheet.filled(column).length > 0);
  if (arm === undefined || values.length === 0) return undefined;
  const measured = values.length > 1 ? values.filter((column) => !isCounter(sheet, column)) : values;
  const reward =
    values.find((column) => /^(reward|value)$/.test(foldName(sheet.names[column]))) ??
    (measured.length === 1 ? measured[0] : undefined);
  if (reward !== undefined) return { form: 'long', time, arm, reward };
  if (distinct(sheet, [arm]) === 1 && distinct(sheet, time) === sheet.sample.length && sheet.mostRows() < 1200)
    return undefined;
  if (distinct(sheet, [arm]) === sheet.sample.length) return undefined;
  throw new InputError(
    `${sheet.path}: ${namesOf(sheet, [arm])} seems to name the arm in each row, but any of ${namesOf(sheet, values)} may be its reward. Say which, as in --long ${namesOf(sheet, [...time, arm, values[0]])}. If each column is an arm, use --columns ${namesOf(sheet, values)}.`,
  );
}

function transposedLayout(sheet: Sheet, columns: readonly number[], isAsked: boolean): TransposedLayout | undefined {
  const dated = columns.filter((column) => isDate(sheet.names[column]) || /^(1[89]|20)\d\d$/.test(sheet.names[column]));
  const names = dated.map((column) => sheet.names[column]);
  const labels = columns.filter((column) => !dated.includes(column) && isText(sheet, column));
  const arm = labels.find((column) => distinct(sheet, [column]) === sheet.sample.length) ?? labels[0];
  if (isAsked)
    return {
      form: 'transposed',
      arm: arm ?? columns[0],
      steps: dated.length > 1 ? dated : columns.slice(1).filter((column) => !labels.includes(column)),
    };
  const isTimes = dated.length > columns.length / 2 && (areYears(names) || (names.length >= 3 && names.every(isDate)));
  return isTimes && arm !== undefined && timeColumns(sheet, labels).length === 0
    ? { form: 'transposed', arm, steps: dated }
    : undefined;
}

/** With no time, a column of names that repeat says which arm each row played. */
function requireNotPlayed(sheet: Sheet, columns: readonly number[]): void {
  const played = columns.find((column) => {
    const [name, count] = [foldName(sheet.names[column]), distinct(sheet, [column])];
    const isArm =
      ARM.test(name) || (isText(sheet, column) && !REMARK.test(name) && (CHOICE.test(name) || columns.length === 2));
    return isArm && count > 1 && count <= sheet.sample.length / 3;
  });
  if (played === undefined) return;
  throw new InputError(
    `${sheet.path}: ${namesOf(sheet, [played])} seems to name the one arm that each row played, and no column gives the time. A replay needs every arm's reward at each step. If the other columns are the arms, name them with --columns.`,
  );
}

function wideLayout(sheet: Sheet, columns: readonly number[], time: number[], isGuess: boolean): WideLayout {
  const others = columns.filter((column) => !time.includes(column));
  const [first] = others;
  if (isGuess && time.length === 0) requireNotPlayed(sheet, others);
  // Such as 5%, 10% and 15% before columns of plain numbers.
  const isDressedLabel =
    others.length > 1 &&
    isDressed(sheet, first) &&
    !isTruths(sheet, first) &&
    !others.slice(1).some((column) => isDressed(sheet, column));
  const isLabelled = isGuess && time.length === 0 && others.length > 0 && (isText(sheet, first) || isDressedLabel);
  const arms = others.slice(isLabelled ? 1 : 0).filter((column) => !isText(sheet, column) || hasUnit(sheet, column));
  if (arms.length === 0)
    throw new InputError(
      `${sheet.path} has no column of numbers among ${show(sheet.names)}. See --delimiter and --time.`,
    );
  if (isGuess && time.length === 0 && !isLabelled && isCounter(sheet, arms[0])) {
    const name = namesOf(sheet, arms.slice(0, 1));
    throw new InputError(
      `${sheet.path}: column ${name} moves evenly, so it may be the time and not an arm. Say which with --time ${name} or --time none.`,
    );
  }
  return { form: 'wide', arms, time: isLabelled ? [first] : time };
}

function givenLong(sheet: Sheet, long: string): LongLayout {
  const named = sheet.columns(long);
  if (named.length < 3 || new Set(named).size < named.length)
    refuse(sheet.path, '--long', 'three different columns, as in time,arm,reward', long);
  return { form: 'long', time: named.slice(0, -2), arm: named[named.length - 2], reward: named[named.length - 1] };
}

/** Tells a long table from a wide one, and the arms of a wide one from its other columns. */
export function layoutOf(sheet: Sheet, { time, long, columns: listed }: TableOptions): TableLayout {
  if (long !== undefined && listed !== undefined)
    throw new InputError(`${sheet.path}: --columns is for a wide table, and --long for a long one`);
  if (long !== undefined) return givenLong(sheet, long);
  const columns = contentColumns(sheet);
  const isAcross = time === 'header' && !sheet.names.some((name) => foldName(name) === time);
  const isGuess = time === undefined && listed === undefined;
  const transposed = isAcross || isGuess ? transposedLayout(sheet, columns, isAcross) : undefined;
  if (transposed) return transposed;
  const arms = listed === undefined ? [] : sheet.columns(listed);
  const rest = columns.filter((column) => !arms.includes(column));
  const times = time === undefined ? timeColumns(sheet, rest) : time === 'none' ? [] : sheet.columns(time);
  if (listed !== undefined) return { form: 'wide', arms, time: times };
  return (isGuess ? longLayout(sheet, columns, times) : undefined) ?? wideLayout(sheet, columns, times, isGuess);
}
