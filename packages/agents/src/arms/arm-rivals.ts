import { customField, numberField, unitPrior, withDefault, withRule } from '#core';
import { PerArmMonitor } from '../detectors/per-arm.js';
import { EXPLORATION_RATE, Restarting } from '../detectors/restarting.js';
import { USUAL_HORIZON, defineAgentWithPrior, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import type { Policy } from '../live/policy.js';
import type { PriorOptions } from '../priors/prior-options.js';
import { ArmSet, MAX_ARMS } from './arm-set.js';
import { ArmUcb, rewardSpread } from './arm-ucb.js';

/** What the agents with independent arms share. */
export interface ArmOptions extends PriorOptions {
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
  /** c ≥ 0 in mean + c · (the spread of rewards) · √(ln n / count). */
  readonly width?: number;
}

/** The options of {@link discountedUcb}. The default width is 0.1. */
export interface DiscountedUcbOptions extends ArmOptions {
  /** γ in (0, 1]. Default 0.99. */
  readonly discount?: number;
}

/** The options of {@link mUcb}. The default width is 0.3. */
export interface MUcbOptions extends ArmOptions {
  /** w, an even number of an arm's last rewards. Default: the least that can show a change of one spread of the rewards, and at least 10. */
  readonly window?: number;
  /** b ≥ 0, for the difference of the halves' sums, in the rewards' units. Default g·√(2w·ln(2KT²)). */
  readonly threshold?: number;
  /** ξ ≥ 0: a uniform arm is played while |U| ≤ ξ·√|H|. Default 0.5. */
  readonly explorationRate?: number;
}

const WIDTH = numberField("c, the bonus in units of the rewards' spread", { min: 0 });
const WINDOW = customField<number>(
  "w, an arm's rewards that are compared",
  'an even number from 2 to 100000',
  (value) => typeof value === 'number' && value % 2 === 0 && value >= 2 && value <= 100_000,
);

const LEAST_WINDOW = 10;

const DISCOUNTED = defineAgentWithPrior({
  id: 'discounted-ucb',
  description: 'UCB on independent arms whose counts and sums decay.',
  sweep: { discount: [0.8, 0.9, 0.97, 0.99, 0.997, 0.999, 0.9999], width: [0.01, 0.03, 0.1, 0.3, 1] },
  fields: {
    discount: withDefault(numberField('γ, the weight kept at each step', { above: 0, max: 1 }), 0.99),
    width: withDefault(WIDTH, 0.1),
    maxArms: MAX_ARMS,
  },
  policy: ({ discount, width, maxArms }, { space, prior }) =>
    new ArmUcb(new ArmSet(space, maxArms), prior.noise, width * rewardSpread(prior), discount),
});

const MONITORED = defineAgentWithPrior({
  id: 'm-ucb',
  description: "UCB on independent arms, restarted when the halves of an arm's last rewards differ.",
  sweep: { explorationRate: [0.1, 0.5, 2], width: [0.03, 0.1, 0.3, 1] },
  fields: {
    window: withRule(WINDOW, 'the least that can detect a change of one spread, and at least 10'),
    threshold: withRule(numberField("b, for the difference of the halves' sums", { min: 0 }), 'g·√(2w·ln(2KT²))'),
    explorationRate: withDefault(EXPLORATION_RATE, 0.5),
    width: withDefault(WIDTH, 0.3),
    maxArms: MAX_ARMS,
  },
  policy(options, { space, prior, random, horizon = USUAL_HORIZON }): Policy {
    const { explorationRate } = options;
    const arms = new ArmSet(space, options.maxArms);
    const { points } = arms;
    const { mean, scale, noiseVariance } = unitPrior(space, prior);
    const confidence = Math.log(2 * points.length * horizon ** 2);
    // A change of δ moves the halves' sums apart by δw/2, which reaches b at w = 8 · ln(2KT²) · g²/δ².
    const needed = 2 * Math.ceil((4 * confidence * noiseVariance) / (1 + noiseVariance));
    const { window = options.threshold === undefined ? Math.max(needed, LEAST_WINDOW) : LEAST_WINDOW } = options;
    const { threshold = scale * Math.sqrt(2 * noiseVariance * window * confidence) } = options;
    const monitor = new PerArmMonitor(
      mean,
      window + 1,
      ({ count, sums }) => count >= window && Math.abs(sums[window] - 2 * sums[window / 2] + sums[0]) > threshold,
    );
    const ucb = new ArmUcb(arms, prior.noise, options.width * rewardSpread(prior), 1);
    return new Restarting(ucb, {
      explorationRate,
      monitor,
      sampleUniform: () => points[random.integer(points.length)],
    });
  },
});

export const ARM_RIVALS: readonly AgentEntry[] = [DISCOUNTED, MONITORED];

/** `discounted-ucb` (Garivier, Moulines): independent arms whose counts and sums decay by γ at each step. */
export function discountedUcb(options?: DiscountedUcbOptions): LiveAgent {
  return DISCOUNTED.create(options);
}

/** `m-ucb` (Cao and others): independent arms, restarted when the halves of an arm's last w rewards differ. */
export function mUcb(options?: MUcbOptions): LiveAgent {
  return MONITORED.create(options);
}
