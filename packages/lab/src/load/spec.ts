import { statSync } from 'node:fs';
import { InputError, refuse } from '#core';
import type { Source } from '../plan/source.js';
import { parseOptionList } from '../plan/spec.js';
import { hashModule } from './hashes.js';

const MODULE = /^(.+\.[cm]?[jt]s)(?::(.*))?$/s;

export function moduleSource(spec: string): Extract<Source, { kind: 'module' }> {
  const [, path, list] = MODULE.exec(spec) ?? refuse('driftgym', 'FILE', 'a .ts, .js or .mjs module', spec);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`cannot read ${path}: there is no such file`);
  return { kind: 'module', path, hash: hashModule(path), options: parseOptionList(spec, list) };
}

/** Reads an id or a module's path, with any options after a colon. */
export function parseSpec(spec: string): Extract<Source, { kind: 'module' | 'builtin' }> {
  if (MODULE.test(spec)) return moduleSource(spec);
  const [id, ...rest] = spec.split(':');
  return { kind: 'builtin', id, options: parseOptionList(spec, rest.join(':')) };
}
