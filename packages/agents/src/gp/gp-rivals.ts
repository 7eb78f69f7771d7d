import {
  LIMITS,
  Model,
  POSTERIOR_FIELDS,
  compactEngine,
  integerField,
  numberField,
  unitPrior,
  usualEngine,
  withDefault,
  withRule,
  type BasisEngine,
  type Oracle,
  type PosteriorOptions,
  type Prior,
} from '#core';
import { defineAgentWithPrior, type AgentEntry } from '../live/define-agent.js';
import { ChangePointOracle, type LiveAgent } from '../live/live-agent.js';
import type { Policy, Setting } from '../live/policy.js';
import type { PriorOptions } from '../priors/prior-options.js';
import { discounting, drifting, eventTriggered, periodicReset, slidingWindow } from './forgetting.js';
import { GpPolicy, keepAll, upperBound, type Memory } from './gp-policy.js';

/** What the GP-UCB rivals share. */
export interface RivalOptions extends PriorOptions, PosteriorOptions {
  /** β ≥ 0 in μ + √β·σ. Default 4, and 0.8·ln 4t for `tv-gp-ucb`. */
  readonly beta?: number;
}

/** The options of {@link rGpUcb}. */
export interface RGpUcbOptions extends RivalOptions {
  /** N, the steps between resets. Default 120. */
  readonly period?: number;
}

/** The options of {@link tvGpUcb}. */
export interface TvGpUcbOptions extends RivalOptions {
  /** ε in [0, 1], the share of the variance believed to be replaced at each step. Default 0.003. */
  readonly drift?: number;
}

/** The options of {@link swGpUcb}. */
export interface SwGpUcbOptions extends RivalOptions {
  /** w, the observations kept: at most 100,000. Default 120. */
  readonly window?: number;
}

/** The options of {@link wGpUcb}. */
export interface WGpUcbOptions extends RivalOptions {
  /** η in (0, 0.999]. Default 0.95. */
  readonly discount?: number;
  /** It refits when the weights have moved by this factor, from 1 (at every step) to 100. Default 4. */
  readonly staleness?: number;
}

/** The options of {@link etGpUcb}. */
export interface EtGpUcbOptions extends RivalOptions {
  /** δ in (0, 1): smaller makes the trigger less sensitive. Default 0.1. */
  readonly delta?: number;
}

/** The options of {@link gpThompson}. */
export interface GpThompsonOptions extends PriorOptions, PosteriorOptions {
  /** Multiplies the posterior's standard deviation in a draw: ≥ 0. Default 1. */
  readonly width?: number;
}

const BETA = numberField('β in μ + √β·σ', { min: 0 });
const FIELDS = { beta: withDefault(BETA, 4), ...POSTERIOR_FIELDS };
const BETAS = [0.25, 1, 4, 16];
const LENGTHS = [30, 60, 120, 250, 500, 1000];
type Given = Setting & { prior: Prior };

function ucb(
  { beta, maxRank }: { beta: number; maxRank?: number },
  { space, prior }: Given,
  memory: (model: Model) => Memory,
): Policy {
  const unit = unitPrior(space, prior);
  const model = new Model(unit, usualEngine(unit, maxRank));
  return new GpPolicy(
    model,
    upperBound(model, () => beta),
    memory(model),
  );
}

function weightSpaceModel({ maxRank }: PosteriorOptions, { space, prior }: Given): Model<BasisEngine> {
  const unit = unitPrior(space, prior);
  return new Model(unit, compactEngine(unit, maxRank));
}

