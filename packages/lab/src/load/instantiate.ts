import { resolve } from 'node:path';
import { makeAgent } from '#agents';
import {
  InputError,
  messageOf,
  recentCache,
  refuse,
  requireAgent,
  requireEnvironment,
  type AsyncAgent,
  type Environment,
} from '#core';
import { makeEnv, replayEnvironment } from '#envs';
import type { Factory, Source } from '../plan/source.js';
import { entryPoints } from '../version.js';
import { hashModule } from './hashes.js';

const modules = new Map<string, Promise<Factory>>();
const replays = recentCache<Environment>(2);

/** What a user's module can import where nothing is installed. It gets the one copy that is already running. */
async function providedModules(): Promise<Record<string, unknown>> {
  const entries = entryPoints().map(async ([name, url]): Promise<[string, unknown]> => [name, await import(url.href)]);
  return { ...Object.fromEntries(await Promise.all(entries)), rxjs: await import('rxjs') };
}

async function importFactory(path: string, hash: string): Promise<Factory> {
  if (hashModule(path) !== hash) throw new InputError(`${path} was edited while it was in use; run the command again`);
  const { createJiti } = await import('jiti');
  const virtualModules = await providedModules();
  let factory: unknown;
  try {
    factory = await createJiti(import.meta.url, { virtualModules, fsCache: false }).import(resolve(path), {
      default: true,
    });
  } catch (error) {
    throw new InputError(`cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
  if (typeof factory !== 'function')
    refuse(path, 'the default export', 'a function that returns an agent or an environment', factory);
  return factory as Factory;
}

export function loadFactory(path: string, hash: string): Promise<Factory> {
  const key = `${hash} ${resolve(path)}`;
  if (!modules.has(key)) modules.set(key, importFactory(path, hash));
  return modules.get(key) as Promise<Factory>;
}

async function create(source: Source, builtIn: (id: string, options: object) => unknown): Promise<unknown> {
  if (source.kind === 'builtin') return builtIn(source.id, source.options);
  if (source.kind === 'function') return source.create();
  if (source.kind === 'module') return (await loadFactory(source.path, source.hash))(structuredClone(source.options));
  const { rowsOf } = await import('../tables/rewards.js');
  // Checking a large table takes as long as playing it.
  return replays(source.hash + JSON.stringify(source.options), () =>
    replayEnvironment({ rewards: rowsOf(source.table), arms: source.table.arms }),
  );
}

const ownerOf = (source: Source): string => ('path' in source ? source.path : 'compare');

export async function createAgent(source: Source): Promise<AsyncAgent> {
  const agent = await create(source, makeAgent);
  requireAgent(ownerOf(source), agent);
  return agent;
}

export async function createEnv(source: Source): Promise<Environment> {
  const env = await create(source, makeEnv);
  requireEnvironment(ownerOf(source), env);
  return env;
}
