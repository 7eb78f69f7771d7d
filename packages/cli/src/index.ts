/**
 * Experiments, statistics and files: whatever the `driftgym` command does, as a library. It needs Node.
 *
 * @module driftgym
 */
export { detectChanges, type ChangePoint, type DetectOptions } from './changes/detect-changes.js';
export { detectInFile, type DetectFileOptions, type FileChanges } from './changes/detect-in-file.js';
export { watchChanges, type LogRow, type StreamedChange } from './changes/stream.js';
export { checkFile } from './experiment/check-file.js';
export { compare, type CompareOptions } from './experiment/compare.js';
export type { AgentInput, DataInput, EnvInput } from './experiment/participants.js';
export type {
  Comparison,
  DetectionResult,
  ExperimentRecord,
  Failure,
  Origin,
  Rank,
  RegretSummary,
  Result,
  Results,
  TableSummary,
  Timing,
} from './experiment/results.js';
export type { Progress, RunOptions } from './experiment/session.js';
export type { FileCheck } from './experiment/tasks.js';
export { runPaper, type PaperFit, type PaperOptions, type PaperResults } from './paper/run-paper.js';
export type { PublishedLaw } from './paper/study.js';
export { formatPaperResults } from './paper/tables.js';
export { startWorker, type QueueWorker, type WorkerOptions } from './queue/worker.js';
export { formatResults } from './report/tables.js';
export {
  interquartileMean,
  meanInterval,
  pairedDifference,
  type Interval,
  type PairedDifference,
} from './statistics/estimates.js';
export type { PowerLaw } from './statistics/power-law.js';
export { readResults } from './store/read-results.js';
export { readLog, type Log, type LogOptions } from './tables/log.js';
export type { FileOptions, TableOptions } from './tables/options.js';
export { readRewards, type RewardFileOptions, type RewardTable } from './tables/rewards.js';
