import { PointIndex, type BasisEngine, type Model } from '#core';
import type { Outcome } from '../live/policy.js';
import type { Memory } from './gp-policy.js';

/** Drops all data after every `period` observations. */
export function periodicReset(model: Model, period: number): Memory {
  return {
    absorb({ action, reward }: Outcome, count: number): void {
      if ((count + 1) % period === 0) model.clear();
      else model.observe(action, reward);
    },
  };
}

/** The kernel k(x, x′) · (1 − ε)^(|t − t′|/2), as a Kalman filter. */
export function drifting(model: Model<BasisEngine>, drift: number): Memory {
  return {
    absorb({ action, reward }: Outcome): void {
      model.observe(action, reward);
      model.engine.drift(drift);
    },
  };
}

/** Keeps the last `window` observations. */
export function slidingWindow(model: Model, window: number): Memory {
  const recent: Outcome[] = [];
  return {
    recent,
    absorb(outcome: Outcome, count: number): void {
      model.observe(outcome.action, outcome.reward);
      if (recent.push(outcome) <= window) return;
      const oldest = recent.shift() as Outcome;
      if (count % window !== 0 && model.canRemove(oldest.action))
        return model.observe(oldest.action, oldest.reward, -1);
      model.clear();
      for (const { action, reward } of recent) model.observe(action, reward);
    },
  };
}

/** So few observations are quick to refit at every step. */
const FEW_OBSERVATIONS = 64;

/**
 * Divides the noise variance of an observation of age a by ηᵃ. Between refits it weighs each new one up, in place of
 * weighing the old ones down. So their ratios stay exact, and all are off by one factor, within √staleness of 1.
 */
export function discounting(model: Model, discount: number, staleness: number): Memory {
  const recent: Outcome[] = [];
  // Past this age an observation's noise is 10,000 times the prior variance.
  const lifetime = Math.min(Math.log(1e-4 * Math.min(model.prior.noiseVariance, 1)) / Math.log(discount), 20_000);
  /** The weight of the newest observation, and the steps until the next refit. */
  const tally = { weight: 1, left: 0, period: 1 + Math.floor(Math.log(staleness) / -Math.log(discount)) };
  function refit(): void {
    const arms = new PointIndex();
    const totals: { weight: number; sum: number }[] = [];
    for (let i = recent.length - 1, { weight } = tally; i >= 0; i--, weight *= discount) {
      const { action, reward } = recent[i];
      const total = (totals[arms.add(action)] ??= { weight: 0, sum: 0 });
      total.weight += weight;
      total.sum += weight * reward;
    }
    model.clear();
    totals.forEach(({ weight, sum }, arm) => model.observe(arms.points[arm], sum / weight, weight));
  }
  return {
    recent,
    tally,
    untallied: { period: 1 },
    absorb(outcome: Outcome): void {
      if (recent.length > lifetime) recent.shift();
      const isFew = recent.push(outcome) <= FEW_OBSERVATIONS;
      if (tally.left-- > 0 && !isFew) return model.observe(outcome.action, outcome.reward, (tally.weight /= discount));
      tally.left = isFew ? 0 : tally.period - 1;
      tally.weight = discount ** (tally.left / 2);
      refit();
    },
  };
}

/** True changes seldom come so thick: `count` resets in a row, each within `steps` of the last. */
const BURST = { count: 3, steps: 24 };
/** In steps. Without a decay, chance bursts would make a long run deaf. */
const WIDENING_HALF_LIFE = 1000;

/**
 * Starts again from the newest point when |y − μ| > κ · √(2L) · (σ + g), with L = ln(π²r²/3δ) after r steps. The
 * published rule has κ = 1. A burst of resets shows that the prior is wrong, and each of those doubles κ.
 */
export function eventTriggered(model: Model, delta: number): Memory {
  const noise = Math.sqrt(model.prior.noiseVariance) * model.prior.scale;
  const tally = { widening: 1, quickResets: 0 };
  return {
    tally,
    absorb({ action, reward }: Outcome, count: number): boolean {
      const { mean, variance } = model.predict(action);
      const width = tally.widening * Math.sqrt(2 * Math.log((Math.PI * (count + 1)) ** 2 / (3 * delta)));
      const triggered = Math.abs(reward - mean) > width * (Math.sqrt(variance) + noise);
      if (triggered) {
        model.clear();
        tally.quickResets = count < BURST.steps ? tally.quickResets + 1 : 0;
        if (tally.quickResets >= BURST.count) tally.widening *= 2;
      }
      tally.widening = Math.max(tally.widening * 0.5 ** (1 / WIDENING_HALF_LIFE), 1);
      model.observe(action, reward);
      return triggered;
    },
  };
}
