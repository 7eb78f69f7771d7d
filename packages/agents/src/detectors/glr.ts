import { numberField, parseOptions, unitPrior, withDefault, type Prior, type Space } from '#core';
import { PRIOR_FIELDS, type PriorOptions } from '../priors/prior-options.js';
import { standalone, type Detector, type Monitor } from './detector.js';
import { PerArmMonitor } from './per-arm.js';

/** The options of {@link glrDetector}. */
export interface GlrOptions extends PriorOptions {
  /** δ in (0, 1): smaller gives fewer false alarms and longer delays. Default 0.001. */
  readonly delta?: number;
}

export const GLR_FIELDS = {
  delta: withDefault(numberField("δ, the detector's confidence", { above: 0, below: 1 }), 0.001),
};
const MOST_SPLITS = 1024;

/** Alarm if, for some split j of an arm's n rewards, j(n − j)/n · (difference of means)² / 2g² ≥ ln(n^1.5/δ). */
export function glrMonitor(space: Space, prior: Prior, delta: number): Monitor {
  const { mean, scale, noiseVariance } = unitPrior(space, prior);
  return new PerArmMonitor(mean, MOST_SPLITS + 1, ({ count: n, sums }) => {
    const threshold = 2 * noiseVariance * scale ** 2 * Math.log(n ** 1.5 / delta);
    const total = sums[sums.length - 1];
    return sums.some((sum, i) => {
      const j = n - (sums.length - 1 - i);
      return j > 0 && j < n && ((j * (n - j)) / n) * (sum / j - (total - sum) / (n - j)) ** 2 >= threshold;
    });
  });
}

/**
 * The generalised likelihood ratio test for Gaussian rewards (Besson, Kaufmann and others), on each arm by
 * itself and over its last 1,024 splits. It sees a change only at an arm that is played again.
 */
export function glrDetector(options?: GlrOptions): Detector {
  const settings = parseOptions('glrDetector', { ...PRIOR_FIELDS, ...GLR_FIELDS }, options);
  return standalone('glrDetector', false, settings, (space, prior) => glrMonitor(space, prior, settings.delta));
}
