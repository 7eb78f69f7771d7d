import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError, messageOf, parseOptions, show, textField } from '#core';
import { STORE_FIELDS, isUrl, journalName, openDeclared } from '#store/parts';
import { TUNER_FIELDS, engineFrom } from '#tuner';
import type { Log } from './event-log.js';
import { News } from './news.js';
import { ServedTuner } from './served-tuner.js';
import type { ServedOptions } from './server-contract.js';
import { StoreLink } from './store-link.js';

/** In milliseconds: between two looks at the stores, at least and for each tuner. */
const POLLING = { least: 1000, each: 10 };

function servedTuner(name: string, options: ServedOptions, store: string, log: Log): ServedTuner {
  const owner = `the tuner ${show(name)}`;
  parseOptions(owner, STORE_FIELDS, { name });
  parseOptions(owner, { ...TUNER_FIELDS, log: textField('the decision log') }, options);
  const declaration = engineFrom(
    owner,
    Object.fromEntries(Object.entries(options ?? {}).filter(([option]) => option !== 'log')),
  );
  const place = isUrl(store) ? store : join(store, journalName(name));
  const ownLog: Log = (entry) => log({ ...entry, tuner: name });
  const link = new StoreLink(() => openDeclared({ ...options, store: place, name }), ownLog);
  return new ServedTuner(name, link, new News(ownLog), declaration);
}

/** A store that is away may come back. Wrong options or a wrong password will not mend themselves. */
async function reach({ name, link }: ServedTuner): Promise<void> {
  try {
    await link.open();
  } catch (error) {
    if (!(error instanceof InputError) && !/WRONGPASS|NOAUTH|NOPERM/.test(messageOf(error)))
      return link.noteOutage(error);
    throw new InputError(`the tuner ${show(name)}: ${messageOf(error).replace(/^openTuner: /, '')}`, { cause: error });
  }
}

export const closeAll = (tuners: readonly ServedTuner[]): Promise<unknown> =>
  Promise.allSettled(tuners.map(({ link }) => link.close()));

/** All are checked against the stores that can be reached, and none is changed. */
export async function openTuners(
  entries: readonly [string, ServedOptions][],
  store: string,
  log: Log,
): Promise<ServedTuner[]> {
  const tuners = entries.map(([name, options]) => servedTuner(name, options, store, log));
  const refusal = (await Promise.allSettled(tuners.map(reach))).find((outcome) => outcome.status === 'rejected');
  if (!refusal) return tuners;
  await closeAll(tuners);
  throw refusal.reason;
}

/** Applies the file's options, and then looks at the stores until the signal comes. */
export async function startTuners(tuners: readonly ServedTuner[], signal: AbortSignal): Promise<void> {
  await Promise.all(tuners.filter(({ link }) => link.declared).map((tuner) => tuner.poll()));
  const pause = Math.max(POLLING.least, POLLING.each * tuners.length);
  async function watch(tuner: ServedTuner): Promise<void> {
    while (await setTimeout(pause * (0.5 + Math.random() / 2), true, { signal }).catch(() => false)) await tuner.poll();
  }
  setMaxListeners(0, signal);
  for (const tuner of tuners) void watch(tuner);
}
