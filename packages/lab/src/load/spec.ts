import { statSync } from 'node:fs';
import { InputError, refuse, show } from '#core';
import { hashModule } from './hashes.js';
import type { Options, Source } from '../plan/job.js';

const MODULE = /^(.+\.[cm]?[jt]s)(?::(.*))?$/s;

function parseValue(text: string): unknown {
  if (/^\[.*\]$/s.test(text))
    return text === '[]'
      ? []
      : text
          .slice(1, -1)
          .split(',')
          .map((item) => parseValue(item.trim()));
  if (text === 'true' || text === 'false') return text === 'true';
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Reads `horizon=2400,changePoints=[300,900]`. */
function parseOptionList(spec: string, list: string = ''): Options {
  const entries = (list.match(/(?:\[[^\]]*\]|[^,])+/g) ?? []).map((item): [string, unknown] => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(item) ?? refuse(spec, 'each option', 'written name=value', item);
    return [name.trim(), parseValue(value.trim())];
  });
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) !== i);
  if (twice) throw new InputError(`${spec}: option ${show(twice[0])} is given twice`);
  return Object.fromEntries(entries);
}

export function formatOptions(options: Options): string {
  const items = Object.entries(options).map(
    ([name, value]) => `${name}=${Array.isArray(value) ? `[${value}]` : value}`,
  );
  return items.length > 0 ? `:${items.join(',')}` : '';
}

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
