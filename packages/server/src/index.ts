/**
 * Tuners over HTTP, for services in any language. It needs Node.
 *
 * @module driftgym/server
 */
export type { LogEntry, ServeOptions, ServedOptions, TunerServer, TunersFile } from './server-contract.js';
export { serveTuners } from './serve-tuners.js';
