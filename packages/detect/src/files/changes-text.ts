import { show } from '#core';
import { printable } from '#pages';
import { isDate } from '#tables/parts';
import type { Analysis } from '../analyse.js';
import { LEAST_ROWS } from '../log-limits.js';
import { sizeOf, type FileChange, type FileChanges } from './file-changes.js';
import type { Log } from './read-log.js';

/** A weaker correlation is not worth a word. */
const NOTABLE_CORRELATION = 0.2;
/** The plain means tell a step if their gap is within this share of the fitted jump. */
const MEANS_AGREE = 0.25;

const MOST_DRIFTS = 20;

/** With enough digits to tell it from another. */
function rounded(value: number, other: number = 0): string {
  const apart = Math.ceil(Math.log10(Math.abs(value / (value - other)))) + 2;
  return String(Number(value.toPrecision(apart > 3 && apart < 16 ? apart : 3)));
}

/** What was allowed for in one series. */
export function allowancesOf(
  { y }: Log,
  { rhythms, allowances, lasting, changes, curveAt, typos }: Analysis,
): string[] {
  const [first, last] = curveAt && changes.length === 0 ? [curveAt(0), curveAt(y.length - 1)] : [0, 0];
  return [
    ...(typos > 0 ? [`set aside ${typos} far-off ${typos > 1 ? 'values' : 'value'} as mistyped`] : []),
    ...rhythms.map((length) => `allowed for a rhythm of ${length} (see --period)`),
    ...allowances.map((what) => `allowed for ${what}`),
    ...(lasting >= NOTABLE_CORRELATION
      ? [`allowed for noise that lasts, with a correlation of ${lasting.toFixed(2)}`]
      : []),
    ...(first === last ? [] : [`it moves smoothly from ${rounded(first, last)} to ${rounded(last, first)}`]),
  ];
}

/** What was read, for all the series of a file. */
export function readingOf({ names, notes, y }: Log, analyses: readonly Analysis[]): string[] {
  const inputs = names.x.filter((_, axis) => analyses.some(({ relation }) => relation?.inputs.axes.includes(axis)));
  const unused = y.length < LEAST_ROWS ? [] : names.x.filter((name) => !inputs.includes(name));
  return [
    `looked at ${show(names.y)}${inputs.length > 0 ? ` against ${inputs.map((name) => show(name)).join(', ')}` : ''}, over ${names.time === undefined ? 'the rows' : `the time in ${show(names.time)}`}`,
    ...unused.map((name) => `${show(name)} is no input, since it never falls`),
    ...notes,
  ];
}

function moveOf(from: number, to: number, unit: string): string {
  const share = from > 0 && to >= 0 ? ` (${to > from ? '+' : ''}${rounded(100 * (to / from - 1))}%)` : '';
  return `${to > from ? 'rose' : 'fell'} from ${rounded(from, to)}${unit} to ${rounded(to, from)}${unit}${share}`;
}

/** Its slopes in words: before, and after. */
function coursesOf(change: FileChange, unit: string): string[] {
  const { slopeBefore = 0, slopeAfter = 0, trendBefore = 0, trendAfter = 0, date, time = '' } = change;
  const isDated = change.trendAfter !== undefined && (date !== undefined || (isDate(time) && !/^\d\d?:/.test(time)));
  const [before, after] = isDated ? [trendBefore, trendAfter] : [slopeBefore, slopeAfter];
  return [
    [before, after],
    [after, before],
  ].map(([own, other]) =>
    own === 0
      ? 'level'
      : `${own > 0 ? 'growing' : 'shrinking'} by ${rounded(Math.abs(own), Math.abs(other))}${unit} a ${isDated ? 'day' : 'row'}`,
  );
}

