/** Through fewer rows a bent curve can pass a few rare events for a shape. */
const LEAST_SMOOTH_ROWS = 16;

/** Least squares of a level, a line and a parabola at once, over rows that are added one at a time. */
export class Curve {
  count: number = 0;
  /** The sums of uᵏ, of uᵏ · v and of v², where u and v are measured from the first row so that little cancels. */
  private u1: number = 0;
  private u2: number = 0;
  private u3: number = 0;
  private u4: number = 0;
  private v0: number = 0;
  private v1: number = 0;
  private v2: number = 0;
  private vv: number = 0;
  /** Set by `solve`: the degree that costs least, its sum of squared residuals, and its coefficients. */
  degree: number = 0;
  squares: number = 0;
  private slope: number = 0;
  private bend: number = 0;

  constructor(
    private readonly time: number,
    private readonly value: number,
  ) {}

  add(time: number, value: number): void {
    const u = time - this.time;
    const v = value - this.value;
    const uu = u * u;
    this.count++;
    this.u1 += u;
    this.u2 += uu;
    this.u3 += uu * u;
    this.u4 += uu * uu;
    this.v0 += v;
    this.v1 += v * u;
    this.v2 += v * uu;
    this.vv += v * v;
  }

  /** Returns the least cost: the squared residuals, plus `price` for each degree. */
  solve(price: number): number {
    const { count, u1, u2, v0 } = this;
    const spread = u2 - (u1 * u1) / count;
    const cross = this.u3 - (u1 * u2) / count;
    const along = this.v1 - (u1 * v0) / count;
    const slope = spread > 1e-9 * u2 ? along / spread : 0;
    const curved = this.u4 - (u2 * u2) / count - (cross * cross) / spread;
    const around = this.v2 - (u2 * v0) / count - slope * cross;
    const bend = count >= LEAST_SMOOTH_ROWS && curved > 1e-9 * this.u4 ? around / curved : 0;
    const byLine = slope * along;
    const byBend = bend * around;
    this.degree = byBend > price && byLine + byBend > 2 * price ? 2 : byLine > price ? 1 : 0;
    this.bend = this.degree === 2 ? bend : 0;
    this.slope = this.degree === 0 ? 0 : slope - (this.bend * cross) / spread;
    const explained = this.degree === 0 ? 0 : byLine + this.bend * around;
    this.squares = Math.max(this.vv - (v0 * v0) / count - explained, 0);
    return this.squares + this.degree * price;
  }

  repriced(price: number): Pick<Curve, 'degree' | 'squares'> {
    const copy: Curve = Object.assign(new Curve(0, 0), this);
    copy.solve(price);
    return copy;
  }

  at(time: number): number {
    const u = time - this.time;
    const level = (this.v0 - this.slope * this.u1 - this.bend * this.u2) / this.count;
    return this.value + level + u * (this.slope + u * this.bend);
  }

  slopeAt(time: number): number {
    return this.slope + 2 * this.bend * (time - this.time);
  }
}

export interface Series {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

export function curveOf({ times, values }: Series, start: number, end: number, price: number): Curve {
  const curve = new Curve(times[start], values[start]);
  for (let row = start; row < end; row++) curve.add(times[row], values[row]);
  curve.solve(price);
  return curve;
}

/** The curve of the rows, where a cubic or a quartic may also be worth its price. */
export function smoothFit(
  series: Series,
  start: number,
  end: number,
  price: number,
): Pick<Curve, 'degree' | 'squares'> {
  const { times, values } = series;
  const curve = curveOf(series, start, end, price);
  let best = { degree: curve.degree, squares: curve.squares };
  if (end - start < LEAST_SMOOTH_ROWS) return best;
  curve.solve(0);
  // Legendre's polynomials over the rows are close enough to orthogonal for their gains to add.
  let [cubic, cubicNorm, quartic, quarticNorm] = [0, 0, 0, 0];
  for (let row = start; row < end; row++) {
    const u = (2 * (row - start) + 1) / (end - start) - 1;
    const third = u * (5 * u * u - 3);
    const fourth = u * u * (35 * u * u - 30) + 3;
    const residual = values[row] - curve.at(times[row]);
    cubic += third * residual;
    cubicNorm += third * third;
    quartic += fourth * residual;
    quarticNorm += fourth * fourth;
  }
  let { squares } = curve;
  [cubic ** 2 / cubicNorm, quartic ** 2 / quarticNorm].forEach((gain, k) => {
    squares -= gain;
    if (squares + (3 + k) * price < best.squares + best.degree * price) best = { degree: 3 + k, squares };
  });
  return best;
}
