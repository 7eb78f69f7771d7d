import { availableParallelism } from 'node:os';
import { InputError, customField, integerField, numberField, refuse, withDefault, type Parsed } from '#core';
import { EpisodeLog } from '../store/episode-log.js';
import type { Folder } from '../store/folder.js';
import { textField } from '../tables/options.js';
import type { Cell } from '../results/cell.js';
import type { Executor, JobOutcome } from '../plan/job.js';
import { playJob } from '../play/play.js';
import { Threads } from '../runners/threads.js';

/** How far an experiment has come. */
export interface Progress {
  /** Episodes finished, the reused ones included. */
  readonly done: number;
  /** Episodes in all. */
  readonly total: number;
  /** Episodes found in the folder. */
  readonly reused: number;
}

/** How to run an experiment. */
export interface RunOptions {
  /** The number of seeds, at most 1,000,000. Default 64. */
  readonly runs?: number;
  /** The first seed. Run i has `seed + i`. Default 0. */
  readonly seed?: number;
  /** The number of threads, at most 256. Default: one for each core. Factories run on the calling thread. */
  readonly workers?: number;
  /** A folder for the report and the episodes, from which a later call goes on. Default: nothing is written. */
  readonly out?: string;
  /** The seconds that one step may take on a thread before it counts as hung. Default 60. */
  readonly timeout?: number;
  /** A `redis://` URL: episodes go to `driftgym worker` processes, and not to threads. */
  readonly queue?: string;
  /** Called at the start and after each episode. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with things worth knowing, such as what was read from a table. */
  readonly onMessage?: (message: string) => void;
}

const isFunction = (value: unknown): boolean => typeof value === 'function';
export const RUN_FIELDS = {
  runs: withDefault(integerField('seeds', 1, 1_000_000), 64),
  seed: withDefault(integerField('the first seed', -1e15, 1e15), 0),
  workers: integerField('threads', 1, 256),
  out: textField('the folder'),
  timeout: withDefault(numberField('seconds for a step', { min: 0.01 }), 60),
  queue: textField('the queue'),
  onProgress: customField<NonNullable<RunOptions['onProgress']>>('progress', 'a function', isFunction),
  onMessage: customField<NonNullable<RunOptions['onMessage']>>('messages', 'a function', isFunction),
};

const MOST_EPISODES = 2_000_000;

export function requireAffordable(settings: number, runs: number): void {
  if (settings * runs > MOST_EPISODES)
    refuse('driftgym', 'environments × agents × runs', `at most ${MOST_EPISODES}`, settings * runs);
}

/** The threads, queue and files of one call. */
export class Session {
  private pool: Threads | undefined;
  private queue: Executor | undefined;

  constructor(readonly options: Parsed<typeof RUN_FIELDS>) {}

  readonly threads = (): Threads => {
    const { workers = availableParallelism(), timeout, queue } = this.options;
    return (this.pool ??= new Threads(queue ? 1 : workers, timeout));
  };

  private async executor(cells: readonly Cell[]): Promise<Executor> {
    const { queue, timeout, onMessage } = this.options;
    if (queue === undefined) return this.threads();
    if (cells.some(({ key }) => key === undefined))
      throw new InputError('queue: a function cannot be sent to a worker; put it in a module and give its path');
    const { openQueue } = await import('../runners/queue/coordinator.js');
    return (this.queue = await openQueue(queue, timeout, onMessage));
  }

  /** Plays every episode that the cells lack and the folder does not hold. */
  async fill(cells: readonly Cell[], folder: Folder | undefined): Promise<void> {
    const log = folder && new EpisodeLog(folder);
    const reused = (await log?.restore(cells)) ?? 0;
    const progress = { done: reused, total: cells.reduce((sum, { runs }) => sum + runs, 0), reused };
    this.options.onProgress?.({ ...progress });
    if (progress.done === progress.total) return;
    const finish = (cell: Cell, seed: number, outcome: JobOutcome): void => {
      if ('failure' in outcome) return cell.fail(seed, outcome.failure);
      if (cell.key) log?.append(cell.key, seed, outcome.record);
      cell.add(seed, outcome.record);
      this.options.onProgress?.({ ...progress, done: ++progress.done });
    };
    const stored = cells.filter(({ key }) => key !== undefined);
    try {
      if (stored.length > 0 || this.options.queue) {
        const executor = await this.executor(cells);
        const unplayed = missing(stored);
        const lane = async (): Promise<void> => {
          for (const [cell, seed] of unplayed)
            await executor.run(`${cell.key}_${seed}`, cell.job(seed), (outcome) => finish(cell, seed, outcome));
        };
        await Promise.all(Array.from({ length: executor.capacity }, lane));
      }
      for (const [cell, seed] of missing(cells.filter(({ key }) => key === undefined)))
        finish(cell, seed, await playJob(cell.job(seed)));
    } finally {
      log?.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.pool?.close(), this.queue?.close()]);
    this.pool = this.queue = undefined;
  }
}

/** Seed by seed across the cells, so that a failure shows early and the progress bar moves evenly. */
function* missing(cells: readonly Cell[]): Generator<[Cell, number]> {
  for (let run = 0; run < (cells[0]?.runs ?? 0); run++) {
    for (const cell of cells) if (!cell.failure && cell.lacks(cell.firstSeed + run)) yield [cell, cell.firstSeed + run];
  }
}
