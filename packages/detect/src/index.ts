/**
 * Finds where a series, or the relation between x and y, changed, in a log or a stream. It runs in a browser too.
 *
 * @module driftgym/detect
 */
export type { ChangePoint } from './analyse.js';
export { detectChanges, type DetectOptions } from './detect-changes.js';
export type { Input, LogRow } from './log-input.js';
export type { ChangeShape } from './series/changes.js';
export { watchChanges, type StreamedChange } from './stream.js';
