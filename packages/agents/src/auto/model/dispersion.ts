import { clamp, groupedByPoint, sumOf, type Point } from '#core';

/** The scatter of a point's rewards around their mean. */
export interface Scatter {
  readonly point: Point;
  readonly freedom: number;
  readonly squares: number;
}

/** How the noise's variance differs from place to place. */
export interface Dispersion {
  /** A place's factor is a kernel average of these, shrunk to 1. Empty if places do not differ beyond chance. */
  readonly places: readonly Scatter[];
  /** The degrees of freedom that the factor 1 counts for. */
  readonly shrinkage: number;
  /** What stands for 1 far from all of the places. Default 1. */
  readonly elsewhere?: number;
}

export const EVEN: Dispersion = { places: [], shrinkage: 1 };

export const MOST_PLACES: number = 64;
/** Beyond this the estimate of the kurtosis rests on a reward or two. */
const MOST_KURTOSIS = 5;
/** Places differ if their deviance is this many standard deviations above its mean under equal noise. */
const BEYOND_CHANCE = 2;

export function factorOfPlace(
  { places, shrinkage, elsewhere = 1 }: Dispersion,
  point: Point,
  correlation: (a: Point, b: Point) => number,
): number {
  let [freedom, squares] = [shrinkage, shrinkage * elsewhere];
  for (const place of places) {
    const near = correlation(point, place.point) ** 2;
    // However well a place is known, it tells only so much of its neighbours.
    const weight = (near * near) / (1 + (2 * (1 - near) * place.freedom) / shrinkage);
    freedom += weight * place.freedom;
    squares += weight * place.squares;
  }
  return squares / freedom;
}

/** A place may seem quiet only because its rare rewards have yet to come, and would then never be tried again. */
function discountedIfQuiet({ point, freedom, squares }: Scatter): Scatter {
  const trust = Math.min(squares / freedom || 0, 1);
  return { point, freedom: trust * freedom, squares: trust * squares };
}

/** Fits the shape. The variance between places is the moment estimate of a random-effects model. */
export function fitDispersion(scatters: readonly Scatter[], kurtosis: number): Dispersion {
  kurtosis = Math.min(kurtosis, MOST_KURTOSIS);
  const freedom = sumOf(scatters, (scatter) => scatter.freedom);
  const variance = sumOf(scatters, ({ squares }) => squares) / freedom;
  if (freedom < 6 || !(variance > 1e-13)) return EVEN;
  const places = groupedByPoint(scatters, ({ point }) => point)
    .map((group) => ({
      point: group[0].point,
      freedom: sumOf(group, (scatter) => scatter.freedom),
      squares: sumOf(group, ({ squares }) => squares) / variance,
    }))
    .map(discountedIfQuiet)
    .filter((place) => place.freedom > 0.05);
  const deviance = (place: (typeof places)[number]): number => {
    const ratio = Math.max(place.squares / place.freedom, 0.1);
    return 2 * place.freedom * (ratio - 1 - Math.log(ratio));
  };
  const excess =
    sumOf(places, deviance) / (kurtosis - 1) - places.length - BEYOND_CHANCE * Math.sqrt(2 * places.length);
  if (!(excess > 0)) return EVEN;
  const spreadOut = freedom - sumOf(places, (place) => place.freedom ** 2) / freedom;
  return {
    places: places.sort((a, b) => deviance(b) + b.freedom - deviance(a) - a.freedom).slice(0, MOST_PLACES),
    shrinkage: clamp(spreadOut / excess, kurtosis - 1, 1e6),
  };
}
