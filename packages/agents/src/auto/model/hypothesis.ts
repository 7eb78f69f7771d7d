import { KalmanFilter, type Work } from '#core';
import type { Pool } from '../data/pool.js';
import type { RewardModel } from './reward-model.js';
import { MOST_REGIMES, SHIFT_CORRELATION, isSameFunction, segmentAt, type Segment } from './segments.js';
import type { Surprise } from './surprises.js';

/** An account of when the function changed, and of which rewards were outliers. */
export interface Account {
  segments: readonly Segment[];
  surprises: readonly Surprise[];
  weight: number;
}

/** The belief about a function that is not in force, as it stood when the function left. */
export interface Shelved {
  readonly filter: KalmanFilter;
  readonly segment: Segment;
}

/** What follows from an account and the history: beliefs about the present function and about past ones. */
export interface Belief {
  readonly filter: KalmanFilter;
  /** The most recent first. Hypotheses share these, so they are never changed. */
  readonly shelf: readonly Shelved[];
}

export interface Hypothesis extends Account, Belief {}

export const presentSegment = ({ segments }: Pick<Account, 'segments'>): Segment => segments[segments.length - 1];

export function isAside({ surprises }: Pick<Account, 'surprises'>, { time, count }: Pool): boolean {
  return count === 1 && surprises.some((surprise) => surprise.aside && surprise.time === time);
}

/** The belief just after a change. The one before it is left as it is. */
export function afterChange({ filter, shelf }: Belief, from: Segment, to: Segment): Belief {
  const known =
    from.regime === to.regime ? { filter, segment: from } : shelf.find(({ segment }) => segment.regime === to.regime);
  const next = known?.filter.copy() ?? new KalmanFilter();
  const keep = SHIFT_CORRELATION ** (to.shifts - (known?.segment.shifts ?? to.shifts));
  if (keep < 1) next.fade(() => keep);
  if (from.regime === to.regime) return { filter: next, shelf };
  const others = shelf.filter((shelved) => shelved !== known).slice(0, MOST_REGIMES - 2);
  return { filter: next, shelf: [{ filter: filter.copy(), segment: from }, ...others] };
}

/** Accounts that agree so far, and so share a belief. */
interface Strand extends Belief {
  readonly accounts: readonly Account[];
  readonly segment: Segment;
}

/** Divides a strand into those whose accounts agree on a pool, and takes each into the pool's segment. */
function divided(strand: Strand, pool: Pool): Strand[] {
  const { accounts, segment, filter, shelf } = strand;
  const next = segmentAt(accounts[0].segments, pool.time);
  const aside = isAside(accounts[0], pool);
  const agrees = (account: Account): boolean =>
    isSameFunction(segmentAt(account.segments, pool.time), next) && isAside(account, pool) === aside;
  if (accounts.every(agrees))
    return [
      isSameFunction(segment, next) ? strand : { ...afterChange(strand, segment, next), accounts, segment: next },
    ];
  return [
    ...divided({ accounts: accounts.filter(agrees), segment, filter: filter.copy(), shelf }, pool),
    ...divided({ ...strand, accounts: accounts.filter((account) => !agrees(account)) }, pool),
  ];
}

/**
 * Works out each account's belief from the pools. It does the same arithmetic as taking the pools one by one as they
 * came, so a snapshot need hold no filter.
 */
export function* replayed(
  model: RewardModel,
  accounts: readonly Account[],
  pools: readonly Pool[],
  settled: number,
): Work<Hypothesis[]> {
  const segment = segmentAt(accounts[0].segments, -1);
  let strands: Strand[] = [{ accounts, segment, filter: new KalmanFilter(), shelf: [] }];
  for (let i = 0; i < pools.length; i++) {
    const pool = pools[i];
    const place = model.placeOf(pool.point);
    if (pool.time >= settled) model.admit(place);
    for (const { filter } of strands) model.advance(filter, pool.time - (pools[i - 1] ?? pool).time);
    strands = strands.length === 1 ? divided(strands[0], pool) : strands.flatMap((strand) => divided(strand, pool));
    for (const strand of strands) if (!isAside(strand.accounts[0], pool)) model.absorb(strand.filter, pool, place);
    if (i % 8 === 7) yield 8 * strands.length * (2 + 0.003 * model.size ** 2);
  }
  return accounts.map((account) => {
    const strand = strands.find((one) => one.accounts.includes(account)) as Strand;
    const { segments, surprises, weight } = account;
    return { segments, surprises, weight, ...afterChange(strand, strand.segment, presentSegment(account)) };
  });
}
