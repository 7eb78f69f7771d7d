// The time by which windows close. A caller's time may be wrong, so one far ahead is believed only when the next ask agrees.
import type { Engine } from './engine.js';

/** The time that a call gave, and what the clock read. */
export interface CallTime {
  readonly time?: number;
  readonly clock?: number;
}

/** A time is far ahead beyond so many of the usual gaps between asks. */
const GAPS = 32;

export const timeAt = ({ basics }: Engine, { time, clock }: CallTime): number | undefined =>
  time ?? (basics.readsClock ? clock : undefined);

/** The latest time that one call's word is enough for. */
function horizonOf({ basics: { clock, rules }, book }: Engine): number {
  return rules.wait && clock.believed !== undefined
    ? clock.believed + (GAPS * rules.wait.ms) / (book.inLine + 1)
    : Infinity;
}

/** Takes note of a call's time, and returns what is now believed. */
export function believe(engine: Engine, moment: CallTime, isAsk: boolean): number | undefined {
  const { clock } = engine.basics;
  const time = timeAt(engine, moment);
  if (time === undefined) return undefined;
  if (moment.time === undefined || time <= horizonOf(engine)) clock.believed = time;
  else if (isAsk) clock.believed = Math.min(time, clock.lastAsk ?? time);
  if (isAsk) clock.lastAsk = time;
  return clock.believed;
}
