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
  BaselineStatus,
  Best,
  GainOptions,
  GuardBounds,
  GuardStatus,
  SituationOptions,
  Wait,
  FieldStatus,
  FoundChange,
  Receipt,
  Restriction,
  TellOptions,
  Tuner,
  TunerEvent,
  TunerOptions,
  TunerSnapshot,
  TunerStatus,
  Update,
  Updated,
} from './contract.js';
export type { Gain } from './safety/gain.js';
export type { Chosen, Declaration, ListSetting, RangeSetting, Value } from './settings/declaration.js';
export { createTuner, restoreTuner } from './tuner.js';
