import { InputError, editsBetween, show } from '#core';
import type { Sheet } from '../sheet/sheet.js';
import { isMissing } from '../values/numbers.js';
import { indicesTo, rowsIn, selected, type Frame } from './frame.js';

/** Beyond this many arms, slips of the pen are not looked for. */
const MOST_COMPARED = 500;

/** A name without its case, its accents, the spaces and dashes between its words, and a number's spare zeros. */
export function essenceOf(name: string): string {
  const bare = name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=[a-z])\p{M}+|\p{Cf}/gu, '')
    .trim();
  if (/^\d{1,15}(\.\d+)?$/.test(bare)) return String(Number(bare));
  return bare.replace(/(?<=\p{L})[\s_–-]+(?=\p{L})|(?<=\p{L})[\s_]+(?=\d)|(?<=\p{L})\.$/gu, '');
}

/** Numbers a category's names as they come. A missing one is NaN. */
export function coder(names: string[], isExact: boolean | undefined): (cell: string) => number {
  const codes = new Map<string, number>();
  return (cell) => {
    // "None" and "-" are often a category's own names.
    if (cell === '' || (isMissing(cell) && /^(na|n\/a|nan|null|#.*)$/i.test(cell))) return NaN;
    const key = isExact ? cell : essenceOf(cell);
    if (!codes.has(key)) codes.set(key, names.push(cell) - 1);
    return codes.get(key) as number;
  };
}

function shareAStep({ names, values }: Frame, a: number, b: number): boolean {
  for (let at = 0; at < values.length; at += names.length)
    if (!Number.isNaN(values[at + a] + values[at + b])) return true;
  return false;
}

/** Refuses a rare name that is a letter or two from a common one, and stands only where that one is missing. */
function requireNoSlip(sheet: Sheet, frame: Frame): void {
  const { names, values } = frame;
  if (names.length > MOST_COMPARED) return;
  const counts = names.map(() => 0);
  values.forEach((value, at) => (counts[at % names.length] += Number(!Number.isNaN(value))));
  const digitsOf = (name: string): string => name.replace(/\D/g, '');
  names.forEach((name, rare) => {
    const usual = names.findIndex(
      (other, arm) =>
        counts[rare] > 0 &&
        counts[arm] >= 3 * counts[rare] &&
        other.length >= 4 &&
        other.length <= 80 &&
        digitsOf(other) === digitsOf(name) &&
        editsBetween(essenceOf(name), essenceOf(other)) <= (other.length > 4 ? 2 : 1) &&
        !shareAStep(frame, rare, arm) &&
        counts[arm] + counts[rare] > 0.8 * rowsIn(frame),
    );
    if (usual >= 0)
      throw new InputError(
        `${sheet.path}: ${show(name)} may be a misspelling of the arm ${show(names[usual])}. Correct it, or keep both with --exact-names.`,
      );
  });
}

/** Makes one arm of the spellings of a name. Two that have a reward at one step are different arms. */
export function withOneSpelling(sheet: Sheet, frame: Frame): Frame {
  if (sheet.options.exactNames) return frame;
  const { names, values } = frame;
  const firsts = new Map<string, number>();
  const kept = indicesTo(names.length).filter((arm) => {
    const first = firsts.get(essenceOf(names[arm]));
    if (first === undefined) firsts.set(essenceOf(names[arm]), arm);
    if (first === undefined || shareAStep(frame, first, arm)) return true;
    for (let at = 0; at < values.length; at += names.length)
      if (Number.isNaN(values[at + first])) values[at + first] = values[at + arm];
    sheet.notes.add('joined the spellings of', '--exact-names', names[first]);
    return false;
  });
  const joined = selected(sheet.path, frame, indicesTo(rowsIn(frame)), kept);
  requireNoSlip(sheet, joined);
  return joined;
}
