// A table of features with a label, as a bandit: each class is an arm, which earns 1 in its own rows.
import { InputError, LIMITS, refuse, show } from '#core';
import type { TableOptions } from '../file-options.js';
import { contentColumns, distinct, hasUnit, isText, isTruths, timeColumns } from '../shape/columns.js';
import { emptyFrame, indicesTo, selected, type Frame } from '../shape/frame.js';
import { inOrder } from '../shape/order.js';
import { RowTimes } from '../shape/row-times.js';
import { essenceOf } from '../shape/spellings.js';
import { numberReader } from '../sheet/number-reader.js';
import type { Sheet } from '../sheet/sheet.js';
import { isDate, isMissing, mostly, parseNumber } from '../values/numbers.js';
import { TARGET, foldName } from '../values/words.js';
import type { Features } from './features.js';

/** A column of such a name is the time even if it holds numbers, as a spreadsheet's serial dates are. */
const STAMP = /^(date|date.?time|time.?stamp|datum|fecha)$/;
const MOST_CLASSES = 1000;
/** A column is taken for the classes only if each has about this many rows. */
const ROWS_PER_CLASS = 4;

/** Numbers the different cells of a column. Spellings of one name share a number. */
class Codes {
  readonly names: string[] = [];
  private readonly byCell: Map<string, number> = new Map();
  private readonly byEssence: Map<string, number> = new Map();

  constructor(private readonly sheet: Sheet) {}

  of(cell: string): number {
    const known = this.byCell.get(cell);
    if (known !== undefined) return known;
    const essence = this.sheet.options.exactNames ? cell : essenceOf(cell);
    const code = this.byEssence.get(essence) ?? this.names.push(cell) - 1;
    if (this.names[code] !== cell) this.sheet.notes.add('joined the spellings of', '--exact-names', this.names[code]);
    this.byEssence.set(essence, code);
    this.byCell.set(cell, code);
    return code;
  }
}

/** "None" and "n.a." may be gaps among numbers, but the first is a common name. */
const isBlank = (cell: string): boolean => isMissing(cell) && !/^n(one|il)$/i.test(cell);

/** Such a column names the arm in a long table, whose times repeat or whose only other column is the reward. */
function couldNameArms(sheet: Sheet, target: number, others: readonly number[]): boolean {
  const time = timeColumns(sheet, others);
  const isKey = time.length > 0 && distinct(sheet, [...time, target]) === sheet.sample.length;
  return (isKey && distinct(sheet, time) <= 0.75 * sheet.sample.length) || others.length - time.length < 2;
}

/** The column of classes, if the table has one. */
export function targetOf(sheet: Sheet, { target, long, columns }: TableOptions): number | undefined {
  if (target === 'none') return undefined;
  if (target !== undefined) return sheet.column(target);
  if (long !== undefined || columns !== undefined) return undefined;
  const content = contentColumns(sheet);
  return content.findLast((column) => {
    if (!TARGET.test(foldName(sheet.names[column]))) return false;
    const isDiscrete = sheet
      .filled(column)
      .every((cell) => (parseNumber(cell, 'point') ?? parseNumber(cell, 'comma') ?? 0) % 1 === 0);
    const others = content.filter((other) => other !== column);
    return (
      isDiscrete &&
      distinct(sheet, [column]) * ROWS_PER_CLASS <= sheet.sample.length &&
      !couldNameArms(sheet, column, others)
    );
  });
}

/** The columns that order the rows, and the features. A number such as the hour is a feature, and only a date the time. */
function columnsOf(
  sheet: Sheet,
  target: number,
  { time, columns }: TableOptions,
): { time: number[]; features: number[] } {
  const others = contentColumns(sheet).filter((column) => column !== target);
  const dated = others.filter(
    (column) => mostly(sheet.filled(column), isDate) || STAMP.test(foldName(sheet.names[column])),
  );
  const times = time === undefined ? dated : time === 'none' ? [] : sheet.columns(time);
  const features =
    columns === undefined
      ? others.filter((column) => !times.includes(column) && !dated.includes(column))
      : sheet.columns(columns);
  const names = features.map((column) => sheet.names[column]);
  if (features.includes(target)) refuse(sheet.path, '--columns', 'the features, without the classes', columns);
  if (features.length > LIMITS.fields)
    refuse(sheet.path, 'the features', `at most ${LIMITS.fields} (see --columns)`, features.length);
  const odd = names.find((name, i) => name === '' || names.indexOf(name) < i);
  if (odd !== undefined)
    throw new InputError(
      `${sheet.path}: each feature needs a name of its own, and ${show(odd)} is none (see --columns)`,
    );
  return { time: times, features };
}

/** The classes in the order of their names, so that the order of the rows does not number the arms. */
function rewardsOf(sheet: Sheet, target: number, classes: readonly string[], labels: Int32Array): Frame {
  if (classes.length < 2) refuse(sheet.path, `the classes in ${show(sheet.names[target])}`, 'at least two', classes);
  const names = classes.toSorted(new Intl.Collator('en', { numeric: true }).compare);
  const arms = classes.map((name) => names.indexOf(name));
  const rewards = emptyFrame(sheet.path, names, labels.length);
  rewards.values.fill(0);
  labels.forEach((label, row) => (rewards.values[row * names.length + arms[label]] = 1));
  return rewards;
}

export function readLabelled(
  sheet: Sheet,
  target: number,
  options: TableOptions,
): { rewards: Frame; features: Features } {
  const { path, notes } = sheet;
  const { time, features } = columnsOf(sheet, target, options);
  const most = sheet.mostRows();
  const room = emptyFrame(
    path,
    features.map((column) => sheet.names[column]),
    most,
  );
  const isCategory = (column: number): boolean =>
    (isText(sheet, column) && !hasUnit(sheet, column)) || isTruths(sheet, column);
  const codes = features.map((column) => (isCategory(column) ? new Codes(sheet) : null));
  const read = numberReader(
    sheet,
    features.filter((_, i) => !codes[i]),
  );
  const timeline = time.length > 0 ? new RowTimes(sheet, time, most) : undefined;
  const [classes, labels] = [new Codes(sheet), new Int32Array(most)];
  let count = 0;
  sheet.forEachRow((row) => {
    const { cells, line } = row;
    if (isBlank(cells[target])) return notes.add('left out rows with no class', undefined, line);
    labels[count] = classes.of(cells[target]);
    if (labels[count] >= MOST_CLASSES)
      throw sheet.badCell(
        row,
        target,
        `is one class more than the ${MOST_CLASSES} that a table may have (see --target)`,
      );
    features.forEach((column, i) => {
      const [cell, own] = [cells[column], codes[i]];
      if (cell.length > LIMITS.text)
        throw sheet.badCell(row, column, `has more than ${LIMITS.text} characters (see --columns)`);
      room.values[count * features.length + i] = !own ? read(row, column) : isBlank(cell) ? NaN : own.of(cell);
    });
    timeline?.add(cells);
    count++;
  });
  const { rows, times } = inOrder(sheet, timeline, indicesTo(count), 'always');
  const isClock = timeline?.kind === 'dates' || timeline?.kind === 'parts';
  return {
    rewards: rewardsOf(
      sheet,
      target,
      classes.names,
      rows.map((row) => labels[row]),
    ),
    features: {
      ...selected(path, room, rows, indicesTo(features.length)),
      categories: codes.map((own) => own?.names ?? null),
      times: isClock ? times : undefined,
    },
  };
}
