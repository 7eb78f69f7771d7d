import { availableParallelism } from 'node:os';
import { InputError, type Parsed } from '#core';
import type { JobOutcome } from '../plan/job.js';
import { RUN_FIELDS } from '../plan/run-options.js';
import { playJob } from '../play/play.js';
import type { Cell } from '../results/cell.js';
import type { Executor } from '../runners/runner.js';
import { Threads } from '../runners/threads.js';
import { EpisodeLog } from '../store/episode-log.js';
import type { Folder } from '../store/folder.js';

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
