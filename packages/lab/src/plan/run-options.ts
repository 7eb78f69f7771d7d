import { flagField, functionField, integerField, numberField, refuse, textField, withDefault } from '#core';
import { OUTPUT_FIELDS } from '#pages';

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
  /** Plays again the episodes that the folder holds for these agents and environments. */
  readonly fresh?: boolean;
  /** The seconds that one step may take on a thread before it counts as hung. Default 60. */
  readonly timeout?: number;
  /** A `redis://` URL: episodes go to `driftgym worker` processes, and not to threads. */
  readonly queue?: string;
  /** Called at the start and after each episode. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with things worth knowing, such as what was read from a table. */
  readonly onMessage?: (message: string) => void;
}

export const RUN_FIELDS = {
  runs: withDefault(integerField('seeds', 1, 1_000_000), 64),
  seed: withDefault(integerField('the first seed', -1e15, 1e15), 0),
  workers: integerField('threads', 1, 256),
  fresh: flagField('play stored episodes again'),
  timeout: withDefault(numberField('seconds for a step', { min: 0.01 }), 60),
  queue: textField('the queue'),
  onProgress: functionField<NonNullable<RunOptions['onProgress']>>('progress'),
  ...OUTPUT_FIELDS,
};

export const DELAY = integerField('the steps by which rewards come late', 0, 1_000_000);

const MOST_EPISODES = 2_000_000;

export function requireAffordable(episodes: number): void {
  if (episodes > MOST_EPISODES)
    refuse('driftgym', 'the episodes (environments × agents × runs)', `at most ${MOST_EPISODES}`, episodes);
}
