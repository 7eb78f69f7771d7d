import { readFileSync } from 'node:fs';
import { listAgents } from '#agents';
import { editsBetween, nearestName, show, warnOnce } from '#core';
import { listEnvs } from '#envs';
import { loaderFor } from './modules.js';
import { lateImports } from './named-files.js';
import { isPython, pythonFor } from './python/agent.js';
import type { Factory, ModuleSpec, Options } from './subject.js';
import { OWN_CODE, isInstalled } from './version.js';

const searched = new Set<string>();

async function ownFiles(path: string): Promise<Iterable<string>> {
  if (isPython(path)) return (await pythonFor(path)).call<string[]>('files');
  const [files, loader] = [new Set([path]), await loaderFor(path)];
  for (const file of files)
    for (const other of lateImports(file, false, loader))
      if (!isInstalled(other) && !other.startsWith(OWN_CODE)) files.add(other);
  return files;
}

/** A plain object still, since a proxy would break `structuredClone` in the user's code. */
function noting(options: Options, read: Set<string>): Options {
  const copy = {};
  const common = { enumerable: true, configurable: true };
  for (const [name, given] of Object.entries(options)) {
    const settle = (value: unknown): unknown => (
      Object.defineProperty(copy, name, { ...common, value, writable: true }),
      value
    );
    Object.defineProperty(copy, name, { ...common, get: () => (read.add(name), settle(given)), set: settle });
  }
  return copy;
}

/**
 * Calls a user's factory, and the first time warns of each option that looks unused. Nothing declares the options, and
 * one may be read late or passed on, so what the factory reads is weighed with the words in its files.
 */
export async function callWarily(factory: Factory, { path, options }: ModuleSpec): Promise<unknown> {
  const names = Object.keys(options);
  const key = JSON.stringify([path, names]);
  if (names.length === 0 || searched.has(key)) return factory(structuredClone(options));
  searched.add(key);
  const texts = [...(await ownFiles(path))].map((file) => readFileSync(file, 'utf8'));
  const words = [...new Set(texts.flatMap((text) => text.match(/[\p{L}_$][\p{L}\d_$]*/gu) ?? []))];
  const builtIn = [...listAgents(), ...listEnvs()].flatMap((listing) => listing.options.map(({ name }) => name));
  const takesNone = /^[^(=]*\(\s*\)/.test(String(factory)) && !/\barguments\b|\[native code/.test(String(factory));
  const read = new Set<string>();
  function judge(name: string): void {
    const isNamed = /^[\p{L}\d_$]+$/u.test(name) ? words.includes(name) : texts.some((text) => text.includes(name));
    const nearest = isNamed ? undefined : nearestName(name, words)?.name;
    const edits = nearest === undefined ? Infinity : editsBetween(name, nearest);
    // Spreading the options reads them all.
    const isTypo = edits <= 1 && name.length > 3 && !builtIn.includes(name);
    if (!takesNone && (isNamed || (read.has(name) && !isTypo))) return;
    const hint = edits <= name.length / 3 ? ` Did you mean ${show(nearest)}?` : '';
    warnOnce(`${path} does not seem to use the option ${show(name)}.${hint}`);
  }
  try {
    return await factory(isPython(path) ? options : noting(structuredClone(options), read));
  } finally {
    names.forEach(judge);
  }
}
