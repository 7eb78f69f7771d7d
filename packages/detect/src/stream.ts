import { concatMap, defer, type OperatorFunction } from 'rxjs';
import { parseOptions, type Point } from '#core';
import { Design } from './relation/design.js';
import { LEVEL, pointOf, segment, type ChangePoint, type DetectOptions } from './detect-changes.js';
import { LEAST_ROWS } from './limits.js';

/** One row of a log. */
export interface LogRow {
  /** The input: a number, or a list of up to 8. */
  readonly x: number | Point;
  /** The output. */
  readonly y: number;
}

/** A change found in a stream. */
export interface StreamedChange extends ChangePoint {
  /** The row that had just arrived when it was found. */
  readonly detectedAt: number;
}

const WINDOW = 400;
const INTERVAL = 20;
const ROWS_PER_LEVEL = 1000;

/**
 * `detectChanges` as an RxJS operator. After every 20 rows it tests those since the last change, at most 400,
 * so time and memory for a row are bounded. Here `level` bounds the chance of a false alarm in each 1,000 rows.
 */
export function watchChanges(options?: Pick<DetectOptions, 'level'>): OperatorFunction<LogRow, StreamedChange> {
  const { level } = parseOptions('watchChanges', { level: LEVEL }, options);
  return (rows) =>
    defer(() => {
      let kept: { x: Point; y: number }[] = [];
      let count = 0;
      return rows.pipe(
        concatMap((row): StreamedChange[] => {
          kept.push({ x: pointOf('watchChanges', ++count, row?.x, row?.y, kept[0]?.x.length).slice(), y: row.y });
          if (count % INTERVAL !== 0 || kept.length < LEAST_ROWS) return [];
          kept = kept.slice(-WINDOW);
          const design = Design.of(
            kept.map(({ x }) => x),
            kept.map(({ y }) => y),
          );
          const changes = design ? segment(design, (level * INTERVAL) / ROWS_PER_LEVEL) : [];
          const first = count - kept.length + 1;
          // A few rows past the change go too, in case it was placed early.
          if (changes.length > 0) kept = kept.slice(Math.min((changes.at(-1) as number) + 5, kept.length - 1));
          return changes.map((index) => ({ row: first + index, detectedAt: count }));
        }),
      );
    });
}
