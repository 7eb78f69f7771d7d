/** A count, a mean, and the sum of squares around it. The sum of cubes is kept only where it is there from the start. */
export interface Moments {
  count: number;
  mean: number;
  squares: number;
  cubes?: number;
}

export const noMoments = (): Required<Moments> => ({ count: 0, mean: 0, squares: 0, cubes: 0 });

export function include(moments: Moments, value: number): void {
  const gap = value - moments.mean;
  const step = gap / ++moments.count;
  const square = gap * step * (moments.count - 1);
  moments.mean += step;
  if (moments.cubes !== undefined) moments.cubes += square * step * (moments.count - 2) - 3 * step * moments.squares;
  moments.squares += square;
}
