// What the sibling packages import as #agents: the public names, and the parts that the tuner is made of.
export * from './index.js';
export type { Region, RegionSpace } from './auto/region.js';
export { ServicePolicy, type ServiceState } from './auto/service-policy.js';
export type { Choice } from './live/policy.js';
export { decodeState, encodeState } from './live/snapshot.js';
