import {
  checkAgent,
  checkEnvironment,
  hasMethods,
  messageOf,
  type AsyncAgent,
  type CheckResult,
  type Environment,
} from '#core';
import { createAgent, createEnv, loadFactory } from '../load/instantiate.js';
import type { Job, JobOutcome } from '../plan/job.js';
import type { Description, ModuleSource, Source } from '../plan/source.js';
import { playJob } from './play.js';

export type Refusal = { readonly refusal: string };

/** What {@link checkFile} found. */
export interface FileCheck extends CheckResult {
  /** What the file's function returned. */
  readonly kind: 'agent' | 'environment';
}

export async function describe(source: Source, role: 'agent' | 'env'): Promise<Description> {
  if (role === 'agent') {
    const { name, supports } = await createAgent(source);
    return { name, supports };
  }
  const { horizon, space } = await createEnv(source);
  return { horizon, space: space.kind, dimension: space.dimension };
}

async function check({ path, hash, options }: ModuleSource, progress: Int32Array): Promise<FileCheck> {
  const factory = await loadFactory(path, hash);
  async function create<Subject>(): Promise<Subject> {
    progress[1]++;
    return (await factory(options)) as Subject;
  }
  const subject = await create<object>().catch(() => undefined);
  if (
    hasMethods(subject, 'step') ||
    (!hasMethods(subject, 'act') && typeof subject === 'object' && subject && 'space' in subject)
  ) {
    return { kind: 'environment', ...(await checkEnvironment(create<Environment>)) };
  }
  return { kind: 'agent', ...(await checkAgent(create<AsyncAgent>)) };
}

const refusing = <Value>(work: Promise<Value>): Promise<Value | Refusal> =>
  work.catch((error: unknown) => ({ refusal: messageOf(error) }));

/** All that a thread can be asked to do. Users' modules run only there, where a hang can be ended. */
export const TASKS = {
  play: (job: Job, progress: Int32Array): Promise<JobOutcome> => playJob(job, progress),
  describe: ({ source, role }: { source: Source; role: 'agent' | 'env' }): Promise<Description | Refusal> =>
    refusing(describe(source, role)),
  check: (source: ModuleSource, progress: Int32Array): Promise<FileCheck | Refusal> =>
    refusing(check(source, progress)),
};
