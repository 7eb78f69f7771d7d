import { InputError, show } from '#core';
import type { Sheet } from '../sheet/sheet.js';
import { indicesTo, rowsIn, type Frame } from './frame.js';

/** Values for each step, at or below which a table is a log of the played arm. */
const PLAYED_ONLY = 1.1;
const LEAST_TELLING_ROWS = 4;

/** The columns that have a value. */
export function filledColumns(sheet: Sheet, { names, values }: Frame): Int32Array {
  const filled = indicesTo(names.length).filter((arm) => {
    for (let at = arm; at < values.length; at += names.length) if (!Number.isNaN(values[at])) return true;
    sheet.notes.add('left out as empty', undefined, names[arm]);
    return false;
  });
  if (filled.length === 0)
    throw new InputError(`${sheet.path}: arm ${show(names[0])} has no value in any row, nor has another`);
  return filled;
}

/** A gap repeats its arm's last value, and a leading one takes the first. Returns how many there were. */
export function fillGaps(sheet: Sheet, frame: Frame, isAsked: boolean): number {
  const { names, values } = frame;
  const gaps = values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);
  const [rows, known] = [rowsIn(frame), values.length - gaps];
  if (!isAsked && names.length > 1 && rows >= LEAST_TELLING_ROWS && known <= PLAYED_ONLY * rows) {
    throw new InputError(
      `${sheet.path} has a value for only one arm at each step, like a log of the arm that was played. A replay needs those of the others too, and ${gaps} of ${values.length} cells are gaps. To repeat each arm's last value all the same, use --fill-gaps.`,
    );
  }
  if (gaps > known) sheet.notes.add('most cells were gaps, so the replay rests on repeated values');
  const last = names.map((_, arm) => {
    let at = arm;
    while (Number.isNaN(values[at])) at += names.length;
    return values[at];
  });
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) values[at] = last[at % names.length];
    last[at % names.length] = values[at];
  }
  return gaps;
}
