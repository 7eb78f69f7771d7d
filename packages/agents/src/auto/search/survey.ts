import type { Point, Space } from '#core';
import { Combinations } from './combinations.js';

/** A belief before any value: the kernel's, about these means, plus each shape times a standard normal of its own. */
export type Prior = (combinations: Combinations) => { means: Float64Array; shapes: Float64Array[] };

/** An observed point: its row of the Cholesky factor, and its error of prediction in its own deviations. */
interface Pivot {
  readonly point: Point;
  readonly shapes: number[];
  readonly row: number[];
  readonly deviation: number;
  readonly weight: number;
}

export function addScaled(sum: Float64Array, factor: number, term: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * term[i];
}

/** The belief at some combinations. Taking in the nth value costs n passes over them. */
export class Forecast {
  readonly means: Float64Array;
  readonly variances: Float64Array;
  readonly shapes: Float64Array[];
  readonly columns: Float64Array[] = [];

  constructor(
    readonly combinations: Combinations,
    prior: Prior,
  ) {
    ({ means: this.means, shapes: this.shapes } = prior(combinations));
    this.variances = this.means.map((_, i) => this.shapes.reduce((sum, shape) => sum + shape[i] ** 2, 1));
  }

  following({ pivots }: Survey): this {
    const { means, variances, shapes, columns } = this;
    for (const pivot of pivots.slice(columns.length)) {
      const column = this.combinations.correlationsWith(pivot.point);
      shapes.forEach((shape, k) => addScaled(column, pivot.shapes[k], shape));
      columns.forEach((earlier, k) => addScaled(column, -pivot.row[k], earlier));
      for (let i = 0; i < column.length; i++) {
        column[i] /= pivot.deviation;
        means[i] += pivot.weight * column[i];
        variances[i] -= column[i] ** 2;
      }
      columns.push(column);
    }
    return this;
  }
}

/** Noiseless Gaussian-process regression on a table, which takes one point at a time. */
export class Survey {
  readonly pivots: Pivot[] = [];

  constructor(
    private readonly space: Space,
    private readonly prior: Prior,
  ) {}

  forecast(points: readonly Point[]): Forecast {
    return new Forecast(new Combinations(this.space, points), this.prior).following(this);
  }

  /** The point must be new. */
  observe(point: Point, value: number): void {
    const { means, variances, shapes, columns } = this.forecast([point]);
    const deviation = Math.sqrt(variances[0]);
    const firsts = (lists: Float64Array[]): number[] => lists.map(([first]) => first);
    this.pivots.push({
      point,
      shapes: firsts(shapes),
      row: firsts(columns),
      deviation,
      weight: (value - means[0]) / deviation,
    });
  }

  /** What the values add to the means of a prior with no shapes. It needs one pass for each value. */
  corrections(): (combinations: Combinations) => Float64Array {
    const factors = this.pivots.map(({ weight }) => weight);
    for (let k = factors.length - 1; k >= 0; k--) {
      factors[k] /= this.pivots[k].deviation;
      this.pivots[k].row.forEach((entry, earlier) => (factors[earlier] -= entry * factors[k]));
    }
    return (combinations) => {
      const sum = new Float64Array(combinations.points.length);
      this.pivots.forEach(({ point }, k) => addScaled(sum, factors[k], combinations.correlationsWith(point)));
      return sum;
    };
  }
}
