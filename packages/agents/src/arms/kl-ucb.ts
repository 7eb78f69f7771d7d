import { choiceField, numberField, withDefault, withRule } from '#core';
import { USUAL_HORIZON, defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import { ArmSet, MAX_ARMS } from './arm-set.js';
import { KlUcb } from './kl-ucb-policy.js';

/** The options of {@link klUcb}. */
export interface KlUcbOptions {
  /** c ≥ 0 in n · kl(mean, q) ≤ c · ln t. Default 1. */
  readonly budget?: number;
  /** How many evenly spread points serve as arms. Default: all listed arms, or 16·d² of a grid or box. */
  readonly maxArms?: number;
}

/** The options of {@link glrKlUcb}. K is the number of arms, and T the horizon. */
export interface GlrKlUcbOptions extends KlUcbOptions {
  /** δ in (0, 1): smaller gives fewer false alarms and longer delays. Default 1/√T. */
  readonly delta?: number;
  /** α₀ in [0, 1]: after k − 1 restarts, a share α₀ · √k of the steps goes round the arms. Default 0.1 · √(ln T / T). */
  readonly explorationRate?: number;
  /** An alarm restarts the arm that raised it (`'local'`, the default), or all arms. */
  readonly restart?: 'local' | 'global';
}

const FIELDS = {
  budget: withDefault(numberField('c in n · kl(mean, q) ≤ c · ln t', { min: 0, max: 1e6 }), 1),
  maxArms: MAX_ARMS,
};

const BUDGETS = [0.03, 0.1, 0.3, 1, 3];

const PLAIN = defineAgent({
  id: 'kl-ucb',
  description: 'Independent arms with bounds from the Bernoulli divergence. It never forgets.',
  sweep: { budget: BUDGETS },
  fields: FIELDS,
  policy: ({ budget, maxArms }, { space }) => new KlUcb(new ArmSet(space, maxArms), budget),
});

const WATCHED = defineAgent({
  id: 'glr-kl-ucb',
  description: 'kl-ucb with forced exploration, restarted by a likelihood ratio test on each arm.',
  sweep: { budget: BUDGETS, delta: [0.001, 0.03, 0.3] },
  fields: {
    ...FIELDS,
    delta: withRule(numberField("δ, the test's confidence", { above: 0, below: 1 }), '1/√T'),
    explorationRate: withRule(
      numberField('α₀, the first share of forced exploration', { min: 0, max: 1 }),
      '0.1·√(ln T / T)',
    ),
    restart: withDefault(choiceField('whether an alarm restarts one arm or all', ['local', 'global']), 'local'),
  },
  policy(options, { space, horizon = USUAL_HORIZON }) {
    const {
      delta = horizon ** -0.5,
      explorationRate = 0.1 * Math.sqrt(Math.log(horizon) / horizon),
      restart,
    } = options;
    return new KlUcb(new ArmSet(space, options.maxArms), options.budget, { delta, explorationRate, restart });
  },
});

export const KL_RIVALS: readonly AgentEntry[] = [PLAIN, WATCHED];

/** `kl-ucb` (Garivier, Cappé): plays the arm with the largest q for which n · kl(mean, q) ≤ ln t. */
export function klUcb(options?: KlUcbOptions): LiveAgent {
  return PLAIN.create(options);
}

/** `glr-kl-ucb` (Besson, Kaufmann and others): klUCB, restarted by the GLR test in Bernoulli divergence. */
export function glrKlUcb(options?: GlrKlUcbOptions): LiveAgent {
  return WATCHED.create(options);
}
