import { advance, timeAt, type Engine } from '#tuner';
import { Cursor, type Access, type Journal } from '../journal/journal.js';
import { openJournal } from '../journal/open-journal.js';
import { Calls } from './calls.js';
import { Replica } from './replica.js';
import type { StoreOptions } from './store-contract.js';

interface Place {
  readonly journal: Journal;
  readonly cursor: Cursor;
}

/** Opens a store without its `allowed`, for work that chooses no settings. */
export async function withStore<Result>(
  owner: string,
  { store, name }: StoreOptions,
  access: Access,
  work: (replica: Replica, calls: Calls, place: Place) => Promise<Result> | Result,
): Promise<Result> {
  const replica = new Replica(owner, undefined);
  const cursor = new Cursor(replica, name);
  const journal = await openJournal(store, access, cursor);
  const calls = new Calls(journal, cursor, replica);
  try {
    return await work(replica, calls, { journal, cursor });
  } finally {
    await calls.close();
  }
}

/** The state of a stored tuner, with the windows closed that have passed. Nothing is written. */
export const readTuner = (owner: string, options: StoreOptions): Promise<Engine> =>
  withStore(owner, options, 'read', ({ engine }) => (advance(engine, timeAt(engine, { clock: Date.now() })), engine));
