/**
 * Named settings, `ask` and `tell`, for a service whose best settings move. It runs anywhere. For a tuner that survives
 * restarts and is shared between processes, see `openTuner` in `driftgym/store`.
 *
 * @module driftgym/tuner
 */
export type {
  Ask,
  AskOptions,
  AskUnit,
  Baseline,
  GainOptions,
  SituationOptions,
  Wait,
  Receipt,
  Restriction,
  TellOptions,
  Tuner,
  TunerEvent,
  TunerOptions,
  TunerSnapshot,
  Update,
  Updated,
} from './tuner-contract.js';
export type { Gain } from './safety/gain.js';
export type { Chosen, Declaration, ListSetting, RangeSetting, Value } from './settings/declaration.js';
export type {
  BaselineStatus,
  Best,
  ChoiceStatus,
  FieldStatus,
  FoundChange,
  GuardBounds,
  GuardStatus,
  TunerStatus,
  TunerWarning,
} from './status-contract.js';
export { createTuner, restoreTuner } from './tuner.js';
