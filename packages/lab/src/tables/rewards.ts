import { InputError, parseOptions, show, type Point } from '#core';
import { readCoordinates } from './arms.js';
import { longCells, wideCells, type Cells } from './shape/cells.js';
import { readBytes } from './bytes/decode.js';
import { layoutOf } from './shape/layout.js';
import { TABLE_FIELDS, textField, type TableOptions } from './options.js';
import { Sheet } from './sheet/sheet.js';

/** The options of {@link readRewards}. */
export interface RewardFileOptions extends TableOptions {
  /** A file with each arm's name and coordinates. Without it the arms are independent. */
  readonly arms?: string;
}

/** A table ready for `replayEnvironment({ rewards, arms })`. */
export interface RewardTable {
  /** One row for each step, with no gaps. */
  readonly rewards: Float64Array[];
  /** The coordinates of each column, if a file gave them. */
  readonly arms?: Point[];
  /** The name of each column. */
  readonly names: string[];
  /** The number of empty cells that were filled. */
  readonly gapsFilled: number;
  /** What was read, in one sentence. */
  readonly summary: string;
}

/** A {@link RewardTable} in one block of memory, which is cheap to send to a thread. */
// Naming `Cells` here would bring Node's types into the public declarations.
export type FlatTable = Omit<RewardTable, 'rewards'> & { readonly values: Float64Array };

export const REWARD_FILE_FIELDS = { ...TABLE_FIELDS, arms: textField('the file of coordinates') };

/** A gap repeats its arm's last value, and a leading one takes the first. Returns how many there were. */
function fillGaps(path: string, { names, values }: Cells): number {
  let gaps = 0;
  const last = names.map((name, arm) => {
    for (let i = arm; i < values.length; i += names.length) if (!Number.isNaN(values[i])) return values[i];
    throw new InputError(`${path}: arm ${show(name)} has no value in any row. Remove it.`);
  });
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) [values[i], gaps] = [last[i % names.length], gaps + 1];
    last[i % names.length] = values[i];
  }
  return gaps;
}

export function readFlatTable(path: string, options: RewardFileOptions): FlatTable {
  const sheet = new Sheet(path, readBytes(path), options);
  const layout = layoutOf(sheet, options);
  const { names, values } = layout.form === 'long' ? longCells(sheet, layout) : wideCells(sheet, layout);
  const gapsFilled = fillGaps(path, { names, values });
  if (options.minimize) for (let i = 0; i < values.length; i++) values[i] = -values[i];
  const located =
    options.arms === undefined
      ? undefined
      : readCoordinates(
          new Sheet(options.arms, readBytes(options.arms), { encoding: options.encoding, decimal: options.decimal }),
          names,
        );
  const labels = (layout.form === 'long' ? [layout.time] : layout.labels).map((column) => show(sheet.names[column]));
  const summary = [
    `${values.length / names.length} rows, ${names.length} arms, ${gapsFilled} gaps filled`,
    `${layout.form} form${labels.length > 0 ? ` with the time in ${labels.join(' and ')}` : ''}`,
    located ? `arms placed by ${located.axes.join(', ')}` : 'independent arms',
  ].join('; ');
  return { names, values, arms: located?.points, gapsFilled, summary };
}

export function rowsOf({ names, values }: FlatTable): Float64Array[] {
  return Array.from({ length: values.length / names.length }, (_, row) =>
    values.subarray(row * names.length, (row + 1) * names.length),
  );
}

/** Reads a table of rewards in wide or long form: up to 400 MB and 40,000,000 cells. */
export function readRewards(path: string, options?: RewardFileOptions): RewardTable {
  const table = readFlatTable(path, parseOptions('readRewards', REWARD_FILE_FIELDS, options));
  const { arms, names, gapsFilled, summary } = table;
  return { rewards: rowsOf(table), arms, names, gapsFilled, summary };
}
