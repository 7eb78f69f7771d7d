import type { KalmanFilter, Prediction, Work } from '#core';
import type { Pool, Round } from '../history/round.js';
import type { Linearised } from './likelihood.js';
import type { RewardModel } from './reward-model.js';
import { MOST_REGIMES, isSameState, segmentAt, type Segment } from './segments.js';
import type { Surprise } from './surprises.js';

/** An account of when the world changed, and of which rewards were outliers. */
export interface Account {
  segments: readonly Segment[];
  surprises: readonly Surprise[];
  weight: number;
}

/** The belief about a function that is not in force, as it stood when the function left. */
export interface Shelved {
  readonly filter: KalmanFilter;
  readonly segment: Segment;
  readonly clock: number;
}

/** What follows from an account and the history: beliefs about the present function and about past ones. */
export interface Knowledge {
  readonly filter: KalmanFilter;
  /** The most recent first. Hypotheses share these, so they are never changed. */
  readonly shelf: readonly Shelved[];
}

export interface Hypothesis extends Account, Knowledge {}

export const presentSegment = ({ segments }: Pick<Account, 'segments'>): Segment => segments[segments.length - 1];

export function isAside({ surprises }: Pick<Account, 'surprises'>, { step }: Round): boolean {
  for (const surprise of surprises) if (surprise.aside && surprise.step === step) return true;
  return false;
}

/** What is known just after a change, and before its first round. What was known before is left as it is. */
export function afterChange(
  model: RewardModel,
  { filter, shelf }: Knowledge,
  from: Segment,
  to: Segment,
  round: Round,
): Knowledge {
  const stays = from.regime === to.regime;
  const shelved = stays ? undefined : shelf.find(({ segment }) => segment.regime === to.regime);
  const next = (shelved?.filter ?? filter).copy();
  const known = shelved?.segment ?? from;
  if (shelved) model.advance(next, round.clock - shelved.clock);
  const keep = known.regime === to.regime ? Math.exp(known.epoch - to.epoch) : 0;
  if (keep < 1) model.shift(next, keep);
  if (known.counts.jump !== to.counts.jump) model.jump(next, round);
  if (stays) return { filter: next, shelf };
  const others = shelf.filter((one) => one !== shelved).slice(0, MOST_REGIMES - 2);
  return { filter: next, shelf: [{ filter: filter.copy(), segment: from, clock: round.clock }, ...others] };
}

/** What a replay costs beside its pools, in the units of {@link Work}. */
const SETTING_UP = 20;

/** Accounts that agree so far, and so share what they know. */
interface Strand extends Knowledge {
  readonly accounts: readonly Account[];
  readonly segment: Segment;
}

/** Divides a strand into those whose accounts agree on a round, and takes each into the round's segment. */
function divided(model: RewardModel, strand: Strand, round: Round): Strand[] {
  const { accounts, segment, filter, shelf } = strand;
  const next = segmentAt(accounts[0].segments, round.step);
  const aside = accounts.length > 1 && isAside(accounts[0], round);
  const agrees = (account: Account): boolean =>
    isSameState(segmentAt(account.segments, round.step), next) && isAside(account, round) === aside;
  if (accounts.length === 1 || accounts.every(agrees))
    return [
      isSameState(segment, next)
        ? strand
        : { ...afterChange(model, strand, segment, next, round), accounts, segment: next },
    ];
  return [
    ...divided(model, { accounts: accounts.filter(agrees), segment, filter: filter.copy(), shelf }, round),
    ...divided(model, { ...strand, accounts: accounts.filter((account) => !agrees(account)) }, round),
  ];
}

/**
 * Works out what each account knows from the rounds. It does the same arithmetic as taking the rounds one by one as
 * they came, so a snapshot need hold no filter.
 *
 * @param settled - The points of earlier rounds have been considered as pivots.
 * @param onReading - Hears of each pool that a filter takes.
 */
export function* replayed(
  model: RewardModel,
  accounts: readonly Account[],
  rounds: readonly Round[],
  settled: number,
  onReading?: (taken: { reading: Linearised; belief: Prediction }, pool: Pool) => void,
): Work<Hypothesis[]> {
  const segment = segmentAt(accounts[0].segments, rounds[0].step);
  let strands: Strand[] = [{ accounts, segment, filter: model.start(rounds[0]), shelf: [] }];
  let cost = 0;
  for (let i = 0; i < rounds.length; i++) {
    const round = rounds[i];
    if (round.step >= settled) for (const { point } of round.pools) model.admit(model.placeOf(point));
    if (i > 0) for (const { filter } of strands) model.advance(filter, round.clock - rounds[i - 1].clock);
    strands =
      strands.length === 1 ? divided(model, strands[0], round) : strands.flatMap((one) => divided(model, one, round));
    for (const pool of round.pools) {
      for (const strand of strands) {
        if (isAside(strand.accounts[0], round)) continue;
        const taken = model.absorb(strand.filter, pool, round);
        onReading?.(taken, pool);
      }
      cost += strands.length * (1 + 0.002 * model.size ** 2);
      if (cost < 60) continue;
      yield cost;
      cost = 0;
    }
  }
  yield cost + SETTING_UP;
  return accounts.map((account) => {
    const strand = strands.find((one) => one.accounts.includes(account)) as Strand;
    const { segments, surprises, weight } = account;
    const last = rounds[rounds.length - 1];
    return {
      segments,
      surprises,
      weight,
      ...afterChange(model, strand, strand.segment, presentSegment(account), last),
    };
  });
}
