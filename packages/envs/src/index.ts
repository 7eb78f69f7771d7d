/**
 * Environments and wrappers.
 *
 * @module driftgym/envs
 */
export { functionEnvironment, type FunctionEnvironmentOptions } from './function-environment.js';
export { gpEnvironment, type ChangeOptions, type GpEnvironmentOptions } from './gp-environment.js';
export { replayEnvironment, type ReplayOptions } from './replay-environment.js';
export type { DriftingOptions } from './suites/drifting.js';
export type { TrafficOptions } from './suites/traffic.js';
export { SUITES, listEnvs, makeEnv, type SuiteOptions } from './env-catalog.js';
export type { NoiseOptions, RewardRule } from './world/noise.js';
export type { RewardOptions } from './world/rewards.js';
export type { ScheduleOptions } from './world/schedule.js';
export type { World } from './world/world.js';
export { delayRewards, type DelayOptions } from './wrappers/delay.js';
export { minimize } from './wrappers/minimize.js';
export { rescale, type RescaleOptions } from './wrappers/rescale.js';
export type { Motion, MotionKit, MotionName } from './wild/motions.js';
export { wildTraits, type WildOptions, type WildTraits } from './wild/traits.js';
export { wildEnvironment, type WildEnvironmentOptions } from './wild/wild-environment.js';
