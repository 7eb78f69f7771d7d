// The asks as the policy sees them.
import type { OpenActions, Pending } from '#agents';
import { groupedByPoint, sumOf, type Point } from '#core';
import type { Value } from '../settings/declaration.js';
import type { Book } from './book.js';
import { FLAG, sampled } from './table.js';

/** Of more asks than this, an even sample stands for all. */
const MOST_COUNTED = 256;
const NONE: readonly never[] = [];

export function openActionsOf(book: Book, pointOf: (values: readonly Value[]) => Point | undefined): OpenActions {
  const { table, counts } = book;
  return {
    get ended(): number {
      return counts.ended;
    },
    recent: () => NONE,
    takenBetween(from: number, to: number): readonly Pending[] {
      if (book.open + book.held === 0 || from >= to) return NONE;
      // A value in line is information to come, but it is never overdue.
      const awaited = to === Infinity ? FLAG.open | FLAG.held : FLAG.open;
      const start = Math.max(
        table.indexFrom('since', from),
        table.indexFrom('number', Math.max(counts.outdated + 1, counts.due)),
      );
      const end = table.indexFrom('since', to);
      const size = Math.min(end - start, MOST_COUNTED);
      const tallies = new Map<readonly Value[], number>();
      for (let i = 0; i < size; i++) {
        const at = sampled(i, size, start, end);
        if (table.flags[at] & awaited)
          tallies.set(table.values[at], (tallies.get(table.values[at]) ?? 0) + (end - start) / size);
      }
      const pending = [...tallies].flatMap(([values, count]) => {
        const action = pointOf(values);
        return action ? { action, count } : [];
      });
      return groupedByPoint(pending, ({ action }) => action).map((same) => ({
        action: same[0].action,
        count: sumOf(same, ({ count }) => count),
      }));
    },
  };
}
