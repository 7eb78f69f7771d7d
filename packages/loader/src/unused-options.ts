import { editsBetween, show, warnOnce } from '#core';
import type { Factory, ModuleSpec, Options } from './subject.js';

/** The names that each file has looked up in its options, whether or not they were given. */
const lookups = new Map<string, Set<string>>();

/** Calls a user's factory with options that note what it reads, now or later. */
export function callNoting(factory: Factory, { path, options }: ModuleSpec): unknown {
  const read = lookups.get(path) ?? new Set();
  lookups.set(path, read);
  // Only the prototype is a proxy, since `structuredClone` refuses an object that is one.
  const absent = new Proxy(Object.prototype, {
    get: (target, name, own): unknown => (read.add(String(name)), Reflect.get(target, name, own)),
  });
  const noting = Object.create(absent) as Options;
  for (const [name, given] of Object.entries(structuredClone(options))) {
    let value = given;
    const [get, set] = [(): unknown => (read.add(name), value), (next: unknown): unknown => (value = next)];
    Object.defineProperty(noting, name, { enumerable: true, configurable: true, get, set });
  }
  return factory(noting);
}

/** To call after an episode. It cannot refuse, since an option may be read only in a rare event. */
export function warnOfUnread({ path, options }: ModuleSpec): void {
  const read = [...(lookups.get(path) ?? [])];
  for (const name of Object.keys(options).filter((one) => !read.includes(one))) {
    const near = read.find((other) => !Object.hasOwn(options, other) && editsBetween(name, other) <= name.length / 3);
    warnOnce(`${path} never read the option ${show(name)}.${near ? ` Did you mean ${show(near)}?` : ''}`);
  }
}
