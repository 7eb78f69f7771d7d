import { decodeState, encodeState } from '#agents';
import { InputError, hashText, refuse, show } from '#core';
import { PAGE_ROWS, admitPage, pagesOf, type StoredPage } from './asks/stored-book.js';
import { Engine, type EngineState } from './engine.js';
import { noteMissing } from './holdout-comparison.js';
import type { Entries } from './settings/declaration.js';
import type { Layout } from './settings/layout.js';
import type { TunerSnapshot } from './tuner-contract.js';

// Version 1 has an earlier state of `auto`, no times, and nothing of retired values. Version 2 has its open asks in
// another form, and no rules, pin or guards. Version 3 has the state of an `auto` with two models. Up to version 4
// the units are kept as they were given, the gain has no weights or days, and the traffic is only sampled.
const VERSION = 5;

function sealed(content: EngineState): TunerSnapshot {
  const state = encodeState(content);
  return { format: 'driftgym-tuner', formatVersion: VERSION, state, checksum: hashText(state) };
}

export const snapshotOf = (engine: Engine): TunerSnapshot => sealed(engine.save(true));

/** A snapshot, and the pages of asks that it lacks. Each page is made as it is taken, so the engine must stand still until the last. */
export interface PagedSnapshot {
  readonly snapshot: TunerSnapshot;
  readonly count: number;
  readonly pages: Iterable<string>;
}

/** For a store, which must not stop its process for as long as a million asks take. */
export function pagedSnapshotOf(engine: Engine): PagedSnapshot {
  const count = Math.ceil(engine.book.table.length / PAGE_ROWS);
  if (count <= 1) return { snapshot: snapshotOf(engine), count: 0, pages: [] };
  function* pages(): Generator<string> {
    for (const page of pagesOf(engine.book)) yield encodeState(page);
  }
  return { snapshot: sealed(engine.save(false)), count, pages: pages() };
}

export const addPage = ({ book }: Engine, page: string): void => admitPage(book, decodeState(page) as StoredPage);

/** Their shares were not kept, and those that had been given up were left out of the gain. */
function weighOpenAsks(engine: Engine): void {
  const { book, basics } = engine;
  const { table, counts } = book;
  table.share.fill(basics.rules.baseline?.share ?? 0);
  for (let at = 0; at < table.length && table.number[at] < counts.next; at++)
    if (book.isOpen(at)) noteMissing(engine, at, 1);
}

export function engineIn(owner: string, snapshot: TunerSnapshot, layoutOf: (entries: Entries) => Layout): Engine {
  if (snapshot?.format !== 'driftgym-tuner')
    refuse(owner, 'the snapshot', 'an object from tuner.snapshot() (JSON.parse it if it is text)', snapshot);
  const { formatVersion, state, checksum } = snapshot;
  if (formatVersion > VERSION)
    throw new InputError(
      `${owner}: the snapshot has format version ${formatVersion}, newer than this driftgym reads (${VERSION}). Upgrade driftgym.`,
    );
  if (!Number.isInteger(formatVersion) || formatVersion < 1)
    throw new InputError(`${owner}: the snapshot is damaged: its formatVersion is ${show(formatVersion)}`);
  if (typeof state !== 'string' || hashText(state) !== checksum)
    throw new InputError(`${owner}: the snapshot is damaged: its content does not match its checksum`);
  const engine = Engine.restore(decodeState(state) as EngineState, layoutOf);
  if (formatVersion < 5) weighOpenAsks(engine);
  return engine;
}
