// Takes a stored tuner's whole state out, or puts another in its place, while other processes go on using it.
import { randomUUID } from 'node:crypto';
import { InputError, customField, parseOptions, required, show } from '#core';
import { Layout, engineIn, snapshotOf, type Engine, type TunerSnapshot } from '#tuner';
import { STORE_FIELDS } from '../journal/open-journal.js';
import type { Calls } from './calls.js';
import type { StoreOptions } from './store-contract.js';
import { withStore } from './with-store.js';

/** The options of {@link importTuner}. */
export interface ImportOptions extends StoreOptions {
  /** From `exportTuner` or `snapshot()`, of any release. */
  readonly snapshot: TunerSnapshot;
}

const placeIn = (owner: string, { store, name }: Partial<StoreOptions>): StoreOptions => ({
  store: required(owner, 'store', store),
  name,
});

/** What the running processes rely on, and no update could change. */
const kindOf = ({ basics, layout }: Engine): Record<string, unknown> => ({
  goal: basics.goal,
  settings: layout.entries.map(([name]) => name).sort(),
  context: Object.fromEntries(Object.entries(basics.fields ?? {}).sort()),
});

function requireSameKind(place: string, held: Engine, given: Engine): void {
  const [ours, theirs] = [kindOf(held), kindOf(given)];
  const part = Object.keys(ours).find((name) => JSON.stringify(ours[name]) !== JSON.stringify(theirs[name]));
  if (part)
    throw new InputError(
      `import: ${place} has the ${part} ${show(ours[part])}, and the snapshot has ${show(theirs[part])}. Import it into a new store.`,
    );
}

async function replace(calls: Calls, successorOf: (held: Engine) => Engine): Promise<void> {
  await calls.submit({ kind: 'replace', step: (held) => ['replace', snapshotOf(successorOf(held))] });
  // The next write makes a checkpoint. If that fails, a later one will, and the replacement stands.
  await calls.probe().catch(() => {});
}

/** A stored tuner's snapshot, taken without changing the store: all that `driftgym export` does. */
export async function exportTuner(options: StoreOptions): Promise<TunerSnapshot> {
  const place = placeIn('export', parseOptions('export', STORE_FIELDS, options));
  return withStore('export', place, 'read', ({ engine }) => snapshotOf(engine));
}

/**
 * Replaces a stored tuner by a snapshot, in every running process, or creates the store: all that `driftgym import`
 * does. The goal, the context and the names of the settings must be the same. The rules and the pin are the snapshot's.
 */
export async function importTuner(options: ImportOptions): Promise<void> {
  const fields = { ...STORE_FIELDS, snapshot: customField<TunerSnapshot>('the snapshot', '', () => true) };
  const { snapshot, ...place } = parseOptions('import', fields, options);
  const given = engineIn('import', snapshot as TunerSnapshot, (entries) => new Layout(entries, undefined));
  await withStore('import', placeIn('import', place), 'create', async (_, calls, { journal, cursor }) => {
    if (cursor.position === undefined) return journal.begin(cursor.first(snapshotOf(given)));
    await replace(calls, (held) => (requireSameKind(journal.place, held, given), given));
  });
}

/** Empties a stored tuner, in every running process: all that `driftgym reset` does. Its settings and rules stay, and a pin goes. */
export async function resetTuner(options: StoreOptions): Promise<void> {
  const place = placeIn('reset', parseOptions('reset', STORE_FIELDS, options));
  await withStore('reset', place, 'write', (_, calls) => replace(calls, (held) => held.emptied(randomUUID())));
}
