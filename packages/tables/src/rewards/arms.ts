import { InputError, PointIndex, show, type Point } from '#core';
import { contentColumns } from '../shape/columns.js';
import { essenceOf } from '../shape/spellings.js';
import { numberReader } from '../sheet/number-reader.js';
import type { Sheet } from '../sheet/sheet.js';
import { isPlainNumber } from '../values/numbers.js';
import { foldName } from '../values/words.js';

/** From strict to loose: a spreadsheet may have changed the case, or dropped leading zeros. */
const SPELLINGS: ((name: string) => string)[] = [
  (name) => name,
  foldName,
  (name) => foldName(name).replace(/^0+(?=\d)/, ''),
  essenceOf,
];

function rowFinder(sheet: Sheet, listed: readonly string[]): (name: string) => number {
  const indices = SPELLINGS.map((spell) => {
    const rows = new Map<string, number[]>();
    listed.forEach((name, row) => rows.set(spell(name), [...(rows.get(spell(name)) ?? []), row]));
    return rows;
  });
  return (name) => {
    const rows = SPELLINGS.map((spell, i) => indices[i].get(spell(name))).find(Boolean);
    if (rows?.length === 1) return rows[0];
    throw new InputError(
      `${sheet.path} has ${rows ? 'more than one row' : 'no row'} for arm ${show(name)}; it lists ${show(listed)}`,
    );
  };
}

/** The coordinates of the named arms, from a file with a column of names and one column for each axis. */
export function readCoordinates(sheet: Sheet, names: readonly string[]): { points: Point[]; axes: string[] } {
  const all = sheet.names.map((_, column) => column);
  const content = contentColumns(sheet);
  const loose = (name: string): string => essenceOf(SPELLINGS[2](name));
  const wanted = new Set(names.map(loose));
  const matches = (column: number): number =>
    new Set(
      sheet
        .filled(column)
        .map(loose)
        .filter((name) => wanted.has(name)),
    ).size;
  const key =
    all.find((column) => foldName(sheet.names[column]) === 'arm') ??
    [...content, ...all].reduce((a, b) => (matches(b) > matches(a) ? b : a));
  const axes = (content.includes(key) ? content : all.slice(key)).filter(
    (column) => column !== key && sheet.filled(column).some(isPlainNumber),
  );
  if (axes.length === 0)
    throw new InputError(
      `${sheet.path} must have a column of names and one or more of coordinates, got ${show(sheet.names)}`,
    );
  const read = numberReader(sheet, axes);
  const rows: Parameters<typeof read>[0][] = [];
  sheet.forEachRow((row) => void rows.push(row));
  const rowOf = rowFinder(
    sheet,
    rows.map(({ cells }) => cells[key]),
  );
  const taken = new PointIndex();
  const points = names.map((name, arm) => {
    const row = rows[rowOf(name)];
    const point = axes.map((column) => read(row, column));
    const gap = point.findIndex(Number.isNaN);
    if (gap >= 0) throw sheet.badCell(row, axes[gap], 'is missing, and every arm needs all its coordinates');
    const twin = taken.add(point);
    if (twin < arm)
      throw new InputError(
        `${sheet.path}, line ${row.line}: arms ${show(names[twin])} and ${show(name)} must differ, but both lie at ${show(point)}`,
      );
    return point;
  });
  return { points, axes: axes.map((column) => sheet.names[column]) };
}
