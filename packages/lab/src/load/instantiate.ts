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
import { hashModule } from './hashes.js';
import type { Factory, Source } from '../plan/job.js';

const modules = new Map<string, Promise<Factory>>();
const replays = recentCache<Environment>(2);

async function importFactory(path: string, hash: string): Promise<Factory> {
  if (hashModule(path) !== hash) throw new InputError(`${path} was edited while it was in use; run the command again`);
  const { createJiti } = await import('jiti');
  // One copy of each package, even in a folder where none is installed.
  const virtualModules = {
    driftgym: await import('../index.js'),
    'driftgym/core': await import('#core'),
    'driftgym/envs': await import('#envs'),
    'driftgym/agents': await import('#agents'),
    rxjs: await import('rxjs'),
  };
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
