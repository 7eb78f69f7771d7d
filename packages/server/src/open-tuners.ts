import { join } from 'node:path';
import { InputError, messageOf, parseOptions, show, textField } from '#core';
import { STORE_FIELDS, isUrl, journalName, openDeclared } from '#store/parts';
import { TUNER_FIELDS, engineFrom } from '#tuner';
import type { ServedOptions } from './contract.js';
import { ServedTuner } from './served-tuner.js';

function requireValid(name: string, options: ServedOptions): void {
  const owner = `the tuner ${show(name)}`;
  parseOptions(owner, STORE_FIELDS, { name });
  parseOptions(owner, { ...TUNER_FIELDS, log: textField('the decision log') }, options);
  engineFrom(owner, Object.fromEntries(Object.entries(options ?? {}).filter(([option]) => option !== 'log')));
}

export const closeAll = (tuners: Iterable<ServedTuner>): Promise<unknown> =>
  Promise.allSettled(Array.from(tuners, ({ declared }) => declared.tuner.close()));

/** All are checked against their stores, and none is changed. */
export async function openTuners(
  entries: readonly [string, ServedOptions][],
  store: string,
): Promise<Map<string, ServedTuner>> {
  for (const [name, options] of entries) requireValid(name, options);
  const tuners = new Map<string, ServedTuner>();
  for (const [name, options] of entries) {
    try {
      const place = isUrl(store) ? store : join(store, journalName(name));
      tuners.set(name, new ServedTuner(name, await openDeclared({ ...options, store: place, name })));
    } catch (error) {
      await closeAll(tuners.values());
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`the tuner ${show(name)}: ${messageOf(error).replace(/^openTuner: /, '')}`, {
        cause: error,
      });
    }
  }
  return tuners;
}
