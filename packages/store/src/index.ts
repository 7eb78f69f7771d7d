/**
 * Tuners that are kept in a file or in Redis. It needs Node, can be bundled, and loads no plots, workers or loaders.
 *
 * @module driftgym/store
 */
export { exportTuner, importTuner, resetTuner, type ImportOptions } from './tuner/backups.js';
export type { OpenTunerOptions, StoreOptions, StoredTuner } from './tuner/store-contract.js';
export { openTuner } from './tuner/open-tuner.js';
export { pinTuner, type PinOptions } from './tuner/pin-tuner.js';
