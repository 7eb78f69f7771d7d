import { customField, isRecord, parseOptions, refuse, required } from '#core';
import { pinOf, type Engine, type Value } from '#tuner';
import { STORE_FIELDS } from '../journal/open-journal.js';
import type { StoreOptions } from './store-contract.js';
import { withStore } from './with-store.js';

/** The options of {@link pinTuner}. */
export interface PinOptions extends StoreOptions {
  /** A value for each setting, or null to lift the pin. A number or a boolean may be given as text. */
  readonly settings: Readonly<Record<string, Value>> | null;
}

/** Text stands for the listed value that is written so, or else for a number. */
function typed({ layout }: Engine, name: string, value: unknown): unknown {
  const setting = layout.entries.find(([known]) => known === name)?.[1];
  const listed = setting && 'values' in setting ? setting.values : [];
  if (typeof value !== 'string' || listed.includes(value)) return value;
  return (
    listed.find((one) => String(one) === value) ??
    (value.trim() !== '' && Number.isFinite(Number(value)) ? Number(value) : value)
  );
}

/**
 * Sets or lifts a stored tuner's pin, and returns it: all that `driftgym pin` does. It needs no `allowed`, and so cannot
 * check that.
 */
export async function pinTuner(options: PinOptions): Promise<Record<string, Value> | null> {
  const fields = { ...STORE_FIELDS, settings: customField<unknown>('the settings', '', () => true) };
  const { store, name } = parseOptions('pin', fields, options);
  const { settings } = options;
  if (settings !== null && !isRecord(settings))
    refuse('pin', 'settings', 'an object with a value for each setting, or null', settings);
  return withStore('pin', { store: required('pin', 'store', store), name }, 'write', async (replica, calls) => {
    const given = (engine: Engine): unknown =>
      settings && Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, typed(engine, key, value)]));
    await calls.submit({ kind: 'pin', step: (engine) => ['pin', pinOf(engine, given(engine))] });
    const { basics, layout } = replica.engine;
    return basics.pin && layout.named(basics.pin);
  });
}
