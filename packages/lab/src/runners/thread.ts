import { Console } from 'node:console';
import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { redirectWarnings } from '#core';
import { hasPython } from '#loader';
import { catchStrayErrors } from './leftovers.js';
import { TASKS } from './thread-tasks.js';

// What an agent prints must not land in the JSON on stdout, nor wait for a loop that never yields.
const stderr = new Writable({
  write(chunk: Buffer, _encoding, done): void {
    try {
      writeSync(2, chunk);
    } catch {
      // A full or closed pipe is no reason to fail an episode.
    }
    done();
  },
});
globalThis.console = new Console(stderr);
process.stdout.write = stderr.write.bind(stderr);
catchStrayErrors();
const warnings: string[] = [];
redirectWarnings((message) => warnings.push(message));

export default async function perform({
  name,
  input,
  progress,
}: {
  name: keyof typeof TASKS;
  input: never;
  progress: Int32Array;
}): Promise<{ answer: unknown; warnings: string[]; hasPython: boolean }> {
  return { answer: await TASKS[name](input, progress), warnings: warnings.splice(0), hasPython: hasPython() };
}
