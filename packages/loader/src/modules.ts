import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Jiti } from 'jiti';
import { InputError, messageOf, refuse } from '#core';
import { hashFile } from './hashes.js';
import { isPython, pythonAgent, pythonFor } from './python/agent.js';
import type { Factory, Fingerprint, Options } from './subject.js';
import { entryPoints } from './version.js';

const factories = new Map<string, Promise<Factory>>();

/** What a user's module can import where nothing is installed. It gets the one copy that is already running. */
async function providedModules(): Promise<Record<string, unknown>> {
  const entries = entryPoints().map(async ([name, url]): Promise<[string, unknown]> => [name, await import(url.href)]);
  return { ...Object.fromEntries(await Promise.all(entries)), rxjs: await import('rxjs') };
}

/** A loader that resolves as the module's own project does: from its real place, and with its tsconfig's `paths`. */
export async function loaderFor(path: string): Promise<Jiti> {
  const { createJiti } = await import('jiti');
  const file = realpathSync(path);
  const options = { virtualModules: await providedModules(), fsCache: false };
  try {
    return createJiti(file, { ...options, tsconfigPaths: dirname(file) });
  } catch {
    // A tsconfig that cannot be read, such as one that extends a missing package, matters only to those who use `paths`.
    return createJiti(file, options);
  }
}

async function defaultExport(path: string, loader?: Jiti): Promise<unknown> {
  if (!isPython(path)) return (loader ?? (await loaderFor(path))).import(realpathSync(path), { default: true });
  await pythonFor(path);
  return (options: Options) => pythonAgent(path, options);
}

export async function importFactory(path: string, loader?: Jiti): Promise<Factory> {
  let factory: unknown;
  try {
    factory = await defaultExport(path, loader);
  } catch (error) {
    throw new InputError(`cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
  if (typeof factory !== 'function')
    refuse(path, 'the default export', 'a function that returns an agent or an environment', factory);
  return factory as Factory;
}

async function importUnedited(path: string, code: Fingerprint['code']): Promise<Factory> {
  const factory = await importFactory(path);
  const edited = Object.keys(code).find((file) => hashFile(file) !== code[file]);
  if (edited) throw new InputError(`${edited} was edited while it was in use; run the command again`);
  return factory;
}

/** A module's function, loaded once on each thread. */
export function loadFactory({ path, hash, code }: Fingerprint & { readonly path: string }): Promise<Factory> {
  const key = `${hash} ${path}`;
  if (!factories.has(key)) factories.set(key, importUnedited(path, code));
  return factories.get(key) as Promise<Factory>;
}
