import { parseOptions } from '#core';
import { LEVEL, detectChanges, type ChangePoint, type DetectOptions } from '#detect';
import { RUN_FIELDS, type RunOptions } from '../plan/run-options.js';
import { DETECT_FILE_NAMES } from '../report/file-names.js';
import { FORMAT_VERSION, Folder } from '../store/folder.js';
import { readLog, type LogOptions } from '../tables/log.js';

/** The options of {@link detectInFile}. */
export interface DetectFileOptions extends LogOptions, Pick<DetectOptions, 'level'>, Pick<RunOptions, 'onMessage'> {
  /** A folder for the plot and the result. Default: nothing is written. */
  readonly out?: string;
}

/** What {@link detectInFile} found: the content of `changes.json` and of `--json`. */
export interface FileChanges {
  /** The version of this format. */
  readonly formatVersion: 1;
  /** Rows count the file's data rows, the skipped ones too. */
  readonly changePoints: ChangePoint[];
  /** The rows used. */
  readonly rows: number;
  /** The rows left out for a missing value. */
  readonly skipped: number;
  /** The chance of a false alarm. */
  readonly level: number;
}

/** Reads a log, finds its changes and plots them: all that `driftgym detect` does. */
export async function detectInFile(path: string, options: DetectFileOptions): Promise<FileChanges> {
  const { level: givenLevel, out: givenOut, onMessage: givenListener, ...reading } = options ?? {};
  const { level, out, onMessage } = parseOptions(
    'detect',
    { level: LEVEL, out: RUN_FIELDS.out, onMessage: RUN_FIELDS.onMessage },
    { level: givenLevel, out: givenOut, onMessage: givenListener },
  );
  const log = readLog(path, reading);
  const folder = out === undefined ? undefined : await Folder.open(out, DETECT_FILE_NAMES, onMessage);
  try {
    const indices = detectChanges({ x: log.x, y: log.y, level }).map(({ row }) => row - 1);
    const changePoints = indices.map((index) => ({ row: log.rows[index] }));
    const result: FileChanges = {
      formatVersion: FORMAT_VERSION,
      changePoints,
      rows: log.y.length,
      skipped: log.skipped,
      level,
    };
    if (folder) {
      const { changeFiles } = await import('../report/changes.js');
      folder.publish({
        ...changeFiles(log, indices, reading.x, reading.y),
        'changes.json': `${JSON.stringify(result)}\n`,
      });
    }
    return result;
  } finally {
    folder?.close();
  }
}
