import type { ContextFields, Situation } from '#core';
import type { Frame } from '../shape/frame.js';

/** Each row's situation. A category stands as its index among its field's values. */
export interface Features extends Frame {
  /** Null for a field of numbers. */
  readonly categories: (string[] | null)[];
  readonly times?: Float64Array;
}

/** As the options of a replay. */
export function situationsIn(
  { names, values, categories, times }: Features,
  rows: number,
): { contextFields: ContextFields; situations: Situation[] } {
  const situations = Array.from({ length: rows }, (_, row): Situation => {
    const entries = names.flatMap((name, i) => {
      const value = values[row * names.length + i];
      return Number.isNaN(value) ? [] : [[name, categories[i]?.[value] ?? value] as const];
    });
    return { context: Object.fromEntries(entries), ...(Number.isFinite(times?.[row]) && { time: times?.[row] }) };
  });
  return {
    contextFields: Object.fromEntries(names.map((name, i) => [name, categories[i] ? 'category' : 'number'])),
    situations,
  };
}
