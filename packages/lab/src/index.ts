/**
 * Experiments, statistics and files: whatever the `driftgym` command does, as a library. It needs Node.
 *
 * @module driftgym
 */
export { detectChanges, type ChangePoint, type ChangeShape, type DetectOptions } from '#detect';
export { detectInFile, type DetectFileOptions } from './studies/detect-in-file.js';
export { watchChanges, type Input, type LogRow, type StreamedChange } from '#detect';
export { evaluateLog, type EvaluateOptions } from './studies/evaluate-log.js';
export type { Evaluation, LogAdvice, PolicyEstimate } from './evaluation/evaluation.js';
export type { Bracket } from './evaluation/score.js';
export type { DecisionColumns } from './tables/decisions/foreign-log.js';
export { formatEvaluation } from './report/evaluation-text.js';
export { checkFile } from './studies/check-file.js';
export { documentFile } from './studies/document-file.js';
export { hostEnvironment } from './studies/host-environment.js';
export { compare, type CompareOptions } from './studies/compare.js';
export type { DataInput } from './load/tables.js';
export type { AgentInput, LabelledAgent } from './load/inputs.js';
export type { EnvInput, LabelledEnv } from './studies/drafts.js';
export type { Candidate, Scaling, Tuning } from './results/sweeps.js';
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
export type { Progress, RunOptions } from './plan/run-options.js';
export type { FileCheck } from './play/tasks.js';
export type { PaperFit, PaperResults } from './results/paper.js';
export { playEpisode, type PlayOptions } from './studies/play-episode.js';
export { runPaper, type PaperOptions } from './studies/run-paper.js';
export type { PublishedLaw } from './plan/paper.js';
export { formatChanges } from './report/changes-text.js';
export type { FileChange, FileChanges, GroupChanges } from './results/changes.js';
export { formatPaperResults } from './report/paper-tables.js';
export { startWorker, type QueueWorker, type WorkerOptions } from './runners/queue/worker.js';
export { formatResults } from './report/tables.js';
export {
  interquartileMean,
  meanInterval,
  pairedDifference,
  type Interval,
  type PairedDifference,
} from './results/statistics/estimates.js';
export type { PowerLaw } from './results/statistics/power-law.js';
export { readResults } from './folders/read-results.js';
export {
  openTuner,
  pinTuner,
  type OpenTunerOptions,
  type PinOptions,
  type StoreOptions,
  type StoredTuner,
} from '#store';
export { inspectTuner, type InspectOptions } from './studies/inspect-tuner.js';
export { formatStatus } from './report/tuner-text.js';
export { readLog, type Log, type LogOptions } from './tables/log.js';
export type { FileOptions, TableOptions } from './tables/options.js';
export { readRewards, type RewardFileOptions, type RewardTable } from './tables/rewards.js';
