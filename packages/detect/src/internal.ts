// What lab imports as #detect: the public names, and what it needs to read a log and draw its fits.
export * from './index.js';
export { Design } from './relation/design.js';
export { LEVEL } from './detect-changes.js';
export { LEAST_ROWS, MOST_INPUTS, MOST_LOG_ROWS } from './limits.js';
