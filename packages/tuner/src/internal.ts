// What store and lab import as #tuner: the public names, and the parts that a tuner with a store is made of.
export * from './index.js';
export { Announcer } from './announcer.js';
export type { Decision } from './asks/book.js';
export type { Metrics } from './asks/table.js';
export { bestOf, effectsOf, type Effect } from './best-settings.js';
export { timeAt } from './call-clock.js';
export type { Engine } from './engine.js';
export { believerOf } from './preview.js';
export {
  TUNER_FIELDS,
  engineFrom,
  pinOf,
  requireRestriction,
  requireValue,
  revised,
  revisedLayout,
  revisionFrom,
  servingIn,
  sinceIn,
  situationIn,
  targetOf,
  tellingIn,
} from './requests.js';
export { ruleChangesOf, type RuleChanges } from './safety/rules.js';
export { askAt, decide, issue, type Serving } from './serving.js';
export { differences, entriesOf, type Entries } from './settings/declaration.js';
export { Layout, type Allowed } from './settings/layout.js';
export { add, advance, isDue, settle, type AskTarget } from './settling.js';
export { addPage, engineIn, pagedSnapshotOf, snapshotOf } from './tuner-snapshot.js';
export { gainIn, statusOf, warningsIn } from './tuner-status.js';
export type { Timeline } from './timeline.js';
export { EXACT_VALUES, type TrafficState } from './served-traffic.js';
export { boundInWords, spelled } from './phrases.js';
