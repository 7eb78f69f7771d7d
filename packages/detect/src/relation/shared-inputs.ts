// Whether two sides of a change can be compared at all: a fit says nothing where it has no rows.
import type { Inputs } from '../log-input.js';

const MOST_SAMPLED = 400;
/** Two inputs are alike within this share of the wider side's interquartile range. */
const NEAR = 0.5;
const LEAST_SHARED = 3;

function sampleOf(start: number, end: number): number[] {
  const length = Math.min(end - start, MOST_SAMPLED);
  return Array.from({ length }, (_, i) => start + Math.floor((i * (end - start)) / length));
}

/** Some rows of both sides whose inputs the other side also has. There are none if either side has too few. */
export function sharedRows({ points, categories }: Inputs, start: number, middle: number, end: number): number[] {
  const sides = [sampleOf(start, middle), sampleOf(middle, end)];
  const reaches = categories.map((names, axis) => {
    const quartiles = sides.map((rows) => {
      const sorted = Float64Array.from(rows, (row) => points[row][axis]).sort();
      return sorted[(3 * sorted.length) >> 2] - sorted[sorted.length >> 2];
    });
    // In more dimensions, rows lie further apart.
    return names ? 0 : NEAR * Math.sqrt(categories.length) * Math.max(...quartiles);
  });
  const areAlike = (a: number, b: number): boolean =>
    reaches.every((reach, axis) => Math.abs(points[a][axis] - points[b][axis]) <= reach);
  const shared = sides.map((rows, side) => rows.filter((row) => sides[1 - side].some((other) => areAlike(row, other))));
  return shared.every(({ length }) => length >= LEAST_SHARED) ? shared.flat() : [];
}
