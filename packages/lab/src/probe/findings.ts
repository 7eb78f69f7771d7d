import type { Ratio } from '../results/statistics/ratio.js';

/** How an agent does on the settings that have one value of a trait. */
export interface TraitScore extends Ratio {
  /** An option of `wild-v0`. */
  readonly trait: string;
  /** Its value, or a range of them. */
  readonly value: string;
  /** The rival that does best on these settings. The ratio is a geometric mean over them. */
  readonly rival: string;
  /** Their number. */
  readonly settings: number;
}

/** A world in which an agent fails. */
export interface ProbeFailure {
  /** The world, as `--env` takes it. */
  readonly env: string;
  /** The agent that does better there. Null for a crash or a hang, as are the next three. */
  readonly rival: string | null;
  /** The agent's mean regret ÷ the rival's, on seeds that the search did not use. */
  readonly ratio: number | null;
  /** The lower end of its 95% interval. */
  readonly low: number | null;
  /** Its upper end. */
  readonly high: number | null;
  /** What happens, in one sentence. */
  readonly sentence: string;
  /** The command that shows it again. A function has none. */
  readonly command?: string;
}

/** What `probe` found: the content of `probe.json` and of `--json`. */
export interface Probe {
  /** The version of this format. */
  readonly formatVersion: 1;
  /** The agent's label. */
  readonly agent: string;
  /** The rivals' labels. */
  readonly rivals: string[];
  /** The number of settings that were tried. */
  readonly settings: number;
  /** The episodes that were played. */
  readonly episodes: number;
  /** From one episode on each setting, before any was picked. */
  readonly profile: TraitScore[];
  /** Up to five different ones: any crashes, and then the largest ratio first. */
  readonly failures: ProbeFailure[];
}
