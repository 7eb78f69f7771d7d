/** Through fewer rows a bent curve can pass a few rare events for a shape. */
const LEAST_SMOOTH_ROWS = 16;

/** Weighted least squares of a level, a line and a parabola at once, over rows that are added one at a time. */
export class Curve {
  count: number = 0;
  private u0: number = 0;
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

  add(time: number, value: number, weight: number): void {
    const u = time - this.time;
    const v = value - this.value;
    const wu = weight * u;
    const wuu = wu * u;
    this.count++;
    this.u0 += weight;
    this.u1 += wu;
    this.u2 += wuu;
    this.u3 += wuu * u;
    this.u4 += wuu * u * u;
    this.v0 += weight * v;
    this.v1 += v * wu;
    this.v2 += v * wuu;
    this.vv += weight * v * v;
  }

  /** Returns the least cost: the squared residuals, plus `price` for each degree. */
  solve(price: number): number {
    const { count, u0, u1, u2, v0 } = this;
    const spread = u2 - (u1 * u1) / u0;
    const cross = this.u3 - (u1 * u2) / u0;
    const along = this.v1 - (u1 * v0) / u0;
    const slope = spread > 1e-9 * u2 ? along / spread : 0;
    const curved = this.u4 - (u2 * u2) / u0 - (cross * cross) / spread;
    const around = this.v2 - (u2 * v0) / u0 - slope * cross;
    const bend = count >= LEAST_SMOOTH_ROWS && curved > 1e-9 * this.u4 ? around / curved : 0;
    const byLine = slope * along;
    const byBend = bend * around;
    this.degree = byBend > price && byLine + byBend > 2 * price ? 2 : byLine > price ? 1 : 0;
    this.bend = this.degree === 2 ? bend : 0;
    this.slope = this.degree === 0 ? 0 : slope - (this.bend * cross) / spread;
    const explained = this.degree === 0 ? 0 : byLine + this.bend * around;
    this.squares = Math.max(this.vv - (v0 * v0) / u0 - explained, 0);
    return this.squares + this.degree * price;
  }

  repriced(price: number): Pick<Curve, 'degree' | 'squares'> {
    const copy: Curve = Object.assign(new Curve(0, 0), this);
    copy.solve(price);
    return copy;
  }

  at(time: number): number {
    const u = time - this.time;
    const level = (this.v0 - this.slope * this.u1 - this.bend * this.u2) / this.u0;
    return this.value + level + u * (this.slope + u * this.bend);
  }

  slopeAt(time: number): number {
    return this.slope + 2 * this.bend * (time - this.time);
  }
}

export interface Series {
  readonly times: Float64Array;
  readonly values: Float64Array;
  /** The inverse of each row's variance, but for a common factor. Default: 1. */
  readonly weights?: Float64Array;
  /** The fewest rows after the last change. */
  readonly leastLast?: number;
}

export function curveOf({ times, values, weights }: Series, start: number, end: number, price: number): Curve {
  const curve = new Curve(times[start], values[start]);
  for (let row = start; row < end; row++) curve.add(times[row], values[row], weights ? weights[row] : 1);
  curve.solve(price);
  return curve;
}

const MOST_DEGREE = 4;

/** What each power of the time explains of the residuals, beyond the lower ones, by elimination on their moments. */
function gainsOfPowers({ times, values, weights }: Series, start: number, end: number, curve: Curve): number[] {
  const [middle, reach] = [(times[start] + times[end - 1]) / 2, (times[end - 1] - times[start]) / 2 || 1];
  const [moments, along] = [new Float64Array(2 * MOST_DEGREE + 1), new Float64Array(MOST_DEGREE + 1)];
  for (let row = start; row < end; row++) {
    const u = (times[row] - middle) / reach;
    const residual = values[row] - curve.at(times[row]);
    for (let k = 0, power = weights ? weights[row] : 1; k <= 2 * MOST_DEGREE; k++, power *= u) {
      moments[k] += power;
      if (k <= MOST_DEGREE) along[k] += power * residual;
    }
  }
  const gram = Array.from(along, (_, i) => moments.slice(i, i + MOST_DEGREE + 1));
  return gram.map((pivot, k) => {
    if (!(pivot[k] > 1e-9 * moments[2 * k])) return 0;
    for (let i = k + 1; i <= MOST_DEGREE; i++) {
      const share = gram[i][k] / pivot[k];
      for (let j = k; j <= MOST_DEGREE; j++) gram[i][j] -= share * pivot[j];
      along[i] -= share * along[k];
    }
    return along[k] ** 2 / pivot[k];
  });
}

/** The curve of the rows, where a cubic or a quartic may also be worth its price. */
export function smoothFit(
  series: Series,
  start: number,
  end: number,
  price: number,
): Pick<Curve, 'degree' | 'squares'> {
  const curve = curveOf(series, start, end, price);
  let best = { degree: curve.degree, squares: curve.squares };
  if (end - start < LEAST_SMOOTH_ROWS) return best;
  curve.solve(0);
  let { squares } = curve;
  gainsOfPowers(series, start, end, curve).forEach((gain, degree) => {
    squares -= gain;
    if (degree > 2 && squares + degree * price < best.squares + best.degree * price) best = { degree, squares };
  });
  return best;
}

/** Writes each row's distance from a curve, in units of its own noise. */
export function writeResiduals(
  { times, values, weights }: Series,
  start: number,
  end: number,
  curve: Curve,
  out: Float64Array,
): void {
  for (let row = start; row < end; row++)
    out[row] = (values[row] - curve.at(times[row])) * (weights ? Math.sqrt(weights[row]) : 1);
}
