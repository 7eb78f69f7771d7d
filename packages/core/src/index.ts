/**
 * Contracts, spaces, randomness, kernels, GP regression, the episode loop, its observers and the checkers.
 *
 * @module driftgym/core
 */
export type {
  Agent,
  AgentContext,
  AsyncAgent,
  Context,
  ContextFields,
  Environment,
  Observation,
  Oracle,
  Preview,
  Prior,
  Report,
  Situation,
  Step,
  StepResult,
  Told,
  Truth,
} from './contracts.js';
export { checkAgent } from './check/check-agent.js';
export { checkEnvironment } from './check/check-environment.js';
export type { CheckResult, Finding, Rule } from './check/finding.js';
export { detectionSummary, type DetectionSummary } from './episode/detection.js';
export { cumulativeRegret, instantaneousRegret, segmentRegret, type SegmentRegret } from './episode/regret.js';
export { EpisodeError, runEpisode, type EpisodeOptions } from './episode/run-episode.js';
export { estimatePrior } from './evidence/estimate-prior.js';
export { fitGp, type GpData, type GpFit, type Prediction } from './gp/batch.js';
export type { PosteriorOptions } from './gp/gp-model.js';
export { createPosterior, type Draw, type Posterior } from './gp/posterior.js';
export type { Listing, OptionListing } from './input/catalog.js';
export { InputError } from './input/errors.js';
export {
  independentKernel,
  matern,
  rbf,
  type Kernel,
  type KernelSpec,
  type MaternOptions,
  type RbfOptions,
} from './kernels/kernel.js';
export { createRandom, type Random, type Seed } from './random/random.js';
export { box, type BoxOptions } from './spaces/box.js';
export { finite, independentArms } from './spaces/finite.js';
export { grid, type GridOptions } from './spaces/grid.js';
export type {
  ArmSpace,
  ArmSpaceBase,
  BoxSpace,
  FiniteSpace,
  GridSpace,
  Point,
  Space,
  SpaceBase,
} from './spaces/space.js';
export { spread } from './spaces/spread.js';
