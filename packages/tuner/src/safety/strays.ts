// Tells a stray value, such as a typo or a bulk order, from the ordinary ones. A size that keeps coming is ordinary.
import type { Value } from '../settings/declaration.js';

/** One ask's value, on its way into the comparison with the baseline. */
export interface Entry {
  readonly value: number;
  readonly values: readonly Value[];
  readonly isHeldOut: boolean;
  readonly weight: number;
  readonly day: number;
  /** Of a value that came after its window: what silence was taken to be worth. */
  readonly silence?: number;
  /** The other asks that settings like its own have had, up to {@link KEPT}. */
  peers: number;
  /** The number of entries before it. */
  readonly serial: number;
}

/** So many of the least and of the greatest values are kept apart, so that each can be judged again as more come. */
export const KEPT: number = 6;
/** A stray lies beyond the innermost of those by this many times the distance between the two. */
const SPANS = 4;
const LEAST_ENTRIES = 4 * KEPT;

/** The least and the greatest of all entries, in order. */
export interface Extremes {
  readonly entries: Entry[];
  seen: number;
}

/** Returns the entry that is now known to be ordinary, if there is one. */
export function sift(extremes: Extremes, entry: Entry): Entry | undefined {
  const { entries } = extremes;
  extremes.seen++;
  const isFull = entries.length === 2 * KEPT;
  if (isFull && entry.value >= entries[KEPT - 1].value && entry.value <= entries[KEPT].value) return entry;
  entries.splice(entries.findLastIndex(({ value }) => value <= entry.value) + 1, 0, entry);
  return isFull ? entries.splice(KEPT, 1)[0] : undefined;
}

/** Whether enough different values have come to call any a stray. */
export const canJudge = ({ entries, seen }: Extremes): boolean =>
  seen >= LEAST_ENTRIES && entries[KEPT].value > entries[KEPT - 1].value;

/** A stray counts as the nearest ordinary value. */
export function capped(extremes: Extremes, value: number): number {
  if (!canJudge(extremes)) return value;
  const { entries } = extremes;
  const [low, high] = [entries[KEPT - 1].value, entries[KEPT].value];
  const [least, most] = [low - SPANS * (high - low), high + SPANS * (high - low)];
  if (value >= least && value <= most) return value;
  const ordinary = entries.map((entry) => entry.value).filter((one) => one >= least && one <= most);
  return value < least ? ordinary[0] : ordinary[ordinary.length - 1];
}

/** Settings that have hardly been tried may really be that good or that bad. */
export const isFamiliar = ({ peers }: Entry): boolean => peers >= KEPT;

export const countedAs = (extremes: Extremes, entry: Entry): number =>
  isFamiliar(entry) ? capped(extremes, entry.value) : entry.value;

export const straysAmong = (extremes: Extremes): Entry[] =>
  extremes.entries.filter((entry) => countedAs(extremes, entry) !== entry.value);
