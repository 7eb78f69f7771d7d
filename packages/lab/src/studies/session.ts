import { availableParallelism } from 'node:os';
import { InputError, type Parsed } from '#core';
import type { Fingerprint } from '#loader/subject';
import { Folder } from '#pages';
import { EpisodeLog } from '../folders/episode-log.js';
import type { JobOutcome } from '../plan/job.js';
import type { Progress, RUN_FIELDS } from '../plan/run-options.js';
import type { Cell } from '../results/cell.js';
import { CallingThread } from '../runners/here.js';
import { fingerprintOf } from '../runners/open-module.js';
import { playAll, type Runner, type Task } from '../runners/runner.js';
import { Threads } from '../runners/threads.js';

interface CellTask extends Task {
  readonly cell: Cell;
}

/** The runners and the folder of one call. */
export class Session {
  folder: Folder | undefined;
  private pool: Threads | undefined;
  private queue: Runner | undefined;
  private readonly fingerprints: Map<string, Fingerprint> = new Map();
  private readonly progress: Record<keyof Progress, number> = { done: 0, total: 0, reused: 0 };
  private expected: number = 0;
  /** The keys whose stored episodes are this call's own, if it is fresh. */
  private readonly renewed: Set<Cell['key']> = new Set();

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
    return (this.queue ??= await QueueRunner.open(queue, { timeout, onMessage, scope: this.folder?.scope }));
  }

  /** Opens the folder, if there is one, for the files of these names. */
  async open(fileNames: readonly string[]): Promise<void> {
    const { out, fresh, onMessage } = this.options;
    if (out !== undefined) this.folder = await Folder.open(out, fileNames, onMessage);
    if (fresh) this.folder?.renewScope();
  }

  /** Counts episodes that `finish` will bring, so that the progress of an earlier stage is a share of the whole. */
  expect(episodes: number): void {
    this.expected = episodes;
  }

  /** Plays every episode that the cells lack and the folder does not hold. */
  async fill(cells: readonly Cell[]): Promise<void> {
    const { queue, fresh, onProgress } = this.options;
    const { progress, renewed } = this;
    const [keyed, functions] = [cells.filter(({ key }) => key), cells.filter(({ key }) => !key)];
    if (queue !== undefined && functions.length > 0)
      throw new InputError('queue: a function cannot be sent to a worker; put it in a module and give its path');
    const log = this.folder && new EpisodeLog(this.folder);
    if (fresh) await log?.discard(new Set(keyed.map(({ key }) => key).filter((key) => !renewed.has(key))));
    for (const { key } of keyed) renewed.add(key);
    const reused = (await log?.restore(cells)) ?? 0;
    const count = cells.reduce((sum, { runs }) => sum + runs, 0);
    progress.total += count;
    progress.done += reused;
    progress.reused += reused;
    const report = (): void => onProgress?.({ ...progress, total: progress.total + this.expected });
    report();
    if (reused === count) return;
    async function store({ cell, job: { seed } }: CellTask, outcome: JobOutcome): Promise<void> {
      if ('failure' in outcome) return cell.fail(seed, outcome.failure);
      cell.add(seed, outcome.record);
      if (cell.key && log) await log.append(cell.key, seed, outcome.record);
      progress.done++;
      report();
    }
    try {
      if (keyed.length > 0) await playAll(await this.runner(), missing(keyed), store);
      await playAll(new CallingThread(), missing(functions), store);
    } finally {
      await log?.close();
    }
  }

  /** Fills the last cells, and frees the runners' memory for the report. */
  async finish(cells: readonly Cell[]): Promise<void> {
    this.expected = 0;
    await this.fill(cells).finally(() => this.closeRunners());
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
  const most = cells.reduce((top, { runs }) => Math.max(top, runs), 0);
  for (let run = 0; run < most; run++) {
    for (const [index, cell] of cells.entries()) {
      const seed = cell.firstSeed + run;
      if (cell.lacks(seed)) yield { cell, group: `${cell.key}_${index}`, job: cell.job(seed) };
    }
  }
}
