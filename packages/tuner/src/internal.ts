// What lab imports as #tuner: the public names, and the parts that a tuner with a store is made of.
export * from './index.js';
export { Announcer } from './announcer.js';
export { bestOf, effectsOf, statusOf, type Effect } from './beliefs.js';
export type { Engine, Proposal } from './engine.js';
export { TUNER_FIELDS, engineFrom, idOf, layoutFrom, numberOf, requireRestriction, requireValue } from './requests.js';
export { differences, entriesOf, type Entries } from './settings/declaration.js';
export { Layout, type Allowed } from './settings/layout.js';
export { engineIn, snapshotOf } from './snapshot.js';
export type { Timeline } from './timeline.js';
