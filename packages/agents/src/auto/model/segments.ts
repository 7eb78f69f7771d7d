import type { Round } from '../history/round.js';

/** The level can jump. The function can give way to one that is much like it, half like it, new, or known from before. */
export const CHANGE_KINDS = ['jump', 'shift', 'revision', 'replacement', 'return'] as const;

export type ChangeKind = (typeof CHANGE_KINDS)[number];

export type ByKind = Readonly<Record<ChangeKind, number>>;

export const NO_CHANGES: ByKind = { jump: 0, shift: 0, revision: 0, replacement: 0, return: 0 };

/** The correlation between a function and the one that follows it. */
export const KEPT = { jump: 1, shift: 0.93, revision: 0.65, replacement: 0 } as const;

/** A stretch of time with no change. */
export interface Segment {
  /** The step of its first round. */
  readonly start: number;
  readonly kind: ChangeKind;
  /** Names the function by the step at which it first came. Only a replacement brings a new name. */
  readonly regime: number;
  /** −ln of its correlation with the first function of that name. */
  readonly epoch: number;
  /** The step at which the function last changed. */
  readonly since: number;
  /** The changes of each kind so far, this one included. */
  readonly counts: ByKind;
}

/** How many past functions are remembered. */
export const MOST_REGIMES: number = 8;

/** No function lasts fewer steps than these: any, or one that gives way to the one before. */
export const BRIEF = { any: 10, excursion: 20 };

/** Changes are frequent if one comes in this many steps. */
const FREQUENT = 160;

export function firstSegment(start: number): Segment {
  return { start, kind: 'replacement', regime: start, epoch: 0, since: start, counts: NO_CHANGES };
}

/** @param known - For a return, the segment whose function it is. */
export function nextSegment(last: Segment, kind: ChangeKind, start: number, known: Segment = last): Segment {
  const isNew = kind === 'replacement';
  return {
    start,
    kind,
    regime: isNew ? start : known.regime,
    epoch: isNew ? 0 : known.epoch - (kind === 'return' ? 0 : Math.log(KEPT[kind])),
    since: kind === 'jump' ? last.since : start,
    counts: { ...last.counts, [kind]: last.counts[kind] + 1 },
  };
}

export function segmentAt(segments: readonly Segment[], step: number): Segment {
  let index = segments.length - 1;
  while (index > 0 && segments[index].start > step) index--;
  return segments[index];
}

/** The functions that were most recently in force, the present one first. */
export function recentRegimes(segments: readonly Segment[]): number[] {
  return [...new Set(segments.map(({ regime }) => regime).reverse())].slice(0, MOST_REGIMES);
}

/** Leaves out the past segments from which no round is left. */
export function occupied(segments: readonly Segment[], history: readonly Round[]): Segment[] {
  const used = new Set(history.map(({ step }) => segmentAt(segments, step)));
  return segments.filter((segment, i) => used.has(segment) || i === segments.length - 1);
}

/** The same account without some of its changes. */
export function withoutChanges(segments: readonly Segment[], isUndone: (segment: Segment) => boolean): Segment[] {
  const kept = [segments[0]];
  let isAltered = false;
  for (const segment of segments.slice(1)) {
    if (isUndone(segment)) isAltered = true;
    else if (!isAltered) kept.push(segment);
    else {
      const known =
        segment.kind === 'return' ? (kept.findLast(({ regime }) => regime === segment.regime) ?? segment) : undefined;
      kept.push(nextSegment(kept[kept.length - 1], segment.kind, segment.start, known));
    }
  }
  return kept;
}

/**
 * Leaves out the changes that lasted only a few steps. Noise, and no new function, does that, unless lasting changes
 * are so frequent that some must fall close together.
 */
export function withoutTransients(segments: readonly Segment[], age: number): readonly Segment[] {
  const undone = new Set<Segment>();
  for (let [i, before] = [1, segments[0]]; i < segments.length - 1; i++) {
    const [segment, next] = [segments[i], segments[i + 1]];
    const isBack = next.kind === 'return' && isSameFunction(before, next);
    const isBrief = next.kind !== 'jump' && next.start - segment.start < BRIEF[isBack ? 'excursion' : 'any'];
    if (isBrief) undone.add(segment);
    else before = segment;
    if (isBrief && isBack) undone.add(segments[++i]);
  }
  const lasting = withoutChanges(segments, (segment) => undone.has(segment));
  const { replacement, return: returns } = lasting[lasting.length - 1].counts;
  return (replacement + returns - 1) * FREQUENT > age ? segments : lasting;
}

export const isSameFunction = (a: Segment, b: Segment): boolean => a.regime === b.regime && a.epoch === b.epoch;

export const isSameState = (a: Segment, b: Segment): boolean => isSameFunction(a, b) && a.counts.jump === b.counts.jump;
