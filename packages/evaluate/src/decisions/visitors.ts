// Rows of one visitor are no independent trials: they share a taste, and often one draw of the action.
import { foldName, type Sheet } from '#tables/parts';
import { rowsOf, type Decisions } from './decisions.js';

/** The widest kind of visitor first. With no `id`, a name may also be that of a kind, such as new or returning. */
const USUAL = [
  /^(user|visitor|customer|member|account|person|subject|patient|player)([ _.-]?(pseudo_)?(id|key|hash|uuid))?$|^uid$|^e-?mail$/,
  /^(unit|client|device|cookie|anonymous|distinct|browser)[ _.-]?id$|^unit$/,
  /^session([ _.-]?id)?$/,
];
const LEAST_VISITORS = 10;

export function visitorColumnOf(sheet: Sheet, given: string | undefined, free: readonly number[]): number | undefined {
  if (given !== undefined) return given === 'none' ? undefined : sheet.column(given);
  const [found] = USUAL.flatMap((usual) =>
    free.filter((column) => {
      const [name, cells] = [foldName(sheet.names[column]), sheet.filled(column)];
      return (
        usual.test(name) &&
        (name.endsWith('id') || new Set(cells).size >= LEAST_VISITORS || cells.every((cell) => /\d/.test(cell)))
      );
    }),
  );
  if (found !== undefined) sheet.notes.add('took for the visitor', '--unit', sheet.names[found]);
  return found;
}

/** Each visitor's first row, which alone is sure to be a fresh draw. */
export function firstRowsOf(decisions: Decisions): Decisions {
  const { units } = decisions;
  if (!units) return decisions;
  const seen = new Uint8Array(units.length);
  return rowsOf(
    decisions,
    units.map((_, row) => row).filter((row) => seen[units[row]] === 0 && (seen[units[row]] = 1) > 0),
  );
}

/** The rows visitor by visitor, in the order of their coming, and the most rows that one has. */
export function byVisitor({ units, chosen }: Decisions): { order: Int32Array; most: number } {
  const order = chosen.map((_, row) => row);
  if (!units) return { order, most: 1 };
  const [firsts, counts] = [new Int32Array(units.length), new Int32Array(units.length)];
  units.forEach((unit, row) => counts[unit]++ === 0 && (firsts[unit] = row));
  order.sort((a, b) => firsts[units[a]] - firsts[units[b]] || a - b);
  return { order, most: counts.reduce((a, b) => Math.max(a, b)) };
}
