/** When each row happened. */
export interface Clock {
  /** Never falling, in any units. */
  readonly times: Float64Array;
  /** Whether they are milliseconds since 1970. */
  readonly isCalendar: boolean;
  /** False where the rows' numbers stand in for times. */
  readonly isGiven: boolean;
  /** The rows in one cycle of the rhythm, or 0 for none. Default: it is looked for. */
  readonly period?: number;
}

/** In usual gaps. Months differ from each other by less. */
const SLACK = 0.2;

/**
 * Counts the usual gap between rows as one. Where gaps are whole numbers of it, they are rounded, so that months are
 * equal and a missing day leaves its place empty.
 */
export function ticksOf({ times }: Clock): Float64Array {
  const gaps = times.map((time, i) => (i === 0 ? 0 : time - times[i - 1]));
  const sorted = gaps.filter((gap) => gap > 0).sort();
  const usual = sorted[sorted.length >> 1] ?? 1;
  const whole = sorted.filter((gap) => Math.abs(gap / usual - Math.round(gap / usual)) < SLACK && gap > usual / 2);
  const isEven = whole.length >= 0.8 * sorted.length;
  let tick = 0;
  return gaps.map((gap) => (tick += isEven ? Math.round(gap / usual) : gap / usual));
}