const RESTART_ORACLE = defineAgentWithPrior({
  id: 'restart-oracle',
  description: 'GP-UCB restarted at the true change-points, with no uniform sampling: a yardstick.',
  sweep: { beta: [0.25, 1, 2, 4, 8, 16] },
  fields: FIELDS,
  shell: ChangePointOracle,
  policy: (options, setting) => ucb(options, setting, keepAll),
});
const RESETTING = defineAgentWithPrior({
  id: 'r-gp-ucb',
  description: 'GP-UCB that drops all data every N steps.',
  sweep: { period: LENGTHS, beta: BETAS },
  fields: { period: withDefault(integerField('N, the steps between resets', 1, LIMITS.horizon), 120), ...FIELDS },
  policy: (options, setting) => ucb(options, setting, (model) => periodicReset(model, options.period)),
});
const TIME_VARYING = defineAgentWithPrior({
  id: 'tv-gp-ucb',
  description: 'GP-UCB whose model drifts at a given rate.',
  sweep: { drift: [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1], beta: BETAS },
  fields: {
    drift: withDefault(numberField('ε, the drift believed in', { min: 0, max: 1 }), 0.003),
    ...FIELDS,
    beta: withRule(BETA, '0.8·ln 4t'),
  },
  policy(options, setting): Policy {
    const model = weightSpaceModel(options, setting);
    const beta = (count: number): number => options.beta ?? 0.8 * Math.log(4 * (count + 1));
    return new GpPolicy(model, upperBound(model, beta), drifting(model, options.drift));
  },
});
const SLIDING = defineAgentWithPrior({
  id: 'sw-gp-ucb',
  description: 'GP-UCB on the last w observations.',
  sweep: { window: [15, ...LENGTHS], beta: BETAS },
  fields: { window: withDefault(integerField('w, the observations kept', 1, 100_000), 120), ...FIELDS },
  policy: (options, setting) => ucb(options, setting, (model) => slidingWindow(model, options.window)),
});
const WEIGHTED = defineAgentWithPrior({
  id: 'w-gp-ucb',
  description: 'GP-UCB that trusts an observation less as it ages.',
  sweep: { discount: [0.7, 0.85, 0.95, 0.98, 0.995], beta: BETAS },
  fields: {
    discount: withDefault(numberField('η, the weight kept at each step', { above: 0, max: 0.999 }), 0.95),
    staleness: withDefault(
      numberField('how far the weights may move between refits; 1 is exact', { min: 1, max: 100 }),
      4,
    ),
    ...FIELDS,
  },
  policy: (options, setting) =>
    ucb(options, setting, (model) => discounting(model, options.discount, options.staleness)),
});
const TRIGGERED = defineAgentWithPrior({
  id: 'et-gp-ucb',
  description: 'GP-UCB that starts again when a reward falls outside its error bound.',
  sweep: { delta: [0.001, 0.01, 0.1, 0.5, 0.9], beta: BETAS },
  fields: {
    delta: withDefault(numberField("δ, the bound's confidence", { above: 0, below: 1 }), 0.1),
    ...FIELDS,
  },
  policy: (options, setting) => ucb(options, setting, (model) => eventTriggered(model, options.delta)),
});
const THOMPSON = defineAgentWithPrior({
  id: 'gp-thompson',
  description: 'Plays the maximiser of one posterior draw. It never forgets.',
  sweep: { width: [0.25, 0.5, 1, 2, 4, 8, 16] },
  fields: {
    width: withDefault(numberField("multiplies the posterior's standard deviation", { min: 0 }), 1),
    ...POSTERIOR_FIELDS,
  },
  policy(options, setting): Policy {
    const model = weightSpaceModel(options, setting);
    return new GpPolicy(model, () => model.engine.maximiseDraw(setting.random, options.width));
  },
});

export const GP_RIVALS: readonly AgentEntry[] = [
  RESTART_ORACLE,
  RESETTING,
  TIME_VARYING,
  SLIDING,
  WEIGHTED,
  TRIGGERED,
  THOMPSON,
];

/** `restart-oracle`: GP-UCB restarted at the true change-points. A yardstick, not a lower bound. */
export function restartOracle(options?: RivalOptions): LiveAgent & Oracle {
  return RESTART_ORACLE.create(options);
}

/** `r-gp-ucb` (Bogunovic, Scarlett, Cevher): drops all data every N steps. */
export function rGpUcb(options?: RGpUcbOptions): LiveAgent {
  return RESETTING.create(options);
}

/** `tv-gp-ucb` (Bogunovic, Scarlett, Cevher): uses the kernel k(x, x′)·(1 − ε)^(|t − t′|/2). */
export function tvGpUcb(options?: TvGpUcbOptions): LiveAgent {
  return TIME_VARYING.create(options);
}

/** `sw-gp-ucb` (Zhou, Shroff): keeps the last w observations. */
export function swGpUcb(options?: SwGpUcbOptions): LiveAgent {
  return SLIDING.create(options);
}

/** `w-gp-ucb` (Deng and others): divides the noise variance of an observation of age a by ηᵃ. */
export function wGpUcb(options?: WGpUcbOptions): LiveAgent {
  return WEIGHTED.create(options);
}

/** `et-gp-ucb` (Brunzema and others): starts again when a reward falls outside its error bound. */
export function etGpUcb(options?: EtGpUcbOptions): LiveAgent {
  return TRIGGERED.create(options);
}

/** `gp-thompson`: plays the maximiser of one posterior draw. */
export function gpThompson(options?: GpThompsonOptions): LiveAgent {
  return THOMPSON.create(options);
}
