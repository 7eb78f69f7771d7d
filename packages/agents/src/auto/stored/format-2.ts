// `auto` in agent snapshot 2 and tuner snapshot 1.
import { medianOf, type Point } from '#core';
import { NEVER_WORKED, PRIOR_ODDS, type FeasibilityState, type Suspect } from '../choice/feasibility.js';
import { newClock } from '../learner/history/step-clock.js';
import { fromOld, likeliest, withEvents, type Dated, type Legacy, type OldPool, type OldSegment } from './legacy.js';

/** `time` is the step of its last reward. An extreme one was never shown to the model. */
interface Pool2 extends OldPool {
  readonly time: number;
  readonly extreme: boolean;
}

/** An account names its segments and surprises by their indices. */
interface Tracker2 {
  readonly segments: readonly OldSegment[];
  readonly surprises: readonly { time: number; aside: boolean }[];
  readonly accounts: readonly { segments: number[]; surprises: number[]; weight: number }[];
}

/** A tuner's search of a table: for each combination, the mean logarithm of its rewards' size. */
interface Search2 {
  readonly sign: number | null;
  readonly past: readonly Search2['finds'][];
  readonly finds: readonly { point: Point; mean: number; count: number }[];
  /** How far the latest repeats lay from their means. */
  readonly gaps: number[];
}

export interface Format2 {
  readonly learner: {
    /** For each pool, `whole` has its point, time, span and count, and `real` its mean and, of several rewards, the rest. */
    readonly history: { points: Point[]; whole: number[]; real: Float64Array };
    readonly open: { pool: Pool2 } | null;
    readonly time: number;
    /** The drifting model acted if they are above 0. */
    readonly odds: number;
    readonly steady: Tracker2 | null;
    readonly drifting: Tracker2 | null;
  };
  readonly silences?: { actions: number; longest: number | null; bans: Pick<Suspect, 'point' | 'strikes' | 'until'>[] };
  readonly failures?: Omit<FeasibilityState, 'suspects'> & {
    suspects: (Omit<Suspect, 'odds'> & { evidence: number })[];
  };
  readonly search?: Search2;
}

function poolsIn({ history: { points, whole, real }, open }: Format2['learner']): Pool2[] {
  let read = 0;
  const closed = Array.from({ length: whole.length / 4 }, (_, i) => {
    const [index, time, , signed] = whole.slice(4 * i, 4 * i + 4);
    const count = Math.abs(signed);
    const [mean, squares = 0, least = mean, most = mean] = real.subarray(read, (read += count > 1 ? 4 : 1));
    return { point: points[index], time, count, mean, squares, least, most, extreme: signed < 0 };
  });
  return open ? [...closed, open.pool] : closed;
}

function fromModels(learner: Format2['learner'], pools: readonly Pool2[]): Legacy {
  const acting = (learner.odds > 0 && learner.drifting) || learner.steady;
  const account = likeliest(acting?.accounts ?? []);
  const dated = pools.flatMap((pool) =>
    pool.extreme ? [] : { step: pool.time, pool: fromOld(pool, pool.time, null) },
  );
  const segments = account?.segments.flatMap((index) => acting?.segments[index] ?? []) ?? [];
  const surprises = account?.surprises.flatMap((index) => acting?.surprises[index] ?? []) ?? [];
  const outliers = surprises.flatMap(({ time, aside }) => (aside ? time : []));
  return { history: withEvents(dated, segments, outliers), clock: newClock(learner.time) };
}

/** The search gave the tuner's answers once this many repeats had a median gap of at most this, in logarithms. */
const SEARCH = { gaps: 4, mostGap: 0.1 };
/** Its noise beside that gap, and the least noise. */
const SEARCHED = { noise: 1.5, leastNoise: 1e-3 };

const isInCharge = ({ sign, finds, gaps }: Search2): boolean =>
  Boolean(sign) && finds.length > 0 && gaps.length >= SEARCH.gaps && medianOf(gaps) <= SEARCH.mostGap;

/** Each world that the search knew becomes a segment. */
function fromSearch({ sign, past, finds, gaps }: Search2): Legacy {
  const noise = Math.max(SEARCHED.noise * medianOf(gaps), SEARCHED.leastNoise);
  const [dated, segments]: [Dated[], OldSegment[]] = [[], []];
  let step = 0;
  for (const world of [...past, finds]) {
    segments.push({ start: step, kind: 'revision', regime: 0 });
    for (const { point, count, mean: logarithm } of world) {
      const mean = (sign as number) * Math.exp(logarithm);
      const [least, most] = count > 1 ? [mean - noise * Math.abs(mean), mean + noise * Math.abs(mean)] : [mean, mean];
      dated.push({
        step,
        pool: fromOld({ point, count, mean, least, most, squares: (count - 1) * (noise * mean) ** 2 }, step, null),
      });
      step += count;
    }
  }
  return { history: withEvents(dated, segments, []), clock: newClock(step) };
}

/** Failures, silences and penalties were three lists. */
function feasibilityOf({ failures, silences }: Format2, pools: readonly Pool2[]): FeasibilityState {
  const { outcomes, trials } = failures ?? { outcomes: 0, trials: 0 };
  const floor = Math.min(...pools.flatMap(({ extreme, mean }) => (extreme ? [] : mean)));
  const banned = [
    ...(silences?.bans ?? []).map((ban) => ({ ...ban, until: ban.until - (silences?.actions ?? 0) })),
    ...pools
      .filter(({ extreme, mean }) => extreme && mean < floor)
      .map(({ point }) => ({ point, strikes: 2, until: 128 })),
  ];
  const suspects = [
    ...(failures?.suspects ?? []).map(({ evidence, ...suspect }) => ({ ...suspect, odds: PRIOR_ODDS + evidence })),
    ...banned.map(({ point, strikes, until }) => ({
      point,
      strikes,
      until: outcomes + until,
      odds: NEVER_WORKED,
      failures: 0,
      trials: 0,
    })),
  ];
  return { outcomes, trials, failures: failures?.failures ?? 0, suspects };
}

export function fromFormat2(state: Format2): Legacy {
  const { learner, search, silences } = state;
  const pools = poolsIn(learner);
  return {
    ...(search && isInCharge(search) ? fromSearch(search) : fromModels(learner, pools)),
    feasibility: feasibilityOf(state, pools),
    patience: { longest: silences?.longest ?? null },
  };
}
