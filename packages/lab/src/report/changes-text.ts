import { show } from '#core';
import { LEAST_ROWS, type Analysis } from '#detect';
import type { FileChange, FileChanges } from '../results/changes.js';
import type { Log } from '../tables/log.js';
import { printable } from './text.js';

/** A weaker correlation is not worth a word. */
const NOTABLE_CORRELATION = 0.2;

/** With enough digits to tell it from another. */
function rounded(value: number, other: number = 0): string {
  const apart = Math.ceil(Math.log10(Math.abs(value / (value - other)))) + 2;
  return String(Number(value.toPrecision(apart > 3 && apart < 16 ? apart : 3)));
}

export function notesOf(
  { names, notes, y }: Log,
  { relation, rhythms, lasting, changes, curveAt, typos }: Analysis,
): string[] {
  const inputs = names.x.filter((_, axis) => relation?.inputs.axes.includes(axis));
  const unused = y.length < LEAST_ROWS ? [] : names.x.filter((name) => !inputs.includes(name));
  const [first, last] = curveAt && changes.length === 0 ? [curveAt(0), curveAt(y.length - 1)] : [0, 0];
  return [
    `looked at ${show(names.y)}${inputs.length > 0 ? ` against ${inputs.map((name) => show(name)).join(', ')}` : ''}, over ${names.time === undefined ? 'the rows' : `the time in ${show(names.time)}`}`,
    ...unused.map((name) => `${show(name)} is no input, since it never falls`),
    ...notes,
    ...(typos > 0 ? [`set aside ${typos} far-off ${typos > 1 ? 'values' : 'value'} as mistyped`] : []),
    ...rhythms.map((length) => `allowed for a rhythm of ${length} (see --period)`),
    ...(lasting >= NOTABLE_CORRELATION
      ? [`allowed for noise that lasts, with a correlation of ${lasting.toFixed(2)}`]
      : []),
    ...(first === last ? [] : [`it moves smoothly from ${rounded(first, last)} to ${rounded(last, first)}`]),
  ];
}

function sentenceOf(
  { row, time, kind, before, after, earliest, latest, slopeBefore = 0, slopeAfter = 0 }: FileChange,
  y: string,
): string {
  const share =
    before > 0 && after >= 0 ? ` (${after > before ? '+' : ''}${rounded(100 * (after / before - 1))}%)` : '';
  const means = `the mean of ${y} went from ${rounded(before, after)} to ${rounded(after, before)}${share}`;
  const slopes =
    slopeBefore === slopeAfter
      ? ''
      : `, and its slope from ${rounded(slopeBefore, slopeAfter)} to ${rounded(slopeAfter, slopeBefore)} a row`;
  const place = earliest === latest ? 'at that very row' : `between rows ${earliest} and ${latest}`;
  return printable(
    `The ${kind} changed at row ${row}${time ? ` (${time})` : ''}: ${means}${slopes}. It lies ${place}, 95% sure.`,
  );
}

/** What was found, as the command prints it: a line for each change. */
export function formatChanges({ changePoints, tooShort, rows, level, y }: FileChanges): string {
  if (tooShort) return `Too short for a verdict: there are ${rows} rows, and at least ${LEAST_ROWS} are needed.`;
  return changePoints.map((change) => sentenceOf(change, y)).join('\n') || `No change found at level ${level}.`;
}
