// What the sibling packages import as #core: the public names, and the parts that they share. None is raw memory.
export * from './index.js';

// Checking what users give, and listing what they may choose
export { wrapping } from './episode/claims.js';
export { closingAfter, type Own } from './episode/closing.js';
export { DetectionTally } from './episode/detection.js';
export { regretOf } from './episode/regret.js';
export { MOST_METRICS } from './episode/reports.js';
export {
  DAY,
  contextOf,
  isRecord,
  requireContextFields,
  requireOnOffer,
  situationOf,
  timeOf,
  unixUnitOf,
  valueIn,
} from './episode/situation.js';
export { requireAgent, requireEnvironment, requirePrior, requireSpace, requireStepResult } from './episode/validate.js';
export { mostProbablePrior } from './evidence/estimate-prior.js';
export { MOST_BLOCK_SAMPLES } from './evidence/maximise-evidence.js';
export { include, noMoments, type Moments } from './evidence/moments.js';
export { meanOf, medianOf, quantileOfSorted, sumOf, unitsOf } from './evidence/robust.js';
export { finished, type Work } from './evidence/work.js';
export { BasisEngine } from './gp/basis-engine.js';
export { Model, POSTERIOR_FIELDS, compactEngine, unitPrior, usualEngine, type UnitPrior } from './gp/gp-model.js';
export { HalfGaps, SHORT_TAIL } from './gp/half-gaps.js';
export { KernelFeatures } from './gp/kernel-features.js';
export { Lease, leasePool } from './gp/lease.js';
export { innovation, markovLine, transition, type MarkovLine } from './gp/markov.js';
export { recentCache } from './gp/recent-cache.js';
export { SpaceTimeGp, type Dated, type SpaceTimeScales } from './gp/space-time.js';
export { createFrom, listCatalog, lookUp, type Catalog, type CatalogEntry } from './input/catalog.js';
export { codeOf, messageOf, refuse, show } from './input/errors.js';
export { LIMITS, isUsableNumber, requireCount, requireNumber } from './input/limits.js';
export { editsBetween, suggest } from './input/nearest.js';
export { formatOptions, formatValue, parseOptionLists, requireSingle, type OptionLists } from './input/option-lists.js';
export {
  choiceField,
  customField,
  flagField,
  functionField,
  hasMethods,
  integerField,
  numberField,
  parseOptions,
  refuseUnknown,
  required,
  textField,
  withDefault,
  withRule,
  type Field,
  type Fields,
  type Parsed,
} from './input/options.js';
export { redirectWarnings, warnOnce } from './input/warnings.js';
export {
  KERNEL,
  LENGTHSCALE,
  SMOOTHNESS,
  kernelFromSpec,
  lengthscalesOf,
  requireKernelFits,
  withVariance,
} from './kernels/kernel.js';
export { addPackedOuter, multiplyPacked, triangle } from './linear/packed.js';
export { RidgeRows } from './linear/ridge-rows.js';
export { WindowGaps, type Split } from './linear/window-gaps.js';
export { zeros } from './linear/zeros.js';
export { betaDraw, lognormalDraw, poissonDraw, studentStretch } from './random/distributions.js';
export { GOLDEN } from './random/golden.js';
export { hashText } from './random/hash.js';
export { logGamma } from './random/log-gamma.js';
export { requireSeed, resumableRandom, type RandomState, type ResumableRandom } from './random/random.js';
export { maximiseInBox } from './spaces/maximise-in-box.js';
export { perturb } from './spaces/perturb.js';
export { PointIndex, groupedByPoint, pointKey } from './spaces/point-index.js';
export {
  SPACE_RULE,
  clamp,
  dimensionOf,
  isIndependent,
  isSpace,
  refuseAction,
  requirePoint,
  sameAsFloat32,
  samePoint,
  squaredDistance,
} from './spaces/space.js';
export { spaceFromSpec, specOfSpace, type SpaceSpec } from './spaces/spec.js';
export { allArms, spreadWithMargin, toUnitCube, widthsOf } from './spaces/spread.js';

// Spaces and kernels

// Randomness

// Beliefs about a function

// Learning a prior from rewards

// Gaps between two fits, for detectors

// Keeping what is costly to make

// Playing and scoring an episode
