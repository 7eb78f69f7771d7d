/**
 * Finds where the relation between x and y changed, in a log or a stream. It runs in a browser too.
 *
 * @module driftgym/detect
 */
export { detectChanges, type ChangePoint, type DetectOptions } from './detect-changes.js';
export { watchChanges, type LogRow, type StreamedChange } from './stream.js';