/** What happened, without its place. */
export function eventOf(change: FileChange, y: string): string {
  const { kind, before, after, jump, levelBefore, spreadBefore = 0, spreadAfter = 0 } = change;
  const unit = change.unit ? ` ${change.unit}` : '';
  if (kind === 'spread') return `the standard deviation of ${y} ${moveOf(spreadBefore, spreadAfter, unit)}`;
  const fitted = moveOf(levelBefore, levelBefore + jump, unit);
  if (kind === 'relation') return `at the same inputs, the mean of ${y} ${fitted}`;
  const [earlier, later] = coursesOf(change, unit);
  if (kind === 'trend') return `${y} was ${earlier}, and from about ${rounded(levelBefore)}${unit} on it is ${later}`;
  if (change.slopeAfter !== undefined) return `${y} ${fitted}. It was ${earlier} before, and is ${later} after`;
  // A rhythm or far-off values can bend the plain means.
  return Math.max(Math.abs(after - before - jump), Math.abs(before - levelBefore)) <= MEANS_AGREE * Math.abs(jump)
    ? `the mean of ${y} ${moveOf(before, after, unit)}`
    : `the usual ${y} ${fitted}`;
}

export function whenOf({ date, time, label, labels }: FileChange): string {
  return [date ?? time, labels ? `one of ${labels[0]} to ${labels[1]}, most likely ${label}` : label]
    .filter(Boolean)
    .join(', ');
}

function sentenceOf(change: FileChange, y: string): string {
  const { row, kind, earliest, latest, group, accepted } = change;
  const place = earliest === latest ? 'at that very row' : `between rows ${earliest} and ${latest}`;
  const when = whenOf(change);
  return `${group === undefined ? '' : `${group}: `}The ${kind} changed at row ${row}${when && ` (${when})`}: ${eventOf(change, y)}. It lies ${place}, 95% sure.${accepted ? ' Accepted.' : ''}`;
}

export const largestFirst = (changes: readonly FileChange[]): FileChange[] =>
  changes.toSorted((a, b) => sizeOf(b) - sizeOf(a));

/** What the changes leave unsaid. */
export function verdictOf({
  changePoints,
  tooShort,
  rows,
  level,
  groups,
  mixedBy,
  failing,
  drifts = [],
  y,
}: FileChanges): string[] {
  const shortNames = groups?.filter((group) => group.tooShort).map(({ group }) => group) ?? [];
  const short = shortNames.length;
  const changed = groups?.filter((group) => group.changePoints.length > 0).length ?? 0;
  const found = tooShort
    ? `Too short for a verdict: ${groups ? `each of the ${groups.length} series has fewer than ${LEAST_ROWS} rows` : `there are ${rows} rows, and at least ${LEAST_ROWS} are needed`}.`
    : changePoints.length === 0
      ? mixedBy === undefined &&
        `No ${drifts.length > 0 ? 'sudden ' : ''}change found${groups ? ` in ${groups.length - short} series` : ''} at level ${level}.`
      : groups && `${changed} of ${groups.length - short} series changed, at level ${level} for the whole file.`;
  return [
    mixedBy !== undefined &&
      `The file seems to hold a series for each ${show(mixedBy)}, and mixed they can hide a change or make one. Name that column with --by.`,
    found,
    ...drifts
      .slice(0, MOST_DRIFTS)
      .map(
        ({ group, from, to }) =>
          `${group === undefined ? '' : `${group}: `}From its first rows to its last, with no one place, ${y} ${moveOf(from, to, '')}.`,
      ),
    drifts.length > MOST_DRIFTS && `${drifts.length - MOST_DRIFTS} more series moved so.`,
    !tooShort &&
      short > 0 &&
      `${short} more had fewer than ${LEAST_ROWS} rows, too few for a verdict: ${show(shortNames)}.`,
    failing?.length &&
      `The check fails on ${failing.length} of the changes. To let one pass, name its label or its time with --accept.`,
  ].filter((line) => typeof line === 'string');
}

/** What was found, as the command prints it: a line for each change. */
export function formatChanges(result: FileChanges): string {
  const changes = result.groups ? largestFirst(result.changePoints) : result.changePoints;
  return [...changes.map((change) => sentenceOf(change, result.y)), ...verdictOf(result)].map(printable).join('\n');
}
