/**
 * Experiments, statistics and files: whatever the `driftgym` command does, as a library. It needs Node.
 *
 * @module driftgym
 */
export {
  detectChanges,
  watchChanges,
  type ChangePoint,
  type ChangeShape,
  type DetectOptions,
  type Input,
  type LogRow,
  type StreamedChange,
} from '#detect';
export {
  openTuner,
  pinTuner,
  type OpenTunerOptions,
  type PinOptions,
  type StoreOptions,
  type StoredTuner,
} from '#store';
export { readRewards, type FileOptions, type RewardFileOptions, type RewardTable, type TableOptions } from '#tables';
export type { Evaluation, LogAdvice, PolicyEstimate } from './evaluation/evaluation.js';
export type { Bracket } from './evaluation/score.js';
export { readResults } from './folders/read-results.js';
export type { AgentInput, LabelledAgent } from '#loader';
export type { DataInput } from './load/tables.js';
export type { PublishedLaw } from './plan/paper.js';
export type { Progress, RunOptions } from './plan/run-options.js';
export type { FileCheck } from './play/tasks.js';
export { formatChanges } from './report/changes-text.js';
export { formatEvaluation } from './report/evaluation-text.js';
export { formatPaperResults } from './report/paper-tables.js';
export { formatResults } from './report/tables.js';
export { formatStatus } from './report/tuner-text.js';
export type { FileChange, FileChanges, GroupChanges } from './results/changes.js';
export type { PaperFit, PaperResults } from './results/paper.js';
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
} from './results/results.js';
export {
  interquartileMean,
  meanInterval,
  pairedDifference,
  type Interval,
  type PairedDifference,
} from './results/statistics/estimates.js';
export type { PowerLaw } from './results/statistics/power-law.js';
export type { Candidate, Scaling, Tuning } from './results/sweeps.js';
export { startWorker, type QueueWorker, type WorkerOptions } from './runners/queue/worker.js';
export { checkFile } from './studies/check-file.js';
export { compare, type CompareOptions } from './studies/compare.js';
export { detectInFile, type DetectFileOptions } from './studies/detect-in-file.js';
export { documentFile } from './studies/document-file.js';
export type { EnvInput, LabelledEnv } from './studies/drafts.js';
export { evaluateLog, type EvaluateOptions } from './studies/evaluate-log.js';
export { hostEnvironment } from './studies/host-environment.js';
export { inspectTuner, type InspectOptions } from './studies/inspect-tuner.js';
export { playEpisode, type PlayOptions } from './studies/play-episode.js';
export { runPaper, type PaperOptions } from './studies/run-paper.js';
export type { DecisionColumns } from './tables/decisions/foreign-log.js';
export { readLog, type Log, type LogOptions } from './tables/log.js';
