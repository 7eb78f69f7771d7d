// What lab imports as #detect: the public names, and what it needs to read a log and draw its fits.
export * from './index.js';
export { analyse, type Analysis } from './analyse.js';
export { DETECT_FIELDS } from './detect-changes.js';
export { LEAST_ROWS, MOST_INPUTS, MOST_LOG_ROWS } from './limits.js';
