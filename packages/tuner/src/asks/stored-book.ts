// A tuner's asks, as its snapshot has them.
import type { Context } from '#core';
import type { Value } from '../settings/declaration.js';
import { Book, noCounts, type BookCounts } from './book.js';
import type { Lateness } from './lateness.js';
import { AskTable, FLAG, NUMERIC, type Metrics, type NumericColumn } from './table.js';
import { hashOfUnit } from './unit-hash.js';

/** Whole numbers as the steps between them, any others as they are, or one that all rows share, with null for NaN. */
type StoredColumn = { readonly steps: string } | { readonly values: Float64Array } | { readonly all: number | null };

/** Some of the table's rows, the dead ones too, so that a restored tuner takes the same samples of them. */
export interface StoredPage {
  readonly length: number;
  /** The different settings, to which the column `values` points. */
  readonly values: (readonly Value[])[];
  readonly columns: Partial<Record<NumericColumn | 'flags' | 'values', StoredColumn>>;
  /** Each is a list as JSON, and absent if no row has one. */
  readonly context?: string;
  readonly metrics?: string;
  /** Before version 5: the units as they were given. */
  readonly unit?: string;
}

/** Before version 5 it has no key, and is itself its only page. */
export interface StoredBook {
  readonly key?: string;
  readonly counts: BookCounts;
  readonly lateness: Lateness;
  readonly length: number;
  readonly pages?: StoredPage[];
}

/** A page takes a few milliseconds to write or to read. */
export const PAGE_ROWS: number = 4096;

/** Before version 3. */
export interface StoredTickets {
  readonly asked: number;
  readonly ended: number;
  readonly expired: number;
  readonly values: (readonly Value[])[];
  /** For each open ask: its number, the index of its values, whether it explores, and how many had ended by then. */
  readonly open: number[];
  readonly times?: (number | null)[];
  readonly contexts?: (Context | null)[];
}

function storeColumn(column: Float64Array | Uint8Array | Int32Array): StoredColumn {
  if (column.every((value) => Object.is(value, column[0])))
    return { all: Number.isFinite(column[0]) ? column[0] : null };
  if (!column.every((value) => Number.isInteger(value) && Math.abs(value) < 2 ** 52))
    return { values: Float64Array.from(column) };
  const steps = new Float64Array(column.length);
  for (let i = 0; i < steps.length; i++) steps[i] = column[i] - (i > 0 ? column[i - 1] : 0);
  return { steps: JSON.stringify(Array.from(steps)) };
}

function columnFrom(stored: StoredColumn = { all: null }): (row: number) => number {
  if ('all' in stored) return () => stored.all ?? NaN;
  if ('values' in stored) return (row) => stored.values[row];
  const values = JSON.parse(stored.steps) as number[];
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return (row) => values[row];
}

const storeList = (list: readonly unknown[]): string | undefined =>
  list.some((item) => item !== undefined) ? JSON.stringify(list) : undefined;

const listFrom = <Item>(stored: string | undefined): (Item | null)[] => JSON.parse(stored ?? '[]') as (Item | null)[];

function pageOf(table: AskTable, first: number, end: number): StoredPage {
  const [byArray, byText] = [new Map<readonly Value[], number>(), new Map<string, number>()];
  const values: StoredPage['values'] = [];
  const indices = Int32Array.from(table.values.slice(first, end), (own) => {
    if (!byArray.has(own)) {
      const text = JSON.stringify(own);
      if (!byText.has(text)) byText.set(text, values.push(own) - 1);
      byArray.set(own, byText.get(text) as number);
    }
    return byArray.get(own) as number;
  });
  const columns = [...NUMERIC, 'flags' as const].map((name) => [name, storeColumn(table[name].subarray(first, end))]);
  return {
    length: end - first,
    values,
    columns: { ...Object.fromEntries(columns), values: storeColumn(indices) },
    context: storeList(table.context.slice(first, end)),
    metrics: storeList(table.metrics.slice(first, end)),
  };
}

export function* pagesOf({ table }: Book): Generator<StoredPage> {
  for (let first = 0; first < table.length; first += PAGE_ROWS)
    yield pageOf(table, first, Math.min(first + PAGE_ROWS, table.length));
}

export function storeBook(book: Book, hasRows: boolean): StoredBook {
  const { key, counts, lateness, table } = book;
  return { key, counts, lateness, length: table.length, pages: hasRows ? [...pagesOf(book)] : [] };
}

export function admitPage(book: Book, { length, values, columns, ...lists }: StoredPage): void {
  const [number, since, time, value, probability, unit, share, flags, index] = [
    ...NUMERIC,
    'flags' as const,
    'values' as const,
  ].map((name) => columnFrom(columns[name]));
  const [contexts, metrics] = [listFrom<Context>(lists.context), listFrom<Metrics>(lists.metrics)];
  const plainUnits = listFrom<string>(lists.unit);
  for (let at = 0; at < length; at++)
    book.admit({
      number: number(at),
      since: since(at),
      time: time(at),
      value: value(at),
      probability: probability(at),
      unit: hashOfUnit(book.key, plainUnits[at] ?? unit(at)),
      share: share(at),
      flags: flags(at),
      values: values[index(at)],
      context: contexts[at] ?? undefined,
      metrics: metrics[at] ?? undefined,
    });
}

/** @param newKey - For a book that has none. */
export function bookFrom(stored: StoredBook, newKey: string): Book {
  const { key = newKey, counts, lateness, length, pages = [stored as StoredBook & StoredPage] } = stored;
  const book = new Book(
    key,
    new AskTable(length),
    { ...counts, remembered: counts.remembered ?? counts.due },
    lateness,
  );
  for (const page of pages) admitPage(book, page);
  return book;
}

/** They are put in line. Their probabilities were not kept. */
export function bookOfTickets(
  { asked, ended, expired, values, open, times, contexts }: StoredTickets,
  outdated: number,
  key: string,
): Book {
  const counts = { ...noCounts(), asked, last: asked, ended, expired, outdated, next: open[0] ?? asked + 1 };
  const book = new Book(key, new AskTable(), counts);
  for (let i = 0; i < open.length / 4; i++) {
    const [number, index, exploring, since] = open.slice(4 * i, 4 * i + 4);
    const flags = FLAG.open | (exploring ? FLAG.exploring : 0);
    book.admit({
      number,
      since,
      time: times?.[i] ?? NaN,
      value: NaN,
      probability: NaN,
      unit: NaN,
      share: NaN,
      flags,
      values: values[index],
      context: contexts?.[i] ?? undefined,
    });
  }
  return book;
}
