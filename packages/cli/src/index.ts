/**
 * Experiments, statistics and files: whatever the `driftgym` command does, as a library. It needs Node.
 *
 * @module driftgym
 */
export { detectChanges, watchChanges } from '#detect';
export {
  detectInFile,
  formatChanges,
  readLog,
  type DetectFileOptions,
  type Drift,
  type FileChange,
  type FileChanges,
  type GroupChanges,
  type Log,
  type LogOptions,
} from '#detect/files';
export {
  evaluateLog,
  formatEvaluation,
  type Bracket,
  type DecisionColumns,
  type EvaluateOptions,
  type Evaluation,
  type LogAdvice,
  type PolicyEstimate,
} from '#evaluate';
export * from '#lab';
export type { AgentInput, LabelledAgent } from '#loader/subject';
export type { OutputOptions } from '#pages';
export { formatStatus, inspectTuner, type InspectOptions } from '#server/status';
export { openTuner } from '#store';
export { readRewards, type FileOptions, type RewardFileOptions, type RewardTable, type TableOptions } from '#tables';
