import type { Pool } from '../data/pool.js';

/** The ways in which a function can change: for a new one, for one much like it, or for one that has been seen. */
export type ChangeKind = 'replacement' | 'shift' | 'return';

/** A stretch of time with one reward function. */
export interface Segment {
  readonly start: number;
  readonly kind: ChangeKind;
  /** Names the function by the time at which it first came. A shift and a return keep the name. */
  readonly regime: number;
  /** How often that function has shifted. */
  readonly shifts: number;
  /** The changes of each kind so far, this one included. */
  readonly counts: Readonly<Record<ChangeKind, number>>;
}

/** The correlation between a function and the one that it shifts to. */
export const SHIFT_CORRELATION: number = 0.93;
/** How many past functions are remembered. */
export const MOST_REGIMES: number = 8;

export function firstSegment(start: number): Segment {
  return { start, kind: 'replacement', regime: start, shifts: 0, counts: { replacement: 0, shift: 0, return: 0 } };
}

export function nextSegment(last: Segment, { start, kind, regime, shifts }: Omit<Segment, 'counts'>): Segment {
  return { start, kind, regime, shifts, counts: { ...last.counts, [kind]: last.counts[kind] + 1 } };
}

export function segmentAt(segments: readonly Segment[], time: number): Segment {
  let index = segments.length - 1;
  while (index > 0 && segments[index].start > time) index--;
  return segments[index];
}

/** The functions that were most recently in force, the present one first. */
export function recentRegimes(segments: readonly Segment[]): number[] {
  return [...new Set(segments.map(({ regime }) => regime).reverse())].slice(0, MOST_REGIMES);
}

/** Leaves out the past segments from which no pool is left. */
export function occupied(segments: readonly Segment[], history: readonly Pool[]): Segment[] {
  const used = new Set(history.map(({ time }) => segmentAt(segments, time)));
  return segments.filter((segment, i) => used.has(segment) || i === segments.length - 1);
}

/** A function that leaves within this many steps was noise, or the start of the next one. */
const BRIEFEST = 8;
/** A run of discrete rewards must last this much longer, for each step that it takes to tell signal from noise. */
const BRIEFEST_PER_NOISE = 24;

/**
 * Undoes each brief excursion from a function. If rewards are discrete, it undoes every brief segment: 0 and 1 could
 * pass for a noiseless function that changes at each flip, and the likelihood of that account has no bound.
 */
export function withoutBrief(segments: readonly Segment[], discrete: boolean, noiseRatio: number = 0): Segment[] {
  const briefest = BRIEFEST + (discrete ? BRIEFEST_PER_NOISE * noiseRatio : 0);
  const kept: Segment[] = [];
  const undone = { replacement: 0, shift: 0, return: 0 };
  let start: number | undefined;
  segments.forEach((segment, i) => {
    start ??= segment.start;
    const last = kept.at(-1);
    const brief =
      i > 0 &&
      i < segments.length - 1 &&
      segments[i + 1].start - segment.start < briefest &&
      (discrete || isSameFunction(last as Segment, segments[i + 1]));
    if (brief || (last && start < segment.start && isSameFunction(last, segment))) undone[segment.kind]++;
    else {
      const { replacement, shift, return: returns } = segment.counts;
      const counts = {
        replacement: replacement - undone.replacement,
        shift: shift - undone.shift,
        return: returns - undone.return,
      };
      kept.push({ ...segment, start, counts });
    }
    if (!brief) start = undefined;
  });
  return kept;
}

export const isSameFunction = (a: Segment, b: Segment): boolean => a.regime === b.regime && a.shifts === b.shifts;
