import type { Interval } from './statistics/estimates.js';
import type { PowerLaw } from './statistics/power-law.js';

/** One setting that tuning tried. */
export interface Candidate {
  /** Its values of the swept options. */
  readonly options: Readonly<Record<string, unknown>>;
  /** On the seeds for tuning. Null if it failed. */
  readonly regret: Interval | null;
}

/** How one sweep's best was chosen in one environment. */
export interface Tuning {
  /** The environment's label. */
  readonly env: string;
  /** The sweep's label, which its row in the results has too. */
  readonly agent: string;
  /** The values with the least mean regret. */
  readonly chosen: Readonly<Record<string, unknown>>;
  /** The seeds that chose them. None is a reported seed. */
  readonly seeds: number[];
  /** Every setting tried. */
  readonly candidates: Candidate[];
  /** The options whose chosen value is the least or the greatest of its list. */
  readonly atEdge: string[];
}

/** How one agent's regret grows with one option of an environment. */
export interface Scaling extends PowerLaw {
  /** The swept environment, with its lists. */
  readonly env: string;
  /** The agent. */
  readonly agent: string;
  /** The option that varies. */
  readonly option: string;
  /** The values that the fit is over: those above 0. */
  readonly values: number[];
}
