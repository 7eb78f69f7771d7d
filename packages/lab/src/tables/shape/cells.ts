import { InputError, refuse, show } from '#core';
import type { Layout } from './layout.js';
import { isDate, isMissing, isNumber } from '../values/numbers.js';
import { MOST_CELLS } from '../options.js';
import type { Sheet } from '../sheet/sheet.js';
import { stepsOfLabels } from './times.js';

/** Rewards by row, with NaN for a gap. The memory is shared, so threads need no copies. */
export interface Cells {
  readonly names: string[];
  readonly values: Float64Array;
}

function allocate(sheet: Sheet, rows: number, arms: number): Float64Array {
  if (rows * arms > MOST_CELLS) refuse(sheet.path, 'rows × arms', `at most ${MOST_CELLS}`, rows * arms);
  return new Float64Array(new SharedArrayBuffer(8 * rows * arms)).fill(NaN);
}

export function wideCells(sheet: Sheet, { arms, time }: Extract<Layout, { form: 'wide' }>): Cells {
  const names = arms.map((column) => sheet.names[column]);
  const seen = new Set<string>();
  for (const [i, name] of names.entries()) {
    if (name === '') throw new InputError(`${sheet.path}: column ${arms[i] + 1} has values but no name`);
    if (seen.has(name))
      throw new InputError(
        `${sheet.path}: two columns are named ${show(name)} on line ${sheet.headerLine} (see --header-line)`,
      );
    seen.add(name);
  }
  const room = allocate(sheet, sheet.mostRows(), arms.length);
  const read = sheet.numberReader(arms);
  const isTime =
    time === undefined ? undefined : [isNumber, isDate].find((test) => sheet.filled(time).slice(0, 3).every(test));
  const times = new Set<string>();
  let count = 0;
  sheet.forEachRow((row) => {
    const label = time === undefined ? '' : row.cells[time];
    if (isTime && !/\d/.test(label) && !isMissing(label))
      throw sheet.badCell(row, time as number, 'is not a time like those above it');
    if (arms.length === 2 && time !== undefined) times.add(label);
    for (const column of arms) room[count++] = read(row, column);
  });
  const firstIsIds = (): boolean => sheet.filled(arms[0]).every((cell) => /^\d+$/.test(cell));
  if (times.size > 0 && times.size <= count / 3 && firstIsIds()) {
    const name = sheet.names[time as number];
    throw new InputError(
      `${sheet.path}: times repeat, so ${show(names[0])} may hold the arms' names. Say which with --long ${show([name, ...names].join())} or --time ${show(name)}.`,
    );
  }
  return { names, values: room.subarray(0, count) };
}

export function longCells(sheet: Sheet, { time, arm, reward }: Extract<Layout, { form: 'long' }>): Cells {
  const read = sheet.numberReader([reward]);
  const lines = new Map<string, number>();
  const times = new Map<string, number>();
  const arms = new Map<string, number>();
  const indexIn = (known: Map<string, number>, label: string): number =>
    known.get(label) ?? known.set(label, known.size).size - 1;
  const places = new Int32Array(3 * sheet.mostRows());
  const rewards = new Float64Array(places.length / 3);
  let count = 0;
  sheet.forEachRow((row) => {
    for (const column of [time, arm])
      if (row.cells[column] === '') throw sheet.badCell(row, column, 'is empty, and a long table needs it');
    if (!lines.has(row.cells[time])) lines.set(row.cells[time], row.line);
    places.set([indexIn(times, row.cells[time]), indexIn(arms, row.cells[arm]), row.line], 3 * count);
    rewards[count++] = read(row, reward);
    if (times.size * arms.size > MOST_CELLS)
      refuse(sheet.path, 'times × arms', `at most ${MOST_CELLS}`, times.size * arms.size);
  });
  const steps = stepsOfLabels(sheet, time, lines);
  const names = [...arms.keys()];
  const values = allocate(sheet, new Set(steps).size, names.length);
  for (let i = 0; i < count; i++) {
    if (Number.isNaN(rewards[i])) continue;
    const cell = steps[places[3 * i]] * names.length + places[3 * i + 1];
    if (!Number.isNaN(values[cell])) {
      throw new InputError(
        `${sheet.path}, line ${places[3 * i + 2]}: arm ${show(names[places[3 * i + 1]])} already has a reward at this time`,
      );
    }
    values[cell] = rewards[i];
  }
  return { names, values };
}
