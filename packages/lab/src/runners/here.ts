import { setImmediate } from 'node:timers/promises';
import { playJob } from '../play/play.js';
import type { Played, Runner, Task } from './runner.js';

/** Plays on the calling thread. It alone can take a function, and it cannot end a hang. */
export class CallingThread implements Runner {
  readonly capacity: number = 1;

  async play({ job }: Task): Promise<Played> {
    // Between episodes the caller's timers and signals get their turn.
    await setImmediate();
    return { outcome: await playJob(job) };
  }

  async close(): Promise<void> {}
}
