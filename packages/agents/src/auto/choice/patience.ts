import type { OpenActions, Pending } from '../../live/policy.js';

/** Tells a reward that is late from one that will never come. Delays are counted in the other rewards that came first. */
export interface Patience {
  /** The longest recent delay. Null before the first reward. */
  longest: number | null;
  /** The actions that were taken before this many had ended are given up. */
  givenUp: number;
  /** The actions since the last outcome. */
  unanswered: number;
}

/** The share of the longest delay that is forgotten at each reward. */
const FADING = 1e-3;

export const newPatience = (): Patience => ({ longest: null, givenUp: 0, unanswered: 0 });

export function noteDelay(patience: Patience, delay: number): void {
  patience.longest = Math.max((patience.longest ?? 0) * (1 - FADING), delay);
  patience.unanswered = 0;
}

/** The open actions that have just become overdue. */
export function overdue(patience: Patience, open: OpenActions): readonly Pending[] {
  const from = patience.givenUp;
  patience.givenUp = Math.max(from, Math.ceil(open.ended - 2 * (patience.longest ?? Infinity)));
  return open.takenBetween(from, patience.givenUp);
}

/**
 * Whether to try a point that is known to work, to tell a silent point from a burst of actions. It is due each time
 * the silence has doubled, so a burst pays for very few.
 */
export function isSilent({ longest, unanswered }: Patience): boolean {
  return longest !== null && unanswered > 2 * longest + 1 && (unanswered & (unanswered - 1)) === 0;
}
