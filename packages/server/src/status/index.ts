// What the command and the entry point `driftgym` import as #server/status, which loads no web server.
export { inspectTuner, type InspectOptions } from './inspect-tuner.js';
export { formatStatus } from './tuner-text.js';
