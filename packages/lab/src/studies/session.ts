import { availableParallelism } from 'node:os';
import { InputError, type Parsed } from '#core';
import type { JobOutcome } from '../plan/job.js';
import type { RUN_FIELDS } from '../plan/run-options.js';
import type { Fingerprint } from '../plan/source.js';
import type { Cell } from '../results/cell.js';
import { CallingThread } from '../runners/here.js';
import { fingerprintOf } from '../runners/open-module.js';
import { playAll, type Runner, type Task } from '../runners/runner.js';
import { Threads } from '../runners/threads.js';
import { EpisodeLog } from '../store/episode-log.js';
import { Folder } from '../store/folder.js';

interface CellTask extends Task {
  readonly cell: Cell;
}

/** The runners and the folder of one call. */
export class Session {
  folder: Folder | undefined;
  private pool: Threads | undefined;
  private queue: Runner | undefined;
  private readonly fingerprints: Map<string, Fingerprint> = new Map();

  constructor(readonly options: Parsed<typeof RUN_FIELDS>) {}

  get threads(): Threads {
    const { workers = availableParallelism(), timeout, queue } = this.options;
    return (this.pool ??= new Threads(queue ? 1 : workers, timeout));
  }

  async fingerprintOf(path: string): Promise<Fingerprint> {
    const found = this.fingerprints.get(path) ?? (await fingerprintOf(path, this.options.timeout));
    this.fingerprints.set(path, found);
    return found;
  }

  private async runner(): Promise<Runner> {
    const { queue, timeout, onMessage } = this.options;
    if (queue === undefined) return this.threads;
    const { QueueRunner } = await import('../runners/queue/coordinator.js');
    return (this.queue = await QueueRunner.open(queue, { timeout, onMessage, scope: this.folder?.scope }));
  }

  /** Opens the folder, if there is one, and plays every episode that the cells lack and it does not hold. */
  async fill(cells: readonly Cell[], fileNames: readonly string[]): Promise<void> {
    const { out, queue, onMessage, onProgress } = this.options;
    const [keyed, functions] = [cells.filter(({ key }) => key), cells.filter(({ key }) => !key)];
    if (queue !== undefined && functions.length > 0)
      throw new InputError('queue: a function cannot be sent to a worker; put it in a module and give its path');
    if (out !== undefined) this.folder = await Folder.open(out, fileNames, onMessage);
    const log = this.folder && new EpisodeLog(this.folder);
    const reused = (await log?.restore(cells)) ?? 0;
    const progress = { done: reused, total: cells.reduce((sum, { runs }) => sum + runs, 0), reused };
    onProgress?.({ ...progress });
    if (progress.done === progress.total) return;
    async function store({ cell, job: { seed } }: CellTask, outcome: JobOutcome): Promise<void> {
      if ('failure' in outcome) return cell.fail(seed, outcome.failure);
      cell.add(seed, outcome.record);
      if (cell.key && log) await log.append(cell.key, seed, outcome.record);
      onProgress?.({ ...progress, done: ++progress.done });
    }
    try {
      if (keyed.length > 0) await playAll(await this.runner(), missing(keyed), store);
      await playAll(new CallingThread(), missing(functions), store);
    } finally {
      await Promise.all([log?.close(), this.closeRunners()]);
    }
  }

  private async closeRunners(): Promise<void> {
    await Promise.all([this.pool?.close(), this.queue?.close()]);
    this.pool = this.queue = undefined;
  }

  async close(): Promise<void> {
    this.folder?.close();
    await this.closeRunners();
  }
}

/** Seed by seed across the cells, so that a failure shows early and the progress bar moves evenly. */
function* missing(cells: readonly Cell[]): Generator<CellTask> {
  for (let run = 0; run < (cells[0]?.runs ?? 0); run++) {
    for (const [index, cell] of cells.entries()) {
      const seed = cell.firstSeed + run;
      if (cell.lacks(seed)) yield { cell, group: `${cell.key}_${index}`, job: cell.job(seed) };
    }
  }
}
