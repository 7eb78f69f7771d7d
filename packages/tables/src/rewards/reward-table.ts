// A table of rewards, in steps: bytes to text, text to rows, rows to a frame, and then its totals and gaps.
import { InputError, parseOptions, show, textField, type ContextFields, type Point, type Situation } from '#core';
import { TABLE_FIELDS, type TableOptions } from '../file-options.js';
import { contentColumns } from '../shape/columns.js';
import { indicesTo, rowsIn, selected, type Frame } from '../shape/frame.js';
import { fillGaps, filledColumns } from '../shape/gaps.js';
import { readLong } from '../shape/long.js';
import { layoutOf } from '../shape/table-layout.js';
import { columnsWithoutTotals } from '../shape/total-cells.js';
import { readTransposed } from '../shape/transposed.js';
import { readWide } from '../shape/wide.js';
import { Sheet } from '../sheet/sheet.js';
import { readCoordinates } from './arms.js';
import { situationsIn, type Features } from './features.js';
import { readLabelled, targetOf } from './labelled.js';

/** The options of {@link readRewards}. */
export interface RewardFileOptions extends TableOptions {
  /** A file with each arm's name and coordinates. Without it the arms are independent. */
  readonly arms?: string;
}

/** A table ready for `replayEnvironment({ rewards, arms, contextFields, situations })`. */
export interface RewardTable {
  /** One row for each step, with no gaps. */
  readonly rewards: Float64Array[];
  /** The coordinates of each column, if a file gave them. */
  readonly arms?: Point[];
  /** For a table of features with a label: the features' names and kinds. */
  readonly contextFields?: ContextFields;
  /** For such a table: each row's features, and its time if it has one. */
  readonly situations?: Situation[];
  /** The name of each column. */
  readonly names: string[];
  /** The number of empty cells that were filled. */
  readonly gapsFilled: number;
  /** What was read, guessed and left out, in one sentence. */
  readonly summary: string;
}

/** A {@link RewardTable} in one block of memory, which is cheap to send to a thread. */
export type FlatTable = Omit<RewardTable, 'rewards' | 'contextFields' | 'situations'> & {
  readonly values: Float64Array;
  readonly features?: Features;
};

export const REWARD_FILE_FIELDS = { ...TABLE_FIELDS, arms: textField('the file of coordinates') };

/** The table in its own form, as steps by arms, and that form in words. */
function readForm(sheet: Sheet, options: TableOptions): { frame: Frame; form: string } {
  const layout = layoutOf(sheet, options);
  const used = new Set(Object.values(layout).flat());
  for (const column of contentColumns(sheet))
    if (!used.has(column))
      sheet.notes.add('left out the columns', layout.form === 'long' ? '--long' : '--columns', sheet.names[column]);
  if (layout.form === 'transposed')
    return {
      frame: readTransposed(sheet, layout),
      form: 'a row for each arm, with the time in the header (see --time)',
    };
  const frame =
    layout.form === 'long'
      ? readLong(sheet, layout)
      : readWide(sheet, layout, options.time === undefined && options.columns === undefined);
  const labels = layout.time.map((column) => show(sheet.names[column]));
  return { frame, form: `${layout.form} form${labels.length > 0 ? ` with the time in ${labels.join(' and ')}` : ''}` };
}

function labelledTable(sheet: Sheet, target: number, options: RewardFileOptions): FlatTable {
  const stray = (['arms', 'long', 'minimize'] as const).find((name) => options[name]);
  if (stray) throw new InputError(`${sheet.path}: --${stray} is for a table of rewards, and not for one with classes`);
  const { rewards, features } = readLabelled(sheet, target, options);
  const categories = features.names.filter((_, i) => features.categories[i]);
  const summary = [
    `${rowsIn(rewards)} rows, ${rewards.names.length} classes in ${show(sheet.names[target])} as arms (see --target)`,
    `named ${show(rewards.names)}`,
    `${features.names.length} features${categories.length > 0 ? `, with the categories ${show(categories)}` : ''}`,
    ...(features.times ? ['each row has a time'] : []),
    ...sheet.notes.list,
  ].join('; ');
  return { ...rewards, features, gapsFilled: 0, summary };
}

export function readFlatTable(path: string, options: RewardFileOptions): FlatTable {
  const sheet = new Sheet(path, options);
  const target =
    options.target === undefined && (options.arms || options.minimize) ? undefined : targetOf(sheet, options);
  if (target !== undefined) return labelledTable(sheet, target, options);
  const { frame: whole, form } = readForm(sheet, options);
  const steps = indicesTo(rowsIn(whole));
  const filled = selected(path, whole, steps, filledColumns(sheet, whole));
  const frame =
    options.columns === undefined ? selected(path, filled, steps, columnsWithoutTotals(sheet, filled)) : filled;
  const { names, values } = frame;
  const gapsFilled = fillGaps(sheet, frame, options.fillGaps ?? false);
  if (options.minimize) for (let i = 0; i < values.length; i++) values[i] = -values[i];
  const { arms, encoding, decimal } = options;
  const located =
    arms === undefined ? undefined : readCoordinates(new Sheet(arms, { encoding, decimal, keepTotals: true }), names);
  const summary = [
    `${steps.length} rows, ${names.length} arms, ${gapsFilled} gaps filled`,
    form,
    located ? `arms placed by ${located.axes.join(', ')}` : 'independent arms',
    `named ${show(names)}`,
    ...sheet.notes.list,
  ].join('; ');
  return { names, values, arms: located?.points, gapsFilled, summary };
}

/** The options of its replay. */
export function replayOf({
  names,
  values,
  arms,
  features,
}: FlatTable): Omit<RewardTable, 'names' | 'gapsFilled' | 'summary'> {
  const rewards = Array.from({ length: values.length / names.length }, (_, row) =>
    values.subarray(row * names.length, (row + 1) * names.length),
  );
  return { rewards, arms, ...(features && situationsIn(features, rewards.length)) };
}

/**
 * Reads a table of rewards in wide or long form, or of features with a label: up to 400 MB and 40,000,000 cells. The path `-` is standard input.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { readRewards } from 'driftgym';
 *
 * writeFileSync('sales.csv', 'date;north;south\n02.01.2025;3,50 €;1,00 €\n01.01.2025;2,00 €;-\n');
 * console.log(readRewards('sales.csv').rewards.join(' then ')); // → 2,1 then 3.5,1
 * ```
 */
export function readRewards(path: string, options?: RewardFileOptions): RewardTable {
  const table = readFlatTable(path, parseOptions('readRewards', REWARD_FILE_FIELDS, options));
  const { names, gapsFilled, summary } = table;
  return { ...replayOf(table), names, gapsFilled, summary };
}
