import { basename } from 'node:path';
import { refuse, type AsyncAgent, type Environment } from '#core';
import { SUITES } from '#envs';
import { parseSpec } from '../load/spec.js';
import { tableSource, type DataInput } from '../load/tables.js';
import { identityOf, type Description, type Participant, type Source } from '../plan/source.js';
import { formatOptions } from '../plan/spec.js';
import { describe } from '../play/tasks.js';
import { answerAbout } from '../runners/open-module.js';
import { Session } from './session.js';

/** An id or a module's path with any options, as on the command line; `'suite'`, `'field'` or `'classic'`; a table; or a factory. */
export type EnvInput = string | DataInput | (() => Environment);

/** An id or a module's path with any options, as on the command line, or a factory. */
export type AgentInput = string | (() => AsyncAgent);

async function sourcesOf(input: EnvInput | AgentInput, role: 'agent' | 'env', session: Session): Promise<Source[]> {
  if (typeof input === 'function') return [{ kind: 'function', create: input, options: {} }];
  if (role === 'env' && typeof (input as DataInput)?.data === 'string') return [await tableSource(input as DataInput)];
  if (typeof input !== 'string')
    refuse('compare', `each ${role}`, "an id, a module's path or a function that creates one", input);
  const source = parseSpec(input);
  if ('path' in source) return [{ kind: 'module', ...source, ...(await session.fingerprintOf(source.path)) }];
  return role === 'env' && Object.hasOwn(SUITES, source.id)
    ? SUITES[source.id as keyof typeof SUITES].map((id) => ({ ...source, id }))
    : [source];
}

function describeSafely(source: Source, role: 'agent' | 'env', session: Session): Promise<Description> {
  if (source.kind !== 'module') return describe(source, role);
  return answerAbout<Description>(source.path, session.threads.perform('describe', { source, role }));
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
  session: Session,
): Promise<Participant[]> {
  if (!Array.isArray(inputs) || inputs.length === 0) refuse('compare', `${role}s`, 'a list of one or more', inputs);
  const participants: Participant[] = [];
  const placeOf = (source: Source): string => JSON.stringify([identityOf(source), 'path' in source && source.path]);
  for (const input of inputs) {
    for (const source of await sourcesOf(input, role, session)) {
      if (source.kind !== 'function' && participants.some((other) => placeOf(other.source) === placeOf(source)))
        continue;
      const description = await describeSafely(source, role, session);
      const stem = labelOf(source, description.name);
      let label = stem;
      for (let n = 2; participants.some((other) => other.label === label); n++) label = `${stem} (${n})`;
      participants.push({ ...description, source, label });
    }
  }
  return participants;
}
