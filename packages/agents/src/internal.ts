// What the sibling packages import as #agents: the public names, and the parts that the tuner is made of.
export * from './index.js';
export type { Advisor, Estimates, Lottery, Restraint, Sealed } from './auto/advisor.js';
export { createAdvisor } from './auto/auto-policy.js';
export type { Region, RegionSpace } from './auto/region.js';
export { withUnissued } from './live/ledger.js';
export type { Choice, OpenActions, Outcome, Pending } from './live/policy.js';
export { decodeState, encodeState } from './live/snapshot.js';
export { PolicyAgent } from './live/live-agent.js';
