// What the command imports as #lab: the public names, and the text that it prints.
export * from './index.js';
export { describeFailure } from './report/tables.js';
export { printable, tableAsText } from '#pages';
export { stepAsCsv } from './report/step-rows.js';
export { evaluationInWords } from './report/evaluation-text.js';
export { readJson } from '#tables';
