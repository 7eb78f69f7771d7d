import { realpathSync } from 'node:fs';
import { InputError, isRecord, messageOf, refuse } from '#core';
import { loaderFor } from '#loader';
import { readJson } from '#tables';
import type { ServedOptions } from './server-contract.js';

const MOST_TUNERS = 1000;

async function moduleIn(path: string): Promise<unknown> {
  try {
    return await (await loaderFor(path)).import(realpathSync(path), { default: true });
  } catch (error) {
    throw new InputError(`cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** @param given - A path, or what such a file holds. */
export async function tunersIn(given: unknown): Promise<[string, ServedOptions][]> {
  const owner = typeof given === 'string' ? given : 'serve';
  const content =
    typeof given !== 'string'
      ? given
      : /\.[cm]?[jt]s$/.test(given)
        ? await moduleIn(given)
        : readJson(given, ' For comments or code, use a .ts file.');
  if (!isRecord(content) || !isRecord(content.tuners))
    refuse(owner, 'the content', '{ "tuners": { "NAME": options } }', content);
  const stray = Object.keys(content).find((name) => name !== 'tuners' && name !== '$schema');
  if (stray !== undefined) refuse(owner, 'each name at the top', '"tuners"', stray);
  const entries = Object.entries(content.tuners);
  if (entries.length === 0 || entries.length > MOST_TUNERS)
    refuse(owner, 'the number of tuners', `from 1 to ${MOST_TUNERS}`, entries.length);
  return entries as [string, ServedOptions][];
}
