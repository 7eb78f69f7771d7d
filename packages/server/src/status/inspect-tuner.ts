import { basename } from 'node:path';
import { parseOptions, required } from '#core';
import { Folder, OUTPUT_FIELDS, type OutputOptions } from '#pages';
import type { StoreOptions } from '#store';
import { STORE_FIELDS, isUrl, readTuner } from '#store/parts';
import { statusOf, type Declaration, type TunerStatus } from '#tuner';

/** The options of {@link inspectTuner}. */
export interface InspectOptions extends StoreOptions, OutputOptions {}

/** Reads a stored tuner without changing it, and can draw its page: all that `driftgym status` does. */
export async function inspectTuner(options: InspectOptions): Promise<TunerStatus<Declaration>> {
  const fields = { ...STORE_FIELDS, ...OUTPUT_FIELDS };
  const { name, out, onMessage, ...given } = parseOptions('status', fields, options);
  const store = required('status', 'store', given.store);
  const engine = await readTuner('status', { store, name });
  const status = statusOf(engine);
  if (out === undefined) return status;
  const { tunerPage } = await import('./tuner-page.js');
  // A URL may hold a password, and a page gets passed around.
  const html = tunerPage(engine, status, name ?? (isUrl(store) ? 'default' : basename(store)));
  const folder = await Folder.open(out, ['status.html'], onMessage);
  try {
    folder.publish({ 'status.html': html });
  } finally {
    folder.close();
  }
  return status;
}
