// Exports that hold several tables, one below another.
import { InputError, show } from '#core';
import { isValue } from '../values/numbers.js';
import { foldName } from '../values/words.js';
import { extentOf, type Row } from './dialect.js';

/** Beside a table with this many times its rows, a small one is a title or a footnote. */
const DWARFED = 8;

const isNames = ({ cells }: Row): boolean =>
  extentOf(cells) > 1 && cells.slice(1, extentOf(cells)).every((cell) => /\p{L}/u.test(cell) && !isValue(cell));
const hasValues = ({ cells }: Row): boolean => cells.some(isValue);

/** What to add to the refusal of a row that may begin another table. */
export const remedyIfStacked = (row: Row): string =>
  hasValues(row)
    ? ''
    : ` If another table begins here, read the first with --last-line ${row.line - 1}, or name another's --header-line.`;

/** Refuses tables with different columns, unless one of them dwarfs the others and comes first. */
export function requireOneTable(path: string, rows: readonly Row[]): void {
  const starts = [...rows.keys()].filter(
    (i) =>
      isNames(rows[i]) &&
      !hasValues(rows[i]) &&
      (i === 0 || rows[i].line > rows[i - 1].line + 1 || extentOf(rows[i - 1].cells) !== extentOf(rows[i].cells)) &&
      [1, 2].every(
        (k) => rows[i + k] && hasValues(rows[i + k]) && extentOf(rows[i + k].cells) === extentOf(rows[i].cells),
      ),
  );
  if (new Set(starts.map((i) => foldName(rows[i].cells.join()))).size < 2) return;
  const tables = starts.map((start, i) => ({
    header: rows[start],
    below: rows.slice(start, starts[i + 1]).filter(hasValues),
  }));
  if (tables.slice(1).every(({ below }) => DWARFED * below.length <= tables[0].below.length)) return;
  const ways = tables.slice(0, 5).map(({ header, below }, i) => {
    const end = i + 1 < tables.length ? ` --last-line ${below[below.length - 1].line}` : '';
    return `--header-line ${header.line}${end} for ${show(header.cells.filter(Boolean))}`;
  });
  throw new InputError(`${path} holds several tables. Choose one: ${ways.join('; ')}.`);
}
