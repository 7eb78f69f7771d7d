import { medianOf } from '#core';
import { isPlainNumber } from '#tables/parts';
import type { Analysis, ChangePoint } from '../analyse.js';
import type { GroupLog } from './read-log.js';

/** A change in a file. Its rows count the file's data rows in the file's order, the skipped ones too. */
export interface FileChange extends ChangePoint {
  /** The time of `row`, as the file writes it, where it has times. */
  readonly time?: string;
  /** The same in ISO 8601, where the file writes it as a bare number. */
  readonly date?: string;
  /** The cell of `row` in the column that `label` names. */
  readonly label?: string;
  /** The labels of the first and the last row of its interval, where those differ. */
  readonly labels?: readonly [string, string];
  /** The unit of the output, where its cells name one. */
  readonly unit?: string;
  /** With `by`: the series that changed. */
  readonly group?: string;
  /** True if `accept` names it, so that it fails no check. */
  readonly accepted?: boolean;
}

/** A large move with no place. */
export interface Drift {
  /** With `by`: the series. */
  readonly group?: string;
  /** The median of its first tenth. */
  readonly from: number;
  /** That of its last. */
  readonly to: number;
}

/** One of several series in a file. */
export interface GroupChanges {
  /** Its cell in the column that `by` names. */
  readonly group: string;
  /** The oldest first. */
  readonly changePoints: FileChange[];
  /** The rows used. */
  readonly rows: number;
  /** True if there were fewer than 24, so that no change was looked for. */
  readonly tooShort: boolean;
}

/** What `detectInFile` found: the content of `changes.json` and of `--json`. */
export interface FileChanges {
  /** The version of this format. */
  readonly formatVersion: 1;
  /** The oldest first. */
  readonly changePoints: FileChange[];
  /** The rows used. */
  readonly rows: number;
  /** The rows left out for a missing value. */
  readonly skipped: number;
  /** The chance of any false alarm in the file. */
  readonly level: number;
  /** True if there were fewer than 24 rows, so that no change was looked for. */
  readonly tooShort: boolean;
  /** The name of the output column. */
  readonly y: string;
  /** What was read, guessed, left out and allowed for. */
  readonly notes: string[];
  /** With `by`: each series, those with the largest changes first. */
  readonly groups?: GroupChanges[];
  /** A column by which the file seems to hold several series, which were taken for one. */
  readonly mixedBy?: string;
  /** With `failOn`: the changes of that direction that were not accepted, and reach `minChange`. */
  readonly failing?: FileChange[];
  /** The series that have no change, and yet end far from where they began. */
  readonly drifts?: Drift[];
}

/** As more rows come, a change may be placed this far outside its interval. */
const ACCEPTED_SLACK = 2;
/** Git's shortest names of commits. */
const LEAST_PREFIX = 7;

/** The time of a row in ISO 8601, where the file writes it as a bare number. */
export function dateOf({ labels, time }: GroupLog, index: number): string | undefined {
  const date = time?.[index];
  if (!(date instanceof Date) || !isPlainNumber(labels?.[index] ?? '')) return undefined;
  return date.toISOString().replace(/(T00:00:00\.000Z|\.000(?=Z))/, '');
}

/** Whether one of the texts names a row in a change's interval, by its label or its time, in all groups or as `GROUP@…`. */
function isAccepted(log: GroupLog, { earliest, latest }: ChangePoint, accept: readonly string[]): boolean {
  const own = `${log.group}@`;
  const texts = accept.map((text) => (text.startsWith(own) ? text.slice(own.length) : text));
  const isNamed = (name: string | undefined): boolean =>
    texts.some(
      (text) => name === text || (text.length >= LEAST_PREFIX && /^[\da-f]+$/.test(text) && name?.startsWith(text)),
    );
  for (let i = Math.max(earliest - 1 - ACCEPTED_SLACK, 0); i < Math.min(latest + ACCEPTED_SLACK, log.y.length); i++)
    if (
      [log.marks?.[i], log.labels?.[i], dateOf(log, i), log.marks || log.labels ? undefined : String(log.rows[i])].some(
        isNamed,
      )
    )
      return true;
  return false;
}

export function changesInFile(log: GroupLog, { changes }: Analysis, accept: readonly string[]): FileChange[] {
  const { rows, labels, marks, unit, group } = log;
  return changes.map((change) => {
    const { row, earliest, latest, ...rest } = change;
    const [plausible, date] = [rows.slice(earliest - 1, latest), dateOf(log, row - 1)];
    return {
      ...(group !== undefined && { group }),
      row: rows[row - 1],
      ...(labels && { time: labels[row - 1] }),
      ...(date && { date }),
      ...(marks && { label: marks[row - 1] }),
      ...(marks &&
        marks[earliest - 1] !== marks[latest - 1] && { labels: [marks[earliest - 1], marks[latest - 1]] as const }),
      ...rest,
      earliest: plausible.reduce((a, b) => Math.min(a, b)),
      latest: plausible.reduce((a, b) => Math.max(a, b)),
      ...(unit && { unit }),
      ...(accept.length > 0 && isAccepted(log, change, accept) && { accepted: true }),
    };
  });
}

/** How far it moved the series or its noise, as a share of what that was, so that series in any units compare. */
export function shareOf({
  kind,
  jump,
  levelBefore,
  before,
  after,
  spreadBefore = 0,
  spreadAfter = 0,
}: ChangePoint): number {
  const [from, to] =
    kind === 'trend'
      ? [before, after]
      : kind === 'spread'
        ? [spreadBefore, spreadAfter]
        : [levelBefore, levelBefore + jump];
  return Math.abs(to - from) / (Math.abs(from) || Math.abs(to) || 1);
}

/** For sorting, with the changes of spread last. */
export const sizeOf = (change: ChangePoint): number => (change.kind === 'spread' ? 0 : shareOf(change));

/** A net move is large beyond this share of the level, and this many usual moves between two rows. */
const LARGE = { share: 0.1, moves: 3 };

export function driftOf({ group }: GroupLog, { changes, values, curveAt, rhythms }: Analysis): Drift | undefined {
  if (changes.length > 0 || !curveAt || (rhythms.length > 0 && curveAt(0) === curveAt(values.length - 1)))
    return undefined;
  const tenth = Math.max(Math.floor(values.length / 10), 5);
  const [from, to] = [values.subarray(0, tenth), values.subarray(-tenth)].map((rows) => medianOf([...rows]));
  const move =
    values.reduce((sum, value, row) => sum + Math.abs(value - (values[row - 1] ?? value)), 0) / values.length;
  const isLarge = Math.abs(to - from) > Math.max(LARGE.share * Math.abs(from), LARGE.moves * move);
  return isLarge ? { ...(group !== undefined && { group }), from, to } : undefined;
}
