// What a try is worth, beside playing the leader for good.

/** One hypothesis about a rival's gap to the leader. */
export interface Scenario {
  weight: number;
  mean: number;
  /** The part of the gap's standard deviation that trying the rival can remove. */
  deviation: number;
  /** The steps for which a finding would pay, for each try that it takes to make it. */
  payoff: number;
}

/** E (N(mean, deviation²))⁺, within 3%. */
export function expectedExcess(mean: number, deviation: number): number {
  const t = Math.abs(mean) / deviation;
  const tail = t < 8 ? (0.3989 * deviation * Math.exp((-t * t) / 2)) / (1 + 1.25 * t + 0.7 * t * t) : 0;
  return Math.max(mean, 0) + tail;
}

/** The index of one normal scenario with a mean of 0, in deviations. It is within 15% of the root for payoffs from 3 to 10⁴. */
export const bonusOf = (payoff: number): number => Math.sqrt(1.8 * Math.log1p(0.045 * payoff));

/**
 * What finding the rival to be above z would earn, less what a try costs beside a sure z. It falls as z rises.
 *
 * @param caution - Under a logarithm of times, a latent value that is lower by d costs (e^(caution · d) − 1)/caution.
 */
export function surplusAt(z: number, scenarios: readonly Scenario[], caution: number): number {
  let surplus = 0;
  for (const { weight, mean, deviation, payoff } of scenarios) {
    const gain = payoff * expectedExcess(mean - z, deviation);
    const lag = z - mean + (caution * deviation * deviation) / 2;
    surplus +=
      weight *
      (caution > 0
        ? gain / (1 + (caution * deviation) / 2) - Math.expm1(Math.min(caution * lag, 50)) / caution
        : gain - lag);
  }
  return surplus;
}

/** The sure gap that is worth as much as a try (Gittins; Weitzman), if that is above 0. */
export function indexOf(scenarios: readonly Scenario[], caution: number): number {
  let [low, high] = [0, 0];
  for (const { mean, deviation } of scenarios) high = Math.max(high, mean + 5 * deviation);
  for (let halving = 0; halving < 14; halving++) {
    const middle = (low + high) / 2;
    if (surplusAt(middle, scenarios, caution) > 0) low = middle;
    else high = middle;
  }
  return low;
}
