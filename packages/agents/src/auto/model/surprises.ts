import { sumOf } from '#core';

/** A single reward far from its forecast. The recent ones are all that is known of the noise's tails. */
export interface Surprise {
  /** That of its round. */
  readonly step: number;
  /** The reward less the forecast, in the rewards' units. */
  readonly gap: number;
  /** The same in standard deviations. */
  readonly size: number;
  /** Whether it is left out as an outlier, until something like it comes again. */
  readonly aside: boolean;
}

/** The size from which a reward is a surprise, and the size from which it may be set aside. */
export const SURPRISING: number = 2.8;
export const OUTLYING: number = 4.5;
const MOST_KEPT = 24;
const MOST_ASIDE = 6;
/** Two gaps of one sign are alike within this factor. */
const ALIKE = 3;

/** The prior of a tail, as a count of surprises in some steps, and what one on the other side counts for. */
const TAIL = { count: 0.5, steps: 50, opposite: 0.3 };

const isAlike = (a: Surprise, b: Pick<Surprise, 'gap'>): boolean =>
  Math.abs(a.size) > OUTLYING - 1 && a.gap / b.gap > 1 / ALIKE && a.gap / b.gap < ALIKE;

export function hasPrecedent(surprises: readonly Surprise[], gap: number): boolean {
  return surprises.some((other) => isAlike(other, { gap }));
}

export function withSurprise(surprises: readonly Surprise[], surprise: Surprise): Surprise[] {
  const oldest = surprises.length >= MOST_KEPT + MOST_ASIDE ? surprises.findIndex(({ aside }) => !aside) : -1;
  // Unlike a spread or a filter, concat leaves no spare room, and a service may hold many thousands of these lists.
  return surprises.filter((_, i) => i !== oldest).concat(surprise);
}

/** Takes back the outliers that have recurred: they are part of the mean. */
function reconsidered(surprises: readonly Surprise[]): Surprise[] {
  return surprises.map((one) =>
    one.aside && surprises.some((other) => other !== one && isAlike(other, one)) ? { ...one, aside: false } : one,
  );
}

export const hasRecurrence = (surprises: readonly Surprise[]): boolean =>
  reconsidered(surprises).some((one, i) => one !== surprises[i]);

/** The outliers that have waited longest for a recurrence, beyond the number that are kept. */
export function expired(surprises: readonly Surprise[]): Surprise[] {
  return reconsidered(surprises)
    .filter(({ aside }) => aside)
    .slice(0, -MOST_ASIDE);
}

/** The surprises that a new fit goes on with. */
export function carriedOver(surprises: readonly Surprise[]): Surprise[] {
  const gone = expired(surprises);
  const left = reconsidered(surprises).filter((one) => !gone.includes(one));
  return left.filter(({ aside }, i) => aside || i >= left.length - MOST_KEPT - MOST_ASIDE);
}

function stepsCovered(surprises: readonly Surprise[], now: number, born: number): number {
  return now - (surprises.length < MOST_KEPT ? born : (surprises.find(({ aside }) => !aside)?.step ?? born));
}

/** The chance at a step of a surprise on this side that is about as large as this one, or larger. */
export function tailChance(surprises: readonly Surprise[], size: number, now: number, born: number): number {
  const count = sumOf(surprises, (other) =>
    other.size / size > 0.7 ? 1 : other.size / size < -0.7 ? TAIL.opposite : 0,
  );
  return (count + (TAIL.count * SURPRISING) / Math.abs(size)) / (stepsCovered(surprises, now, born) + TAIL.steps);
}

/** Roughly the noise's fourth moment ÷ its squared variance: 3 if it is normal, and 1/p for rare rewards. */
export function kurtosis(surprises: readonly Surprise[], now: number, born: number): number {
  const kept = surprises.filter(({ aside }) => !aside);
  const steps = stepsCovered(surprises, now, born) + 1;
  const variance = 0.8 + sumOf(kept, ({ size }) => size ** 2) / steps;
  return Math.max((2 + sumOf(kept, ({ size }) => size ** 4) / steps) / variance ** 2, 3);
}
