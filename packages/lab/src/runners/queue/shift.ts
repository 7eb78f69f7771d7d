import { RUN_FIELDS } from '../../plan/run-options.js';
import { Threads } from '../threads.js';
import type { Message, Reply } from './protocol.js';
import type { WorkerFiles } from './worker-files.js';

const MOST_FAILURES = 1000;

/** A worker's threads, which the jobs of all its queues take in turn. */
export class Shift {
  private readonly threads: Threads;
  private readonly waiting: (() => void)[] = [];
  /** The lowest seed that has failed, for each recent attempt and group. */
  private readonly failedSeeds: Map<string, number> = new Map();

  constructor(
    private free: number,
    private readonly files: WorkerFiles,
  ) {
    this.threads = new Threads(free, RUN_FIELDS.timeout.fallback);
  }

  async play(message: Message): Promise<Reply> {
    // The watchdog must not count the wait for a thread.
    if (this.free-- <= 0) await new Promise<void>((turn) => this.waiting.push(turn));
    try {
      return await this.playNow(message);
    } finally {
      this.free++;
      this.waiting.shift()?.();
    }
  }

  private async playNow({ env, agent, seed, trace, picture, timeout, attempt, group }: Message): Promise<Reply> {
    const { files, failedSeeds } = this;
    const key = `${attempt} ${group}`;
    if (seed > (failedSeeds.get(key) ?? Infinity)) return { skipped: true };
    const job = { env: files.sourceOf(env), agent: files.sourceOf(agent), seed, trace, picture };
    const outcome = await this.threads.playWithin(job, timeout);
    if ('failure' in outcome && group !== undefined) {
      failedSeeds.set(key, Math.min(seed, failedSeeds.get(key) ?? seed));
      if (failedSeeds.size > MOST_FAILURES) failedSeeds.delete([...failedSeeds.keys()][0]);
    }
    return outcome;
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
