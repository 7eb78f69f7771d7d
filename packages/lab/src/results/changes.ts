import type { Analysis, ChangePoint } from '#detect';
import type { Log } from '../tables/log.js';

/** A change in a file. Its rows count the file's data rows in the file's order, the skipped ones too. */
export interface FileChange extends ChangePoint {
  /** The time of `row`, as the file writes it, where it has times. */
  readonly time?: string;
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
  /** The chance of a false alarm. */
  readonly level: number;
  /** True if there were fewer than 24 rows, so that no change was looked for. */
  readonly tooShort: boolean;
  /** The name of the output column. */
  readonly y: string;
  /** What was read, guessed, left out and allowed for. */
  readonly notes: string[];
}

export function changesInFile({ rows, labels }: Log, { changes }: Analysis): FileChange[] {
  return changes.map(({ row, earliest, latest, ...rest }) => {
    const plausible = rows.slice(earliest - 1, latest);
    return {
      row: rows[row - 1],
      ...(labels && { time: labels[row - 1] }),
      ...rest,
      earliest: plausible.reduce((a, b) => Math.min(a, b)),
      latest: plausible.reduce((a, b) => Math.max(a, b)),
    };
  });
}
