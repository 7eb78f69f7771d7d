import {
  LIMITS,
  Model,
  POSTERIOR_FIELDS,
  choiceField,
  integerField,
  numberField,
  unitPrior,
  usualEngine,
  withDefault,
  withRule,
  type Oracle,
  type Parsed,
  type PosteriorOptions,
  type Prior,
} from '#core';
import type { Monitor } from '../detectors/detector.js';
import {
  PAPER_DETECTOR_FIELDS,
  PaperMonitor,
  smoothnessOf,
  type PaperDetectorOptions,
} from '../detectors/paper-detector.js';
import { EXPLORATION_RATE, Restarting } from '../detectors/restarting.js';
import { USUAL_HORIZON, defineAgentWithPrior, type AgentEntry } from '../live/define-agent.js';
import { ChangePointOracle, type LiveAgent } from '../live/live-agent.js';
import type { Policy, Setting } from '../live/policy.js';
import type { PriorOptions } from '../priors/prior-options.js';
import { GpPolicy, upperBound } from './gp-policy.js';

/** The parameters of the paper's Algorithm 2. */
export interface GpUcbOptions extends PriorOptions, PosteriorOptions {
  /** ξ ≥ 0: a uniform point is played while |U| ≤ ξ·√|H|. Default √3, and 0 for `gp-ucb`. */
  readonly explorationRate?: number;
  /** D ≥ 0 in β = D · |H|^(d(d+1)/(2α + d(d+1))) · ln⁴T. Default 0.02. */
  readonly betaScale?: number;
  /** A constant β ≥ 0, in place of that schedule. */
  readonly beta?: number;
  /** The model's noise variance: g² for `'plain'` (the default), or 6·g²·ln T for `'theorem'`. */
  readonly modelNoise?: 'plain' | 'theorem';
  /** T. Default: the horizon that the agent is told, or else 1000. */
  readonly horizon?: number;
}

/** The options of {@link gpUcbCpd}. */
export interface GpUcbCpdOptions extends GpUcbOptions, PaperDetectorOptions {}

const FIELDS = {
  explorationRate: withDefault(EXPLORATION_RATE, Math.sqrt(3)),
  betaScale: withDefault(numberField('D, the factor in β', { min: 0 }), 0.02),
  beta: withRule(numberField("a constant β, in place of the paper's schedule", { min: 0 }), "the paper's schedule"),
  modelNoise: withDefault(choiceField("the model's noise variance: g², or 6·g²·ln T", ['plain', 'theorem']), 'plain'),
  horizon: withRule(
    integerField('T, if it is not the horizon that the agent is told', 1, LIMITS.horizon),
    'the horizon told, or else 1,000',
  ),
  ...POSTERIOR_FIELDS,
};

/** Algorithm 2. The paper's four agents differ only in the monitor and in who else may call `forget`. */
function algorithmTwo(options: Parsed<typeof FIELDS>, setting: Setting & { prior: Prior }, monitor?: Monitor): Policy {
  const { space, prior, random } = setting;
  const logHorizon = Math.log(options.horizon ?? setting.horizon ?? USUAL_HORIZON);
  const noise = options.modelNoise === 'theorem' ? prior.noise * Math.sqrt(6 * logHorizon) : prior.noise;
  const unit = unitPrior(space, { ...prior, noise });
  const model = new Model(unit, usualEngine(unit, options.maxRank));
  const axes = space.dimension * (space.dimension + 1);
  const growth = axes / (2 * smoothnessOf(prior.kernel) + axes);
  const factor = options.betaScale * logHorizon ** 4;
  const ucb = new GpPolicy(
    model,
    upperBound(model, (count) => options.beta ?? factor * count ** growth),
  );
  return new Restarting(ucb, {
    explorationRate: options.explorationRate,
    monitor,
    sampleUniform: () => space.sample(random),
  });
}

const BETA_SCALES = [0.0002, 0.001, 0.005, 0.02, 0.1];

const CPD = defineAgentWithPrior({
  id: 'gp-ucb-cpd',
  description: "The paper's agent: GP-UCB with uniform samples, restarted when its detector sees a change in them.",
  sweep: { threshold: [0.2, 0.6, 2.6, 8], explorationRate: [0.3, 0.8, Math.sqrt(3)], betaScale: [0.001, 0.005, 0.02] },
  fields: { ...FIELDS, ...PAPER_DETECTOR_FIELDS },
  policy: (options, setting) => algorithmTwo(options, setting, new PaperMonitor(setting.space, setting.prior, options)),
});
const ORACLE = defineAgentWithPrior({
  id: 'gp-ucb-oracle',
  description: 'The same, but told each change-point.',
  sweep: { betaScale: BETA_SCALES, explorationRate: [0, 0.5, Math.sqrt(3)] },
  fields: FIELDS,
  shell: ChangePointOracle,
  policy: algorithmTwo,
});
const NO_DETECTOR = defineAgentWithPrior({
  id: 'gp-ucb-no-detector',
  description: 'The same, but it never restarts.',
  sweep: { betaScale: BETA_SCALES, explorationRate: [0, 0.5, Math.sqrt(3)] },
  fields: FIELDS,
  policy: algorithmTwo,
});
const PLAIN = defineAgentWithPrior({
  id: 'gp-ucb',
  description: "GP-UCB with the paper's β. Only its first point is uniform.",
  sweep: { betaScale: [...BETA_SCALES, 0.5, 2.5] },
  fields: { ...FIELDS, explorationRate: withDefault(EXPLORATION_RATE, 0) },
  policy: algorithmTwo,
});

export const PAPER_AGENTS: readonly AgentEntry[] = [CPD, ORACLE, NO_DETECTOR, PLAIN];

/** `gp-ucb-cpd`: GP-UCB with uniform samples, restarted when the paper's detector sees a change in them. */
export function gpUcbCpd(options?: GpUcbCpdOptions): LiveAgent {
  return CPD.create(options);
}

/** `gp-ucb-oracle`: like {@link gpUcbCpd}, but told each change-point as it happens. */
export function gpUcbOracle(options?: GpUcbOptions): LiveAgent & Oracle {
  return ORACLE.create(options);
}

/** `gp-ucb-no-detector`: like {@link gpUcbCpd}, but it never restarts. */
export function gpUcbNoDetector(options?: GpUcbOptions): LiveAgent {
  return NO_DETECTOR.create(options);
}

/** `gp-ucb`: no detector, and only the first point is uniform. */
export function gpUcb(options?: GpUcbOptions): LiveAgent {
  return PLAIN.create(options);
}
