import {
  checkAgent,
  checkEnvironment,
  closingAfter,
  hasMethods,
  type AsyncAgent,
  type CheckResult,
  type Environment,
} from '#core';
import { callNoting, importFactory, inPython, isPython, warnOfUnread } from '#loader';
import type { ModuleSpec } from '#loader/subject';
import { createAgent, createEnv } from '../load/instantiate.js';
import type { Description, Source } from '../plan/source.js';

/** What {@link checkFile} found. */
export interface FileCheck extends CheckResult {
  /** What the file's function returned. */
  readonly kind: 'agent' | 'environment';
}

export function describe(source: Source, role: 'agent' | 'env'): Promise<Description> {
  return closingAfter<Description>(async (own) => {
    if (role === 'agent') {
      const { name, supports } = await createAgent(source, own);
      return { name, supports };
    }
    const { horizon, space } = await createEnv(source, own);
    return { horizon, space: space.kind, dimension: space.dimension };
  });
}

export async function check({ path, options }: ModuleSpec, progress: Int32Array): Promise<FileCheck> {
  const factory = await importFactory(path);
  async function create<Subject>(): Promise<Subject> {
    progress[1]++;
    return (await callNoting(factory, { path, options })) as Subject;
  }
  let subject: unknown;
  // The checker meets any error again, and reports it.
  await closingAfter(async (own) => (subject = own(await create()))).catch(() => {});
  if (
    hasMethods(subject, 'step') ||
    (!hasMethods(subject, 'act') && typeof subject === 'object' && subject && 'space' in subject)
  ) {
    const found = await checkEnvironment(create<Environment>);
    warnOfUnread({ path, options });
    return { kind: 'environment', ...found };
  }
  const found = await checkAgent(create<AsyncAgent>);
  warnOfUnread({ path, options });
  return { kind: 'agent', ...(isPython(path) ? inPython(found) : found) };
}
