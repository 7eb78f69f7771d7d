import { choiceField, numberField, parseOptions, refuse, textField, withDefault } from '#core';
import { Folder, OUTPUT_FIELDS, type OutputOptions } from '#pages';
import { analyse, type Analysis } from '../analyse.js';
import { DETECT_FIELDS, type DetectOptions } from '../detect-changes.js';
import { LEAST_ROWS } from '../log-limits.js';
import { allowancesOf, readingOf } from './changes-text.js';
import { changesInFile, driftOf, sizeOf, type FileChange, type FileChanges } from './file-changes.js';
import { fails, wayOf } from './gate.js';
import { readLogs, type GroupLog, type LogOptions } from './read-log.js';

/** The options of {@link detectInFile}. */
export interface DetectFileOptions extends LogOptions, Pick<DetectOptions, 'level' | 'period'>, OutputOptions {
  /** The column that names each row's series, or several with commas between them. The level holds for all together. */
  readonly by?: string;
  /** A column, such as the commit, whose cell is given with each change. */
  readonly label?: string;
  /** The changes to list as `failing`. `worse` is a rise of a time or a size, or a fall of a rate, by each series' unit. */
  readonly failOn?: 'rise' | 'fall' | 'any' | 'worse';
  /** A change of fewer percent than this is listed, and is not `failing`. Default 0.1. */
  readonly minChange?: number;
  /** Changes that fail no check: each by its label or its time, or for one series as `GROUP@LABEL`. */
  readonly accept?: readonly string[];
}

const FILE_NAMES = ['changes.svg', 'changes.json', 'changes.html', 'relation.svg'];

const FIELDS = {
  ...DETECT_FIELDS,
  ...OUTPUT_FIELDS,
  by: textField('the column that names the series'),
  label: textField('a column name'),
  failOn: choiceField('the changes that fail', ['rise', 'fall', 'any', 'worse']),
  minChange: withDefault(numberField('the least percentage that fails', { min: 0 }), 0.1),
};

function analysisOf({ categories, x, y, time }: GroupLog, level: number, period: number | undefined): Analysis {
  const named = categories.some(Boolean)
    ? x.map((point) => point.map((code, axis) => categories[axis]?.[code] ?? code))
    : x;
  return analyse({ x: named, y, time }, level, period);
}

/** By their times where all series have them, and otherwise by their rows. */
function oldestFirst(
  series: readonly { log: GroupLog; analysis: Analysis; changePoints: FileChange[] }[],
): FileChange[] {
  if (series.length === 1) return series[0].changePoints;
  const areTimed = series.every(({ log }) => log.time);
  const timed = series.flatMap(({ log, analysis, changePoints }) =>
    changePoints.map((change, i) => ({
      change,
      time: areTimed ? Number(log.time?.[analysis.changes[i].row - 1]) : change.row,
    })),
  );
  return timed.sort((a, b) => a.time - b.time).map(({ change }) => change);
}

/**
 * Reads a series or a log, finds its changes and plots them: all that `driftgym detect` does.
 *
 * @example
 * ```ts
 * import { detectInFile } from 'driftgym';
 *
 * const { changePoints } = await detectInFile('node_modules/driftgym/examples/data/orders.csv');
 * console.log(changePoints[0].time, changePoints[0].kind); // → 2025-04-11 level
 * ```
 */
export async function detectInFile(path: string, options?: DetectFileOptions): Promise<FileChanges> {
  const { accept = [], ...given } = options ?? {};
  const part = (isOwn: boolean): object =>
    Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(FIELDS, name) === isOwn));
  const { level, period, out, onMessage, by, label, failOn, minChange } = parseOptions('detect', FIELDS, part(true));
  if (!Array.isArray(accept) || accept.some((text) => typeof text !== 'string'))
    refuse('detect', 'accept', 'a list of labels or times', accept);
  const { logs, skipped, mixedBy } = readLogs(path, part(false), { by, label });
  const ways = new Map(logs.map((log) => [log.group, failOn && log.y.length >= LEAST_ROWS && wayOf(log, failOn)]));
  const folder = out === undefined ? undefined : await Folder.open(out, FILE_NAMES, onMessage);
  try {
    const tested = logs.filter(({ y }) => y.length >= LEAST_ROWS).length;
    const series = logs
      .map((log) => {
        const analysis = analysisOf(log, level / Math.max(tested, 1), period);
        const size = analysis.changes.reduce((most, change) => Math.max(most, sizeOf(change)), -1);
        return { log, analysis, size, changePoints: changesInFile(log, analysis, accept) };
      })
      .sort((a, b) => b.size - a.size);
    const [{ log: first, analysis: its }, changePoints] = [series[0], oldestFirst(series)];
    const drifts = series.flatMap(({ log, analysis }) => driftOf(log, analysis) ?? []);
    const result: FileChanges = {
      formatVersion: 1,
      changePoints,
      rows: logs.reduce((sum, { y }) => sum + y.length, 0),
      skipped,
      level,
      tooShort: tested === 0,
      y: first.names.y,
      notes: [
        ...readingOf(
          first,
          series.map(({ analysis }) => analysis),
        ),
        ...(by === undefined && mixedBy === undefined ? allowancesOf(first, its) : []),
      ],
      ...(by !== undefined && {
        groups: series.map(({ log: { group = '', y }, changePoints: own }) => ({
          group,
          changePoints: own,
          rows: y.length,
          tooShort: y.length < LEAST_ROWS,
        })),
      }),
      ...(mixedBy !== undefined && { mixedBy }),
      ...(failOn && {
        failing: changePoints.filter((change) => fails(change, ways.get(change.group) || 'any', minChange)),
      }),
      ...(drifts.length > 0 && { drifts }),
    };
    if (folder) {
      const { changeFiles } = await import('./changes-page.js');
      folder.publish({ ...changeFiles(series, result), 'changes.json': `${JSON.stringify(result)}\n` });
    }
    return result;
  } finally {
    folder?.close();
  }
}
