import { makeAgent } from '#agents';
import { recentCache, requireAgent, requireEnvironment, type AsyncAgent, type Environment, type Own } from '#core';
import { delayRewards, makeEnv, replayEnvironment } from '#envs';
import { callNoting, loadFactory } from '#loader';
import type { Source } from '../plan/source.js';

const replays = recentCache<Environment>(2);

async function create(source: Source, builtIn: (id: string, options: object) => unknown): Promise<unknown> {
  if (source.kind === 'builtin') return builtIn(source.id, source.options);
  if (source.kind === 'function') return source.create();
  if (source.kind === 'module') return callNoting(await loadFactory(source), source);
  const { replayOf } = await import('#tables');
  // Checking a large table takes as long as playing it.
  return replays(source.hash + JSON.stringify(source.options), () => replayEnvironment(replayOf(source.table)));
}

const ownerOf = (source: Source): string => ('path' in source ? source.path : 'compare');

/** @param own - Takes what was created, even if it is no agent, so that it is closed. */
export async function createAgent(source: Source, own: Own): Promise<AsyncAgent> {
  const agent = own(await create(source, makeAgent));
  requireAgent(ownerOf(source), agent);
  return agent;
}

export async function createEnv(source: Source, own: Own): Promise<Environment> {
  const env = own(await create(source, makeEnv));
  requireEnvironment(ownerOf(source), env);
  return source.delay ? delayRewards(env, { steps: source.delay }) : env;
}
