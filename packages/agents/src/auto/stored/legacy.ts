// What the readers of earlier formats share. They take the history and its events, and leave the beliefs to a replay.
import { samePoint, type Point } from '#core';
import type { FeasibilityState } from '../choice/feasibility.js';
import type { Patience } from '../choice/patience.js';
import { notePair, poolOf, type Event, type Pool } from '../learner/history/pool.js';
import type { StepClock } from '../learner/history/step-clock.js';
import type { Term } from '../learner/model/design.js';

export interface Legacy {
  readonly history: Pool[];
  readonly clock: StepClock;
  readonly terms?: readonly Term[];
  readonly feasibility?: FeasibilityState;
  readonly patience?: Partial<Patience>;
}

/** Rewards from one point, with the sum of their squared deviations. */
export interface OldPool {
  readonly point: Point;
  readonly count: number;
  readonly weight?: number;
  readonly mean: number;
  readonly squares: number;
  readonly least: number;
  readonly most: number;
}

/** A pool, and the number of rewards before it. */
export interface Dated {
  readonly step: number;
  readonly pool: Pool;
}

/** A stretch with no change. A function is named by the step at which it first came. */
export interface OldSegment {
  readonly start: number;
  readonly kind: 'jump' | 'shift' | 'revision' | 'replacement' | 'return';
  readonly regime: number;
}

const KINDS = { jump: 'jump', shift: 'nudge', revision: 'nudge', replacement: 'replace', return: 'return' } as const;

/** The squares of n rewards are expected to equal the gaps of their n − 1 pairs. */
export function fromOld(
  { point, count, weight = count, mean, squares, least, most }: OldPool,
  clock: number,
  time: number | null,
): Pool {
  const pairs = count - 1;
  const moves = squares > 0 ? Math.min(Math.ceil((4 * squares) / (most - least) ** 2), pairs) : 0;
  const repeats = { pairs, moves, gaps: squares, middles: pairs * mean };
  return { ...poolOf(point, mean, clock, { values: [], time }), count, weight, least, most, ...repeats };
}

/** @param outliers - The steps of the rewards that were set aside. */
export function withEvents(
  dated: readonly Dated[],
  segments: readonly OldSegment[],
  outliers: readonly number[],
): Pool[] {
  return dated.map(({ step, pool: old }, i) => {
    const before = dated[i - 1];
    const begun = before ? segments.filter(({ start }) => start > before.step && start <= step) : [];
    const segment = begun.findLast(({ kind }) => kind === 'replacement' || kind === 'return') ?? begun.at(-1);
    const kind = segment && KINDS[segment.kind];
    // The first function has no event to name it.
    const name = segment?.regime === segments[0]?.regime ? -1 : segment?.regime;
    const change: Event | undefined = kind && (kind === 'replace' || kind === 'return' ? { kind, name } : { kind });
    const pool: Pool = {
      ...old,
      event: change ?? (old.count === 1 && outliers.includes(step) ? { kind: 'outlier' } : undefined),
    };
    const isRepeat =
      before?.step === step - 1 &&
      before.pool.weight === 1 &&
      old.weight === 1 &&
      samePoint(before.pool.point, old.point);
    if (isRepeat) notePair(pool, before.pool.mean);
    return pool;
  });
}

export const likeliest = <Item extends { readonly weight: number }>(items: readonly Item[]): Item | undefined =>
  items.reduce<Item | undefined>((best, item) => (best && best.weight >= item.weight ? best : item), undefined);
