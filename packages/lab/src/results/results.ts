import type { Told } from '#core';
import type { Interval, PairedDifference } from './statistics/estimates.js';
import type { Scaling, Tuning } from './sweeps.js';

/** The regret of an episode, over the runs. */
export interface RegretSummary extends Interval {
  /** The mean of the middle half of the runs. */
  readonly interquartileMean: number;
  /** Run i has seed `experiment.seed + i`. */
  readonly byRun: number[];
}

/** How an agent's alarms matched the changes, over the runs. */
export interface DetectionResult {
  /**
   * The mean number of steps from a change to its first alarm. A missed change counts with all the steps that it
   * lasted. Null if there was no change or no alarm.
   */
  readonly meanDelay: number | null;
  /** False alarms in a run. */
  readonly falseAlarms: number;
  /** Missed changes in a run. An agent that is told of them misses none. */
  readonly missed: number;
  /** The share of runs with any alarm. */
  readonly runsWithAlarm: number;
  /** The first three with their 95% intervals over the runs. Absent in older results. */
  readonly intervals?: {
    /** Here an agent with no alarm has a delay too. Null if there was no change, or the agent was told of them. */
    readonly delay: Interval | null;
    /** In a run. */
    readonly falseAlarms: Interval;
    /** In a run. */
    readonly missed: Interval;
  };
}

/** One agent in one environment. */
export interface Result {
  /** The environment's id or file, with any options but `horizon` and `segments`. */
  readonly env: string;
  /** The environment with all its options: different for each one in an experiment. */
  readonly envLabel: string;
  /** The agent's id or name, with any options: different for each one in an experiment. */
  readonly agent: string;
  /** The steps in an episode. */
  readonly horizon: number;
  /** The segments in the first run. */
  readonly segments: number;
  /** The number of seeds. */
  readonly runs: number;
  /** The most that the agent was told. The prior counts only if the agent read it. */
  readonly told: Told;
  /** Lower is better. */
  readonly regret: RegretSummary;
  /** Its alarms. */
  readonly detection: DetectionResult;
  /** The agent's own metrics, if it has any: each one's mean in an episode, over the runs that report it. */
  readonly metrics?: Readonly<Record<string, Interval>>;
}

/** Two agents in one environment, seed by seed. */
export interface Comparison extends PairedDifference {
  /** The environment's label. */
  readonly env: string;
  /** The first agent. */
  readonly agent: string;
  /** The second agent. */
  readonly versus: string;
}

/** An agent's standing across environments. */
export interface Rank {
  /** The agent. */
  readonly agent: string;
  /** Its regret ÷ the mean regret of `random`, averaged over the environments. */
  readonly normalizedRegret: Interval;
  /** True if the paired difference from the next agent in the ranking is within noise. */
  readonly tiedWithNext: boolean;
}

/** An agent that threw or hung. Its other seeds in that environment are not run. */
export interface Failure {
  /** The environment's label. */
  readonly env: string;
  /** The agent. */
  readonly agent: string;
  /** The seed. */
  readonly seed: number;
  /** The step, from 1, or 0 before the first. */
  readonly step: number;
  /** What went wrong. */
  readonly message: string;
  /** The lines of the stack or traceback that lie in the user's own code. */
  readonly stack?: string;
  /** The `driftgym run` command that plays this episode again. A function has none. */
  readonly command?: string;
}

/** The wall-clock cost of a result: the one thing that differs between repeats. */
export interface Timing {
  /** The environment's label. */
  readonly env: string;
  /** The agent. */
  readonly agent: string;
  /** The agent, the environment and the loop together. */
  readonly microsecondsPerStep: number;
}

/** How to create an agent or an environment again. */
export interface Origin {
  /** Its label in the results. */
  readonly label: string;
  /** A function cannot be repeated from the results alone. */
  readonly kind: 'builtin' | 'module' | 'table' | 'function';
  /** A built-in's id. */
  readonly id?: string;
  /** A module's or a table's path, as it was given. */
  readonly path?: string;
  /** A hash of the content of its files. */
  readonly hash?: string;
  /** The options given. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The lists from which tuning chose its other options. */
  readonly tunedOver?: Readonly<Record<string, readonly unknown[]>>;
  /** The steps by which `compare` held its rewards back. */
  readonly delay?: number;
}

/** What was read from a replayed table. */
export interface TableSummary {
  /** The environment's label. */
  readonly env: string;
  /** The steps. */
  readonly rows: number;
  /** The arms. */
  readonly arms: number;
  /** The empty cells that were filled. */
  readonly gapsFilled: number;
  /** The one arm with the least regret in hindsight. */
  readonly bestFixedArm: { /** Its name. */ readonly name: string; /** Its regret. */ readonly regret: number };
}

/** All that is needed to repeat an experiment. */
export interface ExperimentRecord {
  /** The version of driftgym, and a hash of its code. */
  readonly driftgym: string;
  /** The first seed. */
  readonly seed: number;
  /** The number of seeds. */
  readonly runs: number;
  /** The environments. */
  readonly envs: Origin[];
  /** The agents. */
  readonly agents: Origin[];
}

/** What an experiment found: the content of `results.json` and of `--json`. */
export interface Results {
  /** The version of this format. */
  readonly formatVersion: 1;
  /** One for each agent that finished in each environment. */
  readonly results: Result[];
  /** Each pair of agents in each environment. */
  readonly comparisons: Comparison[];
  /** The best first. Empty unless there are several environments. */
  readonly ranking: Rank[];
  /** Empty if all went well. */
  readonly failures: Failure[];
  /** One for each replayed table. */
  readonly tables: TableSummary[];
  /** One for each result. */
  readonly timing: Timing[];
  /** What was run. */
  readonly experiment: ExperimentRecord;
  /** With `tune`: one for each sweep in each environment. */
  readonly tuning?: Tuning[];
  /** Where an environment's option has a list of numbers: one for each agent that has regret. */
  readonly scaling?: Scaling[];
  /** What to know before trusting a sweep's best or an exponent, if there is anything. */
  readonly warnings?: string[];
}
