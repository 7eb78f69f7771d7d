import { statSync } from 'node:fs';
import { InputError, parseOptionLists, refuse, type OptionLists } from '#core';
import type { BuiltinSpec, ModuleSpec } from './subject.js';

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The module's path that a spec starts with, if any. An option's value may end like one: `b.ts:model=m.js`. */
function pathIn(spec: string): string | undefined {
  const paths = [...spec.matchAll(/.\.([cm]?[jt]s|py)(?=:|$)/gs)].map((end) =>
    spec.slice(0, end.index + end[0].length),
  );
  return paths.find(isFile) ?? paths.find((path) => !/:[^:/\\]*=/.test(path));
}

export function parseModuleSpec(spec: string): ModuleSpec & OptionLists {
  const path = pathIn(spec) ?? refuse('driftgym', 'FILE', 'a .ts, .js, .mjs or .py file', spec);
  if (!isFile(path)) throw new InputError(`cannot read ${path}: there is no such file`);
  return { path, ...parseOptionLists(spec, spec.slice(path.length + 1)) };
}

/** Reads an id or a module's path, with any options after a colon. */
export function parseSpec(spec: string): (ModuleSpec | BuiltinSpec) & OptionLists {
  if (pathIn(spec) !== undefined) return parseModuleSpec(spec);
  const [id, ...rest] = spec.split(':');
  return { kind: 'builtin', id, ...parseOptionLists(spec, rest.join(':')) };
}
