import { logGamma } from '../random/log-gamma.js';

/** Correlation as a function of distance in lengthscales. */
export type Shape = (distance: number) => number;

export function matern52(distance: number): number {
  const r = Math.min(Math.sqrt(5) * distance, 800);
  return (1 + r + (r * r) / 3) * Math.exp(-r);
}

/**
 * ln(r^ν K_ν(r)), from K_ν(r) = ∫₀^∞ exp(−r cosh t) cosh(νt) dt by the trapezoid rule, good to 1e-14.
 * The Bessel packages on npm silently truncate a fractional order.
 */
function logScaledBessel(order: number, r: number): number {
  const step = Math.min(0.2, 0.5 / (r * r + order * order) ** 0.25);
  const peak = Math.asinh(order / r);
  const exponent = (t: number): number => order * t - r * Math.cosh(t);
  const top = exponent(peak);
  let sum = Math.exp(-r - top);
  for (let i = 1; ; i++) {
    const t = i * step;
    const term = Math.exp(exponent(t) - top) * (1 + Math.exp(-2 * order * t));
    sum += term;
    if (t > peak && term < 1e-17 * sum) return order * Math.log(r) + top + Math.log((sum * step) / 2);
  }
}

/** 2^(1−ν) r^ν K_ν(r) / Γ(ν), with r = √(2ν) · distance and ν the smoothness. */
export function maternShape(smoothness: number): Shape {
  if (smoothness === 0.5) return (distance) => Math.exp(-distance);
  if (smoothness === 2.5) return matern52;
  if (smoothness === 1.5) {
    return (distance) => {
      const r = Math.min(Math.sqrt(3) * distance, 800);
      return (1 + r) * Math.exp(-r);
    };
  }
  const logFactor = (1 - smoothness) * Math.LN2 - logGamma(smoothness);
  return (distance) => {
    const r = Math.sqrt(2 * smoothness) * distance;
    if (r < 1e-100) return 1;
    return r > 1e4 ? 0 : Math.min(1, Math.exp(logFactor + logScaledBessel(smoothness, r)));
  };
}
