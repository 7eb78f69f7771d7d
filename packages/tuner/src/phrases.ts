import type { GuardBounds } from './status-contract.js';
import type { Named } from './settings/layout.js';

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
  ['second', 1000],
  ['millisecond', 1],
] as const;

export const spelled = (settings: Readonly<Named>): string =>
  Object.entries(settings)
    .map(([name, value]) => `${name}=${value}`)
    .join(' ');

export const rounded = (value: number): number => Number(value.toPrecision(3));

export const boundInWords = ({ max, min }: GuardBounds): string =>
  max === undefined ? `at least ${min}` : `at most ${max}`;

export const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`;

/** Rounded up to a whole number of the largest unit of which it has two. */
export function wholeSpan(milliseconds: number): { ms: number; words: string } {
  const [unit, size] = UNITS.find(([, own]) => milliseconds >= 2 * own) ?? UNITS[4];
  const count = Math.ceil(milliseconds / size);
  return { ms: count * size, words: counted(count, unit) };
}
