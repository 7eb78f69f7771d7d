// Columns that are lined up with spaces, as command-line tools print them.
import { isDate, isNumber, isValue } from '../values/numbers.js';
import { isMeasure } from '../values/units.js';
import { commonest } from './dialect.js';

type Splitter = (line: string) => string[];

const SAMPLE = { lines: 400, bytes: 1e6 };
const LINES = /\r\n|\r|\n/;
const RULE = /^[\s+|]*[-=─]{3}[-=─\s+|]*$/;
/** The words of the longest date: Sun Mar 2 10:00:00 AM CET 2025. */
const MOST_WORDS = 7;
const MOST_TITLE_LINES = 5;

const byWideGaps: Splitter = (line) => line.trim().split(/\s{2,}/);

/** Splits at any space, but keeps a number with its unit and, where asked, a date with its time. */
function byWords(joinsDates: boolean): Splitter {
  return (line) => {
    const words: string[] = line.match(/"[^"]*"(?!\S)|\S+/g) ?? [];
    const cells: string[] = [];
    for (let at = 0; at < words.length;) {
      const run = (length: number): string => words.slice(at, at + length).join(' ');
      const clock = joinsDates ? words.slice(at, at + MOST_WORDS).findIndex((word) => /\d:\d\d/.test(word)) : -1;
      let length = clock < 0 ? 0 : Math.min(MOST_WORDS, words.length - at);
      while (length > clock && length > 1 && !isDate(run(length))) length--;
      if (length <= clock || length < 2)
        length = at + 1 < words.length && isMeasure(run(2)) && !/^\d/.test(words[at + 1]) ? 2 : 1;
      cells.push(run(length));
      at += length;
    }
    return cells;
  };
}

/** Splits where every line is blank, which keeps the place of an empty cell. The first line is the header. */
function byGutters(lines: readonly string[]): Splitter {
  const ink: string[] = [];
  for (const line of lines)
    for (let at = 0; at < line.length; at++) if (ink[at] !== 'x') ink[at] = line[at] === ' ' ? ' ' : 'x';
  const fields = [...ink.join('').matchAll(/x+/g)].map(({ 0: run, index }) => [index, index + run.length]);
  const gapBefore = (i: number): number => (i > 0 && i < fields.length ? fields[i][0] - fields[i - 1][1] : Infinity);
  for (let i = 0; i < fields.length && fields.length > 1; i++) {
    const isBlank = (line: string): boolean => line.slice(...fields[i]).trim() === '';
    // A word of a name or of a value that stands alone belongs to the nearer column. An index has no name.
    const isIndex = i === 0 && gapBefore(1) > 1;
    if (!(isBlank(lines[0]) && !isIndex) && !lines.slice(1).every(isBlank)) continue;
    const left = gapBefore(i) <= gapBefore(i + 1) ? i - 1 : i;
    fields.splice(left, 2, [fields[left][0], fields[left + 1][1]]);
    i = left - 1;
  }
  return (line) =>
    fields.map((_, i) => line.slice(fields[i - 1]?.[1] ?? 0, i + 1 < fields.length ? fields[i][1] : Infinity).trim());
}

/** Whether the delimiter parts cells, and does not only stand in numbers or in a title. */
function isDelimited(lines: readonly string[], delimiter: string): boolean {
  const width = commonest(lines.map((line) => line.split(delimiter).length));
  const parts = (word: string): boolean => word.includes(delimiter) && !isNumber(word);
  return width > 1 && lines.some((line) => line.split(delimiter).length === width && line.split(' ').some(parts));
}

/** The splitter that finds the most columns of values, with the same width in every row, and the lines above the table. */
function bestSplit(lines: readonly string[]): { split: Splitter; title: number } | undefined {
  const valuesIn = (cells: readonly string[]): number => cells.filter(isValue).length;
  const first = lines.findIndex(
    (line, i) =>
      i >= MOST_TITLE_LINES || 2 * valuesIn(byWords(true)(line)) >= valuesIn(byWords(true)(lines[lines.length >> 1])),
  );
  const title = Math.max(first - 1, 0);
  const table = lines.slice(title);
  const rate = (split: Splitter): { split: Splitter; even: number; values: number } => {
    const rows = table.map(split);
    const even = rows.filter(({ length }) => length === rows[0].length).length / rows.length;
    return { split, even: rows[0].length > 1 ? even : 0, values: commonest(rows.map(valuesIn)) };
  };
  const rated = [byWideGaps, byWords(true), byWords(false), byGutters(table)]
    .map(rate)
    .filter(({ values }) => values > 0);
  const [best] = rated.filter(({ even }) => even > 0.9).sort((a, b) => b.values - a.values || b.even - a.even);
  return best && { split: best.split, title };
}

/** The same lines with tabs between their cells, or undefined if the text is no such table. */
export function alignedAsTabs(text: Buffer, delimiter: string): Buffer | undefined {
  const isRow = (line: string): boolean => line.trim() !== '' && !RULE.test(line);
  const lines = text.toString('utf8', 0, SAMPLE.bytes).split(LINES, SAMPLE.lines).filter(isRow);
  if (lines.length < 3 || isDelimited(lines, delimiter)) return undefined;
  const lone = lines.filter((line) => !/\S\s+\S/.test(line) || isNumber(line.trim()) || isMeasure(line.trim()));
  const found = lone.length < lines.length / 2 ? bestSplit(lines) : undefined;
  if (!found) return undefined;
  let row = 0;
  const tabbed = (line: string): string =>
    !isRow(line) ? '' : row++ < found.title ? line.trim().replaceAll('\t', ' ') : found.split(line).join('\t');
  return Buffer.from(text.toString().split(LINES).map(tabbed).join('\n'));
}
