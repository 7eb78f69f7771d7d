import type { Job, JobOutcome } from '../plan/job.js';

/** One episode of an experiment. */
export interface Task {
  /** The same for all seeds of one agent in one environment, and the same when the command is run again. */
  readonly group: string;
  readonly job: Job;
}

export interface Played {
  readonly outcome: JobOutcome;
  /** Drops the runner's own copy. It is called once the outcome is safely stored. */
  release?(): Promise<void>;
}

/** Something that plays tasks: the calling thread, worker threads or a queue. */
export interface Runner {
  /** How many tasks it wants at a time. It may change. */
  readonly capacity: number;
  /** An agent's failure is an outcome, and is never remembered. It may give nothing for a task that is unwanted. */
  play(task: Task, unwanted: AbortSignal): Promise<Played | undefined>;
  close(): Promise<void>;
}

/** How often a runner that is full is asked again, in milliseconds. */
const RECHECK = 500;

/**
 * Keeps a runner full until all tasks are played and stored. After a failure the later seeds of that group are
 * dropped and the earlier ones finish, so every runner reports the same seed.
 */
export function playAll<Own extends Task>(
  runner: Runner,
  tasks: Iterable<Own>,
  store: (task: Own, outcome: JobOutcome) => void | Promise<void>,
): Promise<void> {
  const backlog = tasks[Symbol.iterator]();
  const playing = new Map<Own, AbortController>();
  const failedSeeds = new Map<string, number>();
  const isWanted = ({ group, job }: Task): boolean => job.seed < (failedSeeds.get(group) ?? Infinity);
  let unfinished = 0;
  let stopped = false;

  async function finish(task: Own, fill: () => void): Promise<void> {
    const unwanted = new AbortController();
    playing.set(task, unwanted);
    const played = await runner.play(task, unwanted.signal);
    playing.delete(task);
    if (!played || stopped) return;
    if ('failure' in played.outcome && isWanted(task)) {
      failedSeeds.set(task.group, task.job.seed);
      for (const [other, controller] of playing) if (!isWanted(other)) controller.abort();
    }
    const stored = store(task, played.outcome);
    // The runner need not wait for the disk.
    fill();
    await stored;
    await played.release?.();
  }

  return new Promise((resolve, reject) => {
    const timer = setInterval(fill, RECHECK).unref();
    function stop(settle: () => void): void {
      stopped = true;
      clearInterval(timer);
      settle();
    }
    function fill(): void {
      while (!stopped && playing.size < runner.capacity) {
        const { done, value: task } = backlog.next();
        if (done) return unfinished === 0 ? stop(resolve) : undefined;
        if (!isWanted(task)) continue;
        unfinished++;
        finish(task, fill).then(
          () => (unfinished--, fill()),
          (error: unknown) => stop(() => reject(error)),
        );
      }
    }
    fill();
  });
}
