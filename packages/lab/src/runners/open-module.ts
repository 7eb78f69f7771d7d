import { InputError } from '#core';
import type { Fingerprint } from '#loader/subject';
import type { Refusal } from './thread-tasks.js';
import { Threads } from './threads.js';

/** A thread's answer about a module, or an `InputError` if it has none. */
export async function answerAbout<Answer extends object>(
  path: string,
  asked: Promise<Answer | Refusal>,
): Promise<Answer> {
  const answer = await asked.catch(({ message }: Error): Refusal => ({ refusal: `cannot load ${path}: ${message}` }));
  if ('refusal' in answer) throw new InputError(answer.refusal);
  return answer;
}

/** Loads a module on a thread of its own, to see what it is made of. */
export async function fingerprintOf(path: string, timeout: number): Promise<Fingerprint> {
  const thread = new Threads(1, timeout);
  try {
    return await answerAbout<Fingerprint>(path, thread.perform('fingerprint', path));
  } finally {
    await thread.close();
  }
}
