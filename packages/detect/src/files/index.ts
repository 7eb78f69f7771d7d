// What the command and the entry point `driftgym` import as #detect/files. It needs Node.
export { formatChanges } from './changes-text.js';
export { detectInFile, type DetectFileOptions } from './detect-in-file.js';
export type { Drift, FileChange, FileChanges, GroupChanges } from './file-changes.js';
export { readLog, type Log, type LogOptions } from './read-log.js';
