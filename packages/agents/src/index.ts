/**
 * Agents and change-point detectors.
 *
 * @module driftgym/agents
 */
export { adSwitch, type AdSwitchOptions } from './arms/adaptive/ad-switch.js';
export { adrBandit, type AdrBanditOptions } from './arms/adaptive/adr-bandit.js';
export { bob, type BobOptions } from './arms/adaptive/bob.js';
export { master, type MasterOptions } from './arms/adaptive/master.js';
export { exp3S, type Exp3SOptions } from './arms/exp3.js';
export { cusumUcb, swUcb, type CusumUcbOptions, type SwUcbOptions } from './arms/forgetful.js';
export { hoo, type HooOptions } from './arms/hoo.js';
export {
  discountedUcb,
  mUcb,
  type ArmOptions,
  type DiscountedUcbOptions,
  type MUcbOptions,
} from './arms/arm-rivals.js';
export { glrKlUcb, klUcb, type GlrKlUcbOptions, type KlUcbOptions } from './arms/kl-ucb.js';
export { thompson, type ThompsonOptions } from './arms/thompson.js';
export { auto, type AutoOptions } from './auto/auto.js';
export { bestArmOracle, randomAgent } from './baselines.js';
export { listAgents, makeAgent, restoreAgent } from './agent-catalog.js';
export type { Detector } from './detectors/detector.js';
export { glrDetector, type GlrOptions } from './detectors/glr.js';
export { paperDetector, type PaperDetectorOptions } from './detectors/paper-detector.js';
export { withDetector, type WithDetectorOptions } from './detectors/with-detector.js';
export {
  gpUcb,
  gpUcbCpd,
  gpUcbNoDetector,
  gpUcbOracle,
  type GpUcbCpdOptions,
  type GpUcbOptions,
} from './gp/paper-agents.js';
export {
  etGpUcb,
  gpThompson,
  rGpUcb,
  restartOracle,
  swGpUcb,
  tvGpUcb,
  wGpUcb,
  type EtGpUcbOptions,
  type GpThompsonOptions,
  type RGpUcbOptions,
  type RivalOptions,
  type SwGpUcbOptions,
  type TvGpUcbOptions,
  type WGpUcbOptions,
} from './gp/gp-rivals.js';
export { wDbo, type WDboOptions } from './gp/w-dbo.js';
export {
  dLinUcb,
  linUcb,
  squareCb,
  type DLinUcbOptions,
  type LinUcbOptions,
  type RegressionOptions,
  type SquareCbOptions,
} from './linear/linear-rivals.js';
export type { LiveAgent } from './live/live-agent.js';
export type { Snapshot } from './live/snapshot.js';
export type { PriorOptions } from './priors/prior-options.js';
