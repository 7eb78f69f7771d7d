import { Piscina } from 'piscina';
import { messageOf, warnOnce } from '#core';
import type { Job, JobFailure, JobOutcome } from '../plan/job.js';
import { PROGRESS_BYTES, giveLastCall, hasAnswered } from './last-call.js';
import type { TASKS } from './thread-tasks.js';
import type { Played, Runner, Task } from './runner.js';

type Tasks = typeof TASKS;

/** A task hung, or took its thread down. */
export class ThreadLost extends Error implements JobFailure {
  constructor(
    readonly step: number,
    message: string,
  ) {
    super(message);
  }
}

interface Heartbeat {
  readonly progress: Int32Array;
  readonly controller: AbortController;
  readonly timeout: number;
  seen: number;
  step: number;
  since: number;
  /** When it was told to close. */
  calledAt?: number;
}

// Time for a new thread to start and for a module to compile, which a short timeout should not count.
const START_SECONDS = 10;
const CLOSING_MILLISECONDS = 1000;

/** A pool of worker threads, with a watchdog that ends any task that stops making progress. */
export class Threads implements Runner {
  private readonly pool: Piscina;
  private readonly watches: Set<Heartbeat> = new Set();
  private readonly watchdog: NodeJS.Timeout;
  private hasPython: boolean = false;

  /** @param timeout - The seconds that one step may take. */
  constructor(
    readonly capacity: number,
    private readonly timeout: number,
  ) {
    const filename = new URL('./thread.js', import.meta.url).href;
    this.pool = new Piscina({
      filename,
      minThreads: capacity,
      maxThreads: capacity,
      execArgv: [],
      recordTiming: false,
      // An idle thread must go on with what its last episode left, such as a write.
      atomics: 'disabled',
    });
    // A thread that dies between tasks is replaced, and costs no result.
    this.pool.on('error', () => {});
    this.watchdog = setInterval(() => this.inspect(), Math.min(250 * timeout, 500));
  }

  private inspect(): void {
    const now = performance.now();
    for (const watch of this.watches) {
      const [step, other] = watch.progress;
      if (watch.calledAt !== undefined) {
        if (hasAnswered(watch.progress) || now - watch.calledAt > CLOSING_MILLISECONDS) watch.controller.abort();
      } else if (step + other !== watch.seen) {
        Object.assign(watch, { seen: step + other, step, since: now });
      } else if (now - watch.since > 1000 * (watch.timeout + (watch.seen === 0 ? START_SECONDS : 0))) {
        watch.calledAt = now;
        giveLastCall(watch.progress);
      }
    }
  }

  async perform<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    timeout: number = this.timeout,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const progress = new Int32Array(new SharedArrayBuffer(PROGRESS_BYTES));
    const watch = { progress, controller: new AbortController(), timeout, seen: 0, step: 0, since: performance.now() };
    const { signal } = watch.controller;
    this.watches.add(watch);
    try {
      const { answer, warnings, hasPython } = await this.pool.run({ name, input, progress }, { signal });
      for (const message of warnings) warnOnce(message);
      this.hasPython ||= hasPython;
      return answer;
    } catch (error) {
      throw new ThreadLost(
        signal.aborted ? watch.step : progress[0],
        signal.aborted ? `timed out: no answer within ${timeout} s (see --timeout)` : messageOf(error),
      );
    } finally {
      this.watches.delete(watch);
    }
  }

  play({ job }: Pick<Task, 'job'>): Promise<Played> {
    return this.playWithin(job, this.timeout).then((outcome) => ({ outcome }));
  }

  playWithin(job: Job, timeout: number): Promise<JobOutcome> {
    return this.perform('play', job, timeout).catch(({ step, message }: ThreadLost) => ({
      failure: { step, message },
    }));
  }

  async close(): Promise<void> {
    // Python would also end with its thread, but a moment later. Each idle thread takes one of these tasks.
    if (this.hasPython && this.watches.size === 0)
      await Promise.allSettled(Array.from({ length: this.capacity }, () => this.perform('endPython', undefined, 1)));
    clearInterval(this.watchdog);
    await this.pool.destroy();
  }
}
