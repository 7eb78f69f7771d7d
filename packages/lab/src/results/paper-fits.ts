import { SWEEPS, settingsOf, type PublishedLaw, type Sweep } from '../plan/paper-study.js';
import type { Result, Results } from './results.js';
import type { PowerLaw } from './statistics/power-law.js';
import type { Scaling } from './sweeps.js';

/** A fitted power law beside the paper's. */
export interface PaperFit extends PowerLaw {
  /** What the experiment varies. */
  readonly varies: 'horizon' | 'segments';
  /** The paper's law. */
  readonly paper: PublishedLaw;
}

/** The results of the paper's study. */
export interface PaperResults extends Results {
  /** One for each of the first two experiments. Empty if any run failed. */
  readonly fits: PaperFit[];
}

export function resultsOfSweep({ results }: Results, sweep: Sweep): Result[] {
  return settingsOf(sweep).flatMap((label) => results.filter(({ envLabel }) => envLabel === label));
}

export function fitsOf({ failures }: Results, scaling: readonly Scaling[]): PaperFit[] {
  return (failures.length > 0 ? [] : SWEEPS).map(({ varies, published }, i) => ({
    varies,
    factor: scaling[i].factor,
    exponent: scaling[i].exponent,
    paper: published,
  }));
}
