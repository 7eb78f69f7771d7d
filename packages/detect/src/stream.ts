import { concatMap, defer, type OperatorFunction } from 'rxjs';
import { parseOptions } from '#core';
import { analyse, type ChangePoint } from './analyse.js';
import { DETECT_FIELDS, type DetectOptions } from './detect-changes.js';
import { requireRow, type LogRow } from './log-input.js';

/** A change found in a stream. `after` rests on the few rows that have come since. */
export interface StreamedChange extends ChangePoint {
  /** The row that had just arrived when it was found. */
  readonly detectedAt: number;
  /** The time of `row`, where rows have times. */
  readonly time?: number | Date;
}

/** A series is far cheaper to test, and needs room for a few weeks of hours or for rare events. */
const WINDOW = { relation: 400, series: 2000 };
const INTERVAL = 20;
const ROWS_PER_LEVEL = 1000;
/** A few rows past a change in a relation are dropped too, in case it was placed early. */
const MARGIN = 4;
/** The newest rows of a series may be a spike that has yet to end. */
const CONFIRMING_ROWS = 6;
/** Fewer rows of a series show too little of how long its noise lasts, for a test that is so often repeated. */
const FIRST_VERDICT = 80;

const copyOf = ({ x, y, time }: LogRow): LogRow => ({
  x: typeof x === 'object' ? Array.from(x) : x,
  y,
  time: time instanceof Date ? new Date(time) : time,
});

/**
 * `detectChanges` as an RxJS operator. After every 20 rows it tests the latest ones, so time and memory for a row are
 * bounded. Here `level` bounds the chance of a false alarm in each 1,000 rows.
 *
 * @example
 * ```ts
 * import { map, range } from 'rxjs';
 * import { watchChanges } from 'driftgym/detect';
 *
 * const rows = range(200).pipe(map((i) => ({ y: (i < 105 ? 10 : 15) + Math.sin(i * i) })));
 * rows.pipe(watchChanges()).subscribe(({ row, detectedAt }) => console.log(row, detectedAt)); // → 106 120
 * ```
 */
export function watchChanges(
  options?: Pick<DetectOptions, 'level' | 'period'>,
): OperatorFunction<LogRow, StreamedChange> {
  const { level, period } = parseOptions('watchChanges', DETECT_FIELDS, options);
  return (rows) =>
    defer(() => {
      let kept: LogRow[] = [];
      let [count, reported] = [0, 0];
      function test(): StreamedChange[] {
        const columns = { x: kept.map(({ x }) => x), y: kept.map(({ y }) => y), time: kept.map(({ time }) => time) };
        const { changes, relation, curveAt } = analyse(columns, (level * INTERVAL) / ROWS_PER_LEVEL, period);
        const gone = count - kept.length;
        // A series keeps its rows from before a change, which show its rhythm and its noise.
        const fresh = changes.filter(
          ({ row, earliest }) =>
            gone + earliest > reported &&
            (relation || (row + CONFIRMING_ROWS <= kept.length && count >= FIRST_VERDICT)),
        );
        const found = fresh.map(({ row, earliest, latest, ...rest }) => ({
          row: gone + row,
          ...rest,
          earliest: gone + earliest,
          latest: gone + latest,
          detectedAt: count,
          ...(kept[row - 1].time !== undefined && { time: kept[row - 1].time }),
        }));
        if (relation && changes.length > 0)
          kept = kept.slice(Math.min(changes[changes.length - 1].row + MARGIN, kept.length - 1));
        if (!relation) reported = found.at(-1)?.latest ?? reported;
        kept = kept.slice(INTERVAL - (curveAt ? WINDOW.series : WINDOW.relation));
        return found;
      }
      return rows.pipe(
        concatMap((row): StreamedChange[] => {
          requireRow('watchChanges', ++count, row, kept.at(-1));
          kept.push(copyOf(row));
          return count % INTERVAL === 0 ? test() : [];
        }),
      );
    });
}
