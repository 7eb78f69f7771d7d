// What the command imports as #lab/parts: text that it prints.
export { stepAsCsv } from './report/step-rows.js';
export { describeFailure } from './report/result-tables.js';
