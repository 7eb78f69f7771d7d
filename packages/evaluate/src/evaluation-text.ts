import { formatNumber, formatRange, printable, tableAsText, type Table } from '#pages';
import type { Evaluation, PolicyEstimate } from './estimates/evaluation.js';

const MOST_NAMED = 6;
const VERDICTS = { logged: '', better: 'better', worse: 'worse', unclear: 'no clear gap', unknown: 'cannot tell' };

function listed(policies: readonly PolicyEstimate[]): string {
  const names = policies
    .slice(0, MOST_NAMED)
    .map(({ policy }) => policy)
    .join(', ');
  return policies.length > MOST_NAMED ? `${names} and ${policies.length - MOST_NAMED} more` : names;
}

export function evaluationTable({ policies }: Evaluation): Table {
  const rows = policies.map((one) => [
    one.policy,
    formatNumber(one.mean),
    formatRange(one),
    one.effectiveSamples.toFixed(0),
    one.verdict === 'logged'
      ? ''
      : `${one.difference.mean > 0 ? '+' : ''}${formatNumber(one.difference.mean)} (${formatRange(one.difference)})`,
    VERDICTS[one.verdict],
  ]);
  return {
    head: ['Policy', 'Mean', '95% interval', 'Effective samples', 'Against logged', 'Verdict'],
    rows,
    words: [0, 5],
    leading: [0, 5, 1],
  };
}

export function evaluationInWords({ policies, best, advice, choices, rows, unsettled }: Evaluation): string[] {
  const [better, worse, unknown] = ['better', 'worse', 'unknown'].map((kind) =>
    policies.filter(({ verdict }) => verdict === kind),
  );
  const count = (value: number): string => value.toLocaleString('en');
  return [
    better.length > 0
      ? `Better than the logged policy: ${listed(better)}.`
      : 'This log cannot tell whether any of these policies is better than the logged one.',
    worse.length > 0 && `Worse than it: ${listed(worse)}.`,
    choices > 1 &&
      (best
        ? `Of the fixed choices, ${best} is the best, and clear of all others.`
        : 'It cannot tell which fixed choice is the best.'),
    unsettled !== undefined &&
      `${count(unsettled)} decisions have a blank reward or none. Those widen the intervals, however long the log grows, and the means leave them out. If a blank means that nothing was earned, add --blank 0, or give a tuner a \`wait\`.`,
    unknown.length > 0 &&
      unsettled === undefined &&
      `It cannot tell what these would earn, since it has too few decisions like theirs: ${listed(unknown)}.`,
    advice &&
      !best &&
      `To measure each of the ${choices} choices to within a tenth of the mean, log about ${count(advice.decisions)} decisions with explore: ${advice.explore}. This log has ${count(rows)}.`,
  ].filter((line) => typeof line === 'string');
}

/** The estimates and what follows from them, as the command prints them. */
export function formatEvaluation(evaluation: Evaluation): string {
  return `${tableAsText(evaluationTable(evaluation))}\n\n${evaluationInWords(evaluation).map(printable).join('\n')}`;
}
