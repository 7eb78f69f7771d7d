import { sumOf, type Space, type Work } from '#core';
import { countOf, type Round } from '../history/round.js';
import { thinned } from '../history/thinning.js';
import { isAside, presentSegment, type Account } from '../model/hypothesis.js';
import type { RewardModel } from '../model/reward-model.js';
import { recentRegimes, segmentAt } from '../model/segments.js';
import { expired } from '../model/surprises.js';
import { merged } from './merging.js';

/** The pools that a history is cut down to. Drift needs more, to learn its rate. */
const BUDGET = { steady: 160, drifting: 400 };
/** Rounds merge while their span is at most this share of their age, which doubles until the history fits. */
const FINEST = 1 / 32;
/** Past functions are needed only if they return, so their rounds may span this many times as much. */
const PAST = 4;
/** The newest rounds stay as they are. */
const RECENT = 12;
/** What does not fit even so is forgotten beyond this many pools, the oldest first. */
const MOST_POOLS = 512;
/** Only this many extreme rewards are kept, in case they prove to be ordinary. */
const MOST_EXTREMES = 16;
/** A function is forgotten once its correlation with the present one is below e to minus this. */
const LAST_EPOCH = 2;

const sizeOf = (rounds: readonly Round[]): number => sumOf(rounds, ({ pools }) => pools.length);

/** Leaves out old outliers, and functions that are too far back to matter. */
function remembered(history: readonly Round[], accounts: readonly Account[]): Round[] {
  const extremes = new Set(history.filter(({ extreme }) => extreme).slice(-MOST_EXTREMES));
  if (accounts.length === 0) return history.filter((round) => !round.extreme || extremes.has(round));
  const { segments, surprises } = accounts[0];
  const regimes = recentRegimes(segments);
  const outliers = new Set(expired(surprises).map(({ step }) => step));
  const epochs = new Map(segments.map(({ regime, epoch }) => [regime, epoch]));
  return history.filter((round, i) => {
    if (round.extreme) return extremes.has(round);
    const { regime, epoch } = segmentAt(segments, round.step);
    const matters = regimes.includes(regime) && (epochs.get(regime) as number) - epoch < LAST_EPOCH;
    return !outliers.has(round.step) && (matters || i >= history.length - RECENT);
  });
}

/** Bounds a history. Rounds merge the more the older they are, so that every timescale keeps a few. */
export function* tidied(
  space: Space,
  history: readonly Round[],
  model: RewardModel | undefined,
  accounts: readonly Account[],
): Work<Round[]> {
  let rounds = remembered(history, accounts);
  const budget = model?.parameters.motion.drift ? BUDGET.drifting : BUDGET.steady;
  if (sizeOf(rounds) <= budget) return rounds;
  const { clock: now } = history[history.length - 1];
  const recent = rounds[Math.max(rounds.length - RECENT, 0)].step;
  // Equal for rounds of one function, whichever hypothesis holds.
  const labels = new Map(
    rounds.map((round) => {
      const segments = accounts.map((account) => segmentAt(account.segments, round.step));
      const isApart = round.extreme || round.step >= recent || accounts.some((account) => isAside(account, round));
      const label = segments.map(({ regime, epoch, counts }) => `${regime} ${epoch} ${counts.jump}`).join();
      return [round.step, { label: isApart ? `${round.step}` : label, start: segments[0]?.start }];
    }),
  );
  yield 4 * rounds.length;
  const present = accounts.length > 0 ? presentSegment(accounts[0]).since : 0;
  for (let share = FINEST; share < 64 && sizeOf(rounds) > budget; share *= 2) {
    const next: (Round | undefined)[] = [];
    const latest = new Map<string, number>();
    for (const round of rounds) {
      const { label, start } = labels.get(round.step) as { label: string; start: number };
      const at = latest.get(label) ?? -1;
      const earlier = next[at];
      const adjacent = labels.get(earlier?.step ?? -1)?.start === start;
      const most = share * (now - round.clock) * (round.step < present ? PAST : 1);
      const merges = earlier && (adjacent ? earlier.span + round.span + 2 : countOf(earlier) + countOf(round)) <= most;
      if (merges) next[at] = undefined;
      const both = merges ? merged(model, earlier, round, adjacent, false) : round;
      latest.set(label, next.push(both) - 1);
      if (merges) yield 5 + both.pools.length;
    }
    let clock = -Infinity;
    // An outlier within a merged round's span stays before it.
    rounds = next.flatMap((round) =>
      round ? (round.clock < clock ? { ...round, clock } : ((clock = round.clock), round)) : [],
    );
    yield next.length;
  }
  rounds = rounds.map((round) => ({ ...round, pools: thinned(round.pools, space, model?.correlation) }));
  while (sizeOf(rounds) > MOST_POOLS) rounds.shift();
  return rounds;
}
