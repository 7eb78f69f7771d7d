import { clamp } from '#core';

/** The noise that a piecewise fit leaves. */
export interface Noise {
  readonly variance: number;
  /** The variance of a long mean ÷ that of independent noise. With a lag-one correlation φ alone it is (1 + φ)/(1 − φ). */
  readonly inflation: number;
  /** The third moment ÷ the second, without its sign. */
  readonly skew: number;
}

/**
 * Each fitted parameter lowers a correlation φ by about (1 + φ)/n. Changes are placed where they lower it most, so more
 * is given back. These were set by the false alarms of simulated logs.
 */
const BIAS = { share: 1.2, power: 2 };
/** Sums of rows are looked at while a stretch holds this many. They show a slow wander that white noise hides. */
const LEAST_SUMS = 16;
const MOST_SUM_CORRELATION = 0.9;

function momentsOf(values: Float64Array): { squares: number; cubes: number; correlation: number } {
  let [squares, cubes, products] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    const square = values[i] * values[i];
    squares += square;
    cubes += square * values[i];
    if (i > 0) products += values[i] * values[i - 1];
  }
  return { squares, cubes, correlation: products / squares || 0 };
}

const inflationOf = (correlation: number): number => (1 + correlation) / (1 - correlation);
export const lastingOf = (inflation: number): number => (inflation - 1) / (inflation + 1);

/** @param parameters - Of the fit. A change's place counts as two. */
export function noiseOf(residuals: Float64Array, parameters: number, stretches: number): Noise {
  const { length } = residuals;
  const { squares, cubes, correlation } = momentsOf(residuals);
  const variance = squares / Math.max(length - parameters, 1);
  const bias = (BIAS.share * (parameters * (1 + correlation) ** BIAS.power + 2 * correlation)) / length;
  let inflation = inflationOf(clamp(correlation + bias, 0, 1));
  for (let size = 2, sums = residuals; size * LEAST_SUMS * stretches <= length && squares > 0; size *= 2) {
    const halves = sums;
    sums = halves.subarray(0, halves.length >> 1).map((_, i) => halves[2 * i] + halves[2 * i + 1]);
    const own = momentsOf(sums);
    const free = Math.max(sums.length - parameters, 1);
    const lasting = clamp(
      own.correlation + (parameters * (1 + own.correlation)) / sums.length,
      0,
      MOST_SUM_CORRELATION,
    );
    // Of its logarithm. Taking one off keeps the largest of several estimates from being mere luck.
    const error = Math.sqrt((2 * (3 - lasting ** 2)) / (free * (1 - lasting ** 2)));
    inflation = Math.max(inflation, (own.squares / free / size / variance) * inflationOf(lasting) * Math.exp(-error));
  }
  // A stretch's mean varies no more than one row does.
  return { variance, inflation: Math.min(inflation, length / stretches), skew: Math.abs(cubes / squares) || 0 };
}
