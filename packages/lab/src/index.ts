// The names that the entry point `driftgym` takes from lab.
export { readResults } from './folders/read-results.js';
export type { DataInput } from './load/table-source.js';
export type { PublishedLaw } from './plan/paper-study.js';
export type { Progress, RunOptions } from './plan/run-options.js';
export type { FileCheck } from './play/tasks.js';
export { formatPaperResults } from './report/paper-tables.js';
export { formatResults } from './report/result-tables.js';
export type { PaperFit, PaperResults } from './results/paper-fits.js';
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
export { startWorker, type QueueWorker, type WorkerOptions } from './runners/queue/queue-worker.js';
export { checkFile } from './studies/check-file.js';
export { compare, type CompareOptions } from './studies/run-comparison.js';
export { documentFile } from './studies/document-file.js';
export type { EnvInput, LabelledEnv } from './studies/drafts.js';
export { hostEnvironment } from './studies/host-environment.js';
export { playEpisode, type PlayOptions } from './studies/play-episode.js';
export { runPaper, type PaperOptions } from './studies/run-paper.js';
export type { Probe, ProbeFailure, TraitScore } from './probe/findings.js';
export { formatProbe } from './probe/probe-text.js';
export type { Ratio } from './results/statistics/ratio.js';
export { probe, type ProbeOptions } from './studies/run-probe.js';
