import type { Job, JobOutcome } from '../plan/job.js';

/** Something that plays jobs: threads, or a queue. */
export interface Executor {
  /** How many jobs it wants at a time. */
  readonly capacity: number;
  /** @param finish - Stores the outcome. Until it returns, the executor must not drop its own copy. */
  run(id: string, job: Job, finish: (outcome: JobOutcome) => void): Promise<void>;
  close(): Promise<void>;
}
