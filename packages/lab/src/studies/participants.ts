import { basename } from 'node:path';
import { InputError, parseOptions, refuse, type AsyncAgent, type Environment } from '#core';
import { SUITES } from '#envs';
import type { FlatTable, RewardFileOptions } from '../tables/rewards.js';
import { sha256 } from '../load/hashes.js';
import { identityOf, type Source } from '../plan/job.js';
import { formatOptions, parseSpec } from '../load/spec.js';
import { describe, type Description } from '../play/tasks.js';
import type { Threads } from '../runners/threads.js';

/** A table to replay. */
export interface DataInput extends RewardFileOptions {
  /** The file of rewards. */
  readonly data: string;
}

/** An id or a module's path with any options, as on the command line; `'suite'`, `'field'` or `'classic'`; a table; or a factory. */
export type EnvInput = string | DataInput | (() => Environment);

/** An id or a module's path with any options, as on the command line, or a factory. */
export type AgentInput = string | (() => AsyncAgent);

/** An agent or an environment that has been found and tried. */
export interface Participant extends Description {
  readonly source: Source;
  /** Different for each participant of an experiment. */
  readonly label: string;
}

export async function hashTable(path: string, arms: string | undefined): Promise<string> {
  const { readBytes } = await import('../tables/decode.js');
  return sha256(readBytes(path), arms === undefined ? '' : readBytes(arms));
}

async function tableSource({ data: path, ...rest }: DataInput): Promise<Source> {
  const { REWARD_FILE_FIELDS, readFlatTable } = await import('../tables/rewards.js');
  const options = parseOptions('compare', REWARD_FILE_FIELDS, rest);
  const table: FlatTable = readFlatTable(path, options);
  return { kind: 'table', path, options, table, hash: await hashTable(path, options.arms) };
}

async function sourcesOf(input: EnvInput | AgentInput, role: 'agent' | 'env'): Promise<Source[]> {
  if (typeof input === 'function') return [{ kind: 'function', create: input, options: {} }];
  if (role === 'env' && typeof (input as DataInput)?.data === 'string') return [await tableSource(input as DataInput)];
  if (typeof input !== 'string')
    refuse('compare', `each ${role}`, "an id, a module's path or a function that creates one", input);
  const source = parseSpec(input);
  return role === 'env' && source.kind === 'builtin' && Object.hasOwn(SUITES, source.id)
    ? SUITES[source.id as keyof typeof SUITES].map((id) => ({ ...source, id }))
    : [source];
}

async function describeSafely(source: Source, role: 'agent' | 'env', threads: () => Threads): Promise<Description> {
  if (source.kind !== 'module') return describe(source, role);
  const described = await threads()
    .perform('describe', { source, role })
    .catch(({ message }: Error) => ({ refusal: `cannot load ${source.path}: ${message}` }));
  if ('refusal' in described) throw new InputError(described.refusal);
  return described;
}

function labelOf(source: Source, name: string | undefined): string {
  if (source.kind === 'table') return basename(source.path);
  const stem =
    source.kind === 'builtin' ? source.id : (name ?? (source.kind === 'module' ? basename(source.path) : 'custom'));
  return stem + formatOptions(source.options);
}

/** Finds and tries each input, so that bad ones are refused before anything runs. Repeats are dropped. */
export async function participantsOf(
  inputs: readonly (EnvInput | AgentInput)[],
  role: 'agent' | 'env',
  threads: () => Threads,
): Promise<Participant[]> {
  if (!Array.isArray(inputs) || inputs.length === 0) refuse('compare', `${role}s`, 'a list of one or more', inputs);
  const participants: Participant[] = [];
  const placeOf = (source: Source): string => JSON.stringify([identityOf(source), 'path' in source && source.path]);
  for (const input of inputs) {
    for (const source of await sourcesOf(input, role)) {
      if (source.kind !== 'function' && participants.some((other) => placeOf(other.source) === placeOf(source)))
        continue;
      const description = await describeSafely(source, role, threads);
      const stem = labelOf(source, description.name);
      let label = stem;
      for (let n = 2; participants.some((other) => other.label === label); n++) label = `${stem} (${n})`;
      participants.push({ ...description, source, label });
    }
  }
  return participants;
}
