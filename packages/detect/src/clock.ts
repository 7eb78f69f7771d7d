/** When each row happened. */
export interface Clock {
  /** Never falling, in any units. */
  readonly times: Float64Array;
  /** Whether they are milliseconds since 1970. */
  readonly isCalendar: boolean;
  /** The rows in one cycle of the rhythm, or 0 for none. Default: it is looked for. */
  readonly period?: number;
}

/** Counts the usual gap between rows as one, so that months are equal and a missing day leaves its place empty. */
export function ticksOf({ times }: Clock): Float64Array {
  const gaps = times.map((time, i) => (i === 0 ? 0 : time - times[i - 1]));
  const sorted = gaps.filter((gap) => gap > 0).sort();
  const usual = sorted[sorted.length >> 1] ?? 1;
  let tick = 0;
  return gaps.map((gap) => (tick += Math.round(gap / usual)));
}
