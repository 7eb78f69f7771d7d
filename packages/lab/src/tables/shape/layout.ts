import { InputError, refuse, show } from '#core';
import { isDate, isNumber } from '../values/numbers.js';
import type { TableOptions } from '../options.js';
import { foldName, type Sheet } from '../sheet/sheet.js';

export type Layout =
  | { form: 'wide'; arms: number[]; labels: number[]; time: number | undefined }
  | { form: 'long'; time: number; arm: number; reward: number };

const TIME =
  /^(time|date|date.?time|time.?stamp|step|time.?step|datum|zeit|fecha)$|^(date|time)[ _(]|[ _](date|time)$|_at$/;
const LEADING_TIME = /^(t|ts|day|hour|minute|week|month|year|period|round|epoch|iteration|trial)$/;
const ARM = /^(arm|action|option|variant|variable|station|sensor|name|key)([ _]?(id|name))?$/;

const mostly = (cells: string[], test: (cell: string) => boolean): boolean =>
  cells.filter(test).length > cells.length / 2;

/** Whether a column rises by one amount at every row, as no measurement does. */
function isCounter(sheet: Sheet, column: number, least: number): boolean {
  const values = sheet.filled(column).map(Number);
  const step = values[1] - values[0];
  return values.length >= least && values.every((value, i) => i === 0 || (step > 0 && value - values[i - 1] === step));
}

/** The columns after any index that pandas or R has added. */
export function contentColumns(sheet: Sheet): number[] {
  const columns = sheet.names.map((_, column) => column);
  const isIndex = (column: number): boolean => {
    const name = foldName(sheet.names[column]);
    const counts =
      /^(x|id|n|no\.?|nr\.?|#)$/.test(name) &&
      ['0', '1'].includes(sheet.filled(column)[0]) &&
      isCounter(sheet, column, 4);
    return (
      counts ||
      (/^(|unnamed: \d+(\.\d+)?|\.\.\.\d+|index|level_0|row|row.?names?)$/.test(name) &&
        sheet.filled(column).every((cell) => /^\d+$/.test(cell)))
    );
  };
  const first = columns.findIndex((column) => !isIndex(column));
  return columns
    .slice(Math.max(first, 0))
    .filter((column) => sheet.names[column] !== '' || sheet.filled(column).length > 0);
}

function isTimeColumn(sheet: Sheet, column: number, leading: boolean): boolean {
  const name = foldName(sheet.names[column]);
  const cells = sheet.filled(column);
  // "time" alone labels rows wherever it stands, but "load time" holds rewards unless it rises.
  const rising = cells.every((cell, i) => i === 0 || !(Number(cell) < Number(cells[i - 1])));
  const named = TIME.test(name) && (rising || !/[ _(]/.test(name));
  return (
    named ||
    mostly(cells, isDate) ||
    (leading && (name === '' || LEADING_TIME.test(name) || mostly(cells, (cell) => !isNumber(cell))))
  );
}

function longLayout(sheet: Sheet, columns: number[]): Layout | undefined {
  const isText = (column: number): boolean => mostly(sheet.filled(column), (cell) => !isNumber(cell) && !isDate(cell));
  const find = (among: number[], pattern: RegExp): number | undefined =>
    among.find((column) => pattern.test(foldName(sheet.names[column])));
  const arm = find(columns, ARM) ?? columns.findLast(isText);
  const rest = columns.filter((column) => column !== arm);
  const time =
    rest.find((column) => isTimeColumn(sheet, column, false)) ??
    find(rest, LEADING_TIME) ??
    (rest[0] < (arm ?? 0) ? rest[0] : undefined);
  const values = rest.filter((column) => column !== time);
  const reward = find(values, /^(reward|value)$/);
  if (arm === undefined || time === undefined || values.length === 0) return undefined;
  if (ARM.test(foldName(sheet.names[arm])) && (reward ?? values.length === 1) !== false)
    return { form: 'long', time, arm, reward: reward ?? values[0] };
  const repeats = new Set(sheet.filled(arm)).size < sheet.sample.length;
  return values.length === 1 && repeats ? { form: 'long', time, arm, reward: values[0] } : undefined;
}

/** Tells a long table from a wide one, and the arms of a wide one from the columns that label its rows. */
export function layoutOf(sheet: Sheet, { time, long }: TableOptions): Layout {
  if (long !== undefined) {
    const named = long.split(',').map((name) => sheet.column(name));
    if (new Set(named).size !== 3) refuse(sheet.path, '--long', 'three different columns, as in time,arm,reward', long);
    return { form: 'long', time: named[0], arm: named[1], reward: named[2] };
  }
  const columns = contentColumns(sheet);
  const found = time === undefined ? longLayout(sheet, columns) : undefined;
  if (found) return found;
  const labels = time === undefined || time === 'none' ? [] : [sheet.column(time)];
  for (const [position, column] of columns.entries()) {
    if (time === undefined && isTimeColumn(sheet, column, position === labels.length)) labels.push(column);
  }
  const arms = columns.filter((column) => !labels.includes(column));
  if (arms.length === 0)
    throw new InputError(
      `${sheet.path} has no column of numbers among ${show(sheet.names)}. See --delimiter and --time.`,
    );
  if (time === undefined && labels.length === 0 && isCounter(sheet, arms[0], 4)) {
    const name = show(sheet.names[arms[0]]);
    throw new InputError(
      `${sheet.path}: column ${name} rises evenly, so it may be the time and not an arm. Say which with --time ${name} or --time none.`,
    );
  }
  return { form: 'wide', arms, labels, time: time === undefined && labels.length === 1 ? labels[0] : undefined };
}
