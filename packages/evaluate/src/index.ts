// What the command and the entry point `driftgym` import as #evaluate.
export type { DecisionColumns } from './decisions/decisions.js';
export type { Evaluation, LogAdvice, PolicyEstimate } from './estimates/evaluation.js';
export type { Bracket } from './estimates/score.js';
export { evaluateLog, type EvaluateOptions } from './evaluate-log.js';
export { evaluationInWords, formatEvaluation } from './evaluation-text.js';
