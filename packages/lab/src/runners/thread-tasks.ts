import { messageOf } from '#core';
import { endPython, messageWithStack } from '#loader';
import { fingerprint } from '#loader/fingerprint';
import type { Fingerprint, ModuleSpec } from '#loader/subject';
import type { Job, JobOutcome } from '../plan/job.js';
import type { Description, ModuleSource } from '../plan/source.js';
import { failureOf, playJob } from '../play/play.js';
import { check, describe, type FileCheck } from '../play/tasks.js';
import { untilLastCall } from './last-call.js';
import { contained } from './leftovers.js';

export type Refusal = { readonly refusal: string };

const STRAY = 'an error that nothing awaited or caught: ';
const strayMessage = (error: unknown): string => STRAY + messageOf(error);

async function play(job: Job, progress: Int32Array): Promise<JobOutcome> {
  const owner = [job.agent, job.env].flatMap((source) => (source.kind === 'module' ? [source.path] : [])).join(' or ');
  if (owner === '') return playJob(job, { progress });
  const ended = await contained(
    owner,
    (stray) => untilLastCall(progress, (late) => playJob(job, { progress, stop: AbortSignal.any([stray, late]) })),
    () => progress[1]++,
  );
  if ('value' in ended) return ended.value;
  return { failure: failureOf(ended.error, job, Math.max(progress[0] - 1, 0), STRAY) };
}

const refusing = <Value>(work: Promise<Value>): Promise<Value | Refusal> =>
  work.catch((error: unknown) => ({ refusal: messageWithStack(error) }));

/** For a first try of a module. What it leaves running shows again in its episodes, where it is their failure. */
async function trying<Value>(path: string, work: () => Promise<Value>, progress: Int32Array): Promise<Value | Refusal> {
  let found: Value | Refusal | undefined;
  const ended = await contained(
    path,
    async () => (found = await refusing(work())),
    () => progress[1]++,
  );
  return 'value' in ended ? ended.value : (found ?? { refusal: `cannot load ${path}: ${strayMessage(ended.error)}` });
}

async function checkModule(module: ModuleSpec, progress: Int32Array): Promise<FileCheck | Refusal> {
  let found: FileCheck | Refusal | undefined;
  const ended = await contained(
    module.path,
    async () => (found = await refusing(check(module, progress))),
    () => progress[1]++,
  );
  if ('value' in ended) return ended.value;
  const remedy = 'Await each promise, or give it a catch.';
  const kind = found && 'kind' in found ? found.kind : 'agent';
  return { kind, ok: false, findings: [{ rule: 'exception', message: strayMessage(ended.error), remedy }] };
}

/** All that a thread can be asked to do. Users' modules run there, where a hang can be ended. */
export const TASKS = {
  play,
  check: checkModule,
  endPython,
  fingerprint: (path: string, progress: Int32Array): Promise<Fingerprint | Refusal> =>
    trying(path, () => fingerprint(path), progress),
  describe: (
    { source, role }: { source: ModuleSource; role: 'agent' | 'env' },
    progress: Int32Array,
  ): Promise<Description | Refusal> => trying(source.path, () => describe(source, role), progress),
};
