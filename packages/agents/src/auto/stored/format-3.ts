// `auto` in agent snapshot 3, and in tuner snapshots 2 and 3.
import type { Point } from '#core';
import type { FeasibilityState } from '../choice/feasibility.js';
import type { Patience } from '../choice/patience.js';
import { poolOf, type FieldValue, type Pool } from '../learner/history/pool.js';
import type { StepClock } from '../learner/history/step-clock.js';
import type { Term } from '../learner/model/design.js';
import { fromOld, likeliest, withEvents, type Dated, type Legacy, type OldPool, type OldSegment } from './legacy.js';

/** Rewards that shared one level. */
interface Round3 {
  readonly step: number;
  readonly clock: number;
  readonly time: number | null;
  readonly pools: readonly OldPool[];
}

/** What a tuner kept of retired values. */
export interface Retired3 {
  readonly round: Round3;
}

/** A factor with both of its terms, whose sizes are standard deviations. */
type Effect3 = Pick<Term, 'factor' | 'cells'> & Record<Term['role'], Pick<Term, 'chance' | 'size'>>;

export interface Format3 {
  readonly version: 3;
  readonly learner: {
    /**
     * For each round, `whole` has its step and its number of pools, which is negative if it is extreme, and then each
     * pool's point and count. `real` has its clock, span and time, that time's variance, and then each pool's mean, weight
     * and least reward, and of several rewards the greatest and the squares.
     */
    readonly history: { points: Point[]; whole: number[]; real: Float64Array };
    readonly open: { step: number; end: number; timed: number; time: number; pools: OldPool[] } | null;
    readonly clock: StepClock;
    readonly start: number;
    readonly tracker: {
      readonly segments: readonly OldSegment[];
      readonly surprises: readonly { step: number; aside: boolean }[];
      readonly accounts: readonly { segments: number[]; surprises: number[]; weight: number }[];
    } | null;
  };
  readonly feasibility: FeasibilityState;
  readonly patience: Patience;
  /** A sample of the rewards with their contexts, in rows of `numbers`, and the model that rested on it. */
  readonly contexts?: {
    readonly visits: { points: Point[]; categories: FieldValue[]; numbers: Float64Array };
    readonly tracker?: {
      design: { effects: readonly Effect3[] };
      beliefs: readonly { since: number; changes: number; weight: number }[];
    };
  };
}

function roundsIn({ history: { points, whole, real }, open }: Format3['learner']): Round3[] {
  const rounds: Round3[] = [];
  let [w, r] = [0, 0];
  const nextPool = (): OldPool => {
    const [point, count] = [points[whole[w++]], whole[w++]];
    const [mean, weight, least, most = least, squares = 0] = real.subarray(r, (r += count > 1 ? 5 : 3));
    return { point, count, weight, mean, squares, least, most };
  };
  while (w < whole.length) {
    const [step, length, [clock, , time]] = [whole[w++], whole[w++], real.subarray(r, (r += 3))];
    if (time !== Infinity) r++;
    const pools = Array.from({ length: Math.abs(length) }, nextPool);
    if (length > 0) rounds.push({ step, clock, time: time === Infinity ? null : time, pools });
  }
  return open ? [...rounds, { ...open, clock: open.end, time: open.timed > 0 ? open.time : null }] : rounds;
}

export const poolsOfRound = ({ clock, time, pools }: Round3): Pool[] => pools.map((pool) => fromOld(pool, clock, time));

/** Before a visit's point, time and values come its step, clock, weight and mean, and four numbers of the old model. */
const VISIT = 10;

function visitsIn(
  { points, categories, numbers }: NonNullable<Format3['contexts']>['visits'],
  isCategory: readonly boolean[],
  start: number,
): Dated[] {
  const width = VISIT + isCategory.length;
  const present = (value: number): number | null => (value === Infinity ? null : value);
  return Array.from({ length: numbers.length / width }, (_, i) => {
    const [step, clock, weight, mean, , , , , point, time, ...rest] = numbers.subarray(i * width, (i + 1) * width);
    const values = rest.map((value, field) => (isCategory[field] ? categories[value] : present(value)));
    return {
      step: start + step,
      pool: { ...poolOf(points[point], mean, clock, { values, time: present(time) }), count: weight, weight },
    };
  });
}

/** The old model of contexts made the choices from this chance of a term on. Otherwise so many visits are kept, to look for one in. */
const CONTEXTS = { chance: 0.19, visits: 2048 };

function termsOf(effect: Effect3): Term[] {
  const { factor } = effect;
  const cells = factor.some(({ kind }) => kind === 'values') ? effect.cells : [0];
  return (['level', 'choice'] as const)
    .filter((role) => factor.length > 0 && effect[role].chance > CONTEXTS.chance)
    .map((role) => ({ factor, role, cells, chance: effect[role].chance, size: effect[role].size ** 2, evidence: 0 }));
}

/** A visit may be the mean of several rewards. Their range was not kept, and where all are 0 or 1 it must not hide that. */
function withRanges(visits: readonly Dated[], rounds: readonly Round3[]): readonly Dated[] {
  const ends = new Set(rounds.flatMap(({ pools }) => pools.flatMap(({ least, most }) => [least, most])));
  const [least, most] = [Math.min(...ends), Math.max(...ends)];
  const isBetween = ({ mean }: Pool): boolean => ends.size === 2 && mean > least && mean < most;
  return visits.map(({ step, pool }) => ({ step, pool: isBetween(pool) ? { ...pool, least, most } : pool }));
}

export function fromFormat3(
  { learner, feasibility, patience, contexts }: Format3,
  isCategory: readonly boolean[],
): Legacy {
  const { tracker, clock } = learner;
  const terms = (contexts?.tracker?.design.effects ?? []).flatMap(termsOf);
  const isLed = terms.some(({ role }) => role === 'choice');
  const all = contexts && (isLed || isCategory.length > 0) ? visitsIn(contexts.visits, isCategory, learner.start) : [];
  const visits = withRanges(isLed ? all : all.slice(-CONTEXTS.visits), roundsIn(learner));
  const values = isCategory.map(() => undefined);
  const rounds = roundsIn(learner)
    .filter((round) => round.clock < (visits[0]?.pool.clock ?? Infinity) && !isLed)
    .flatMap((round) => poolsOfRound(round).map((pool) => ({ step: round.step, pool: { ...pool, values } })));
  const account = likeliest(tracker?.accounts ?? []);
  const plain = account?.segments.flatMap((index) => tracker?.segments[index] ?? []) ?? [];
  // Blind to the situation, the plain model took a cycle for shifts and returns. The model that led knew when its function began.
  const { since = 0, changes = 0 } = likeliest(contexts?.tracker?.beliefs ?? []) ?? {};
  const begun = plain.some(({ kind }) => kind === 'return') ? [] : plain.filter(({ kind }) => kind === 'replacement');
  const own = changes > 0 ? [{ start: learner.start + since, kind: 'replacement', regime: since } as const] : [];
  const segments: OldSegment[] = isLed ? [{ start: -1, kind: 'replacement', regime: -1 }, ...begun, ...own] : plain;
  const surprises = account?.surprises.flatMap((index) => tracker?.surprises[index] ?? []) ?? [];
  const outliers = isLed ? [] : surprises.flatMap(({ step, aside }) => (aside ? step : []));
  return { history: withEvents([...rounds, ...visits], segments, outliers), clock, terms, feasibility, patience };
}
