// Takes what was learned to another space with the same axes.
import { sumOf, type Point, type Space } from '#core';
import { mergedAll } from '../fit/merging.js';
import { structureOf } from '../fit/kernel.js';
import { closed } from '../history/open-round.js';
import { largestFirst, ordinary, pooledByPoint, translated, type Pool, type Round } from '../history/round.js';
import type { Learner, LearnerState } from '../learner.js';
import { isAside, presentSegment } from '../model/hypothesis.js';
import { segmentAt } from '../model/segments.js';

/** Where a point lies in a new space. Undefined if it has no place there. */
export type Move = (point: Point) => Point | undefined;

/** What the present function had paid at some points that lost their place, in case they get it back. */
export interface Retired {
  readonly round: Round;
  /** The points that stayed, at the same level. They tie the others to whatever the level has become. */
  readonly anchors: readonly Pool[];
}

export function movedAll<Item extends { readonly point: Point }>(items: readonly Item[], move: Move): Item[] {
  return items.flatMap((item) => {
    const point = move(item.point);
    return point ? [{ ...item, point }] : [];
  });
}

/** What a move would lose. Its rewards are counted from the learner's first origin. */
export function retiredBy({ rounds, tracker, experience }: Learner, move: Move): Retired | undefined {
  const leader = tracker?.leader;
  const present = leader
    ? rounds.filter((round) => round.step >= presentSegment(leader).since && !isAside(leader, round))
    : rounds;
  if (present.every(({ pools }) => pools.every(({ point }) => move(point)))) return undefined;
  const all = mergedAll(tracker?.model, present, ({ step }) =>
    leader ? segmentAt(leader.segments, step).counts.jump : 0,
  );
  const round = translated(all, -experience.origin);
  return {
    round: { ...round, pools: round.pools.filter(({ point }) => !move(point)) },
    anchors: round.pools.filter(({ point }) => move(point)),
  };
}

/** The retired pools that have a place again, as a round, and those that still have none. */
export function reinstated(
  { round, anchors }: Retired,
  move: Move,
): { back: Round | undefined; left: Retired | undefined } {
  const pools = movedAll(round.pools, move);
  const left = round.pools.filter(({ point }) => !move(point));
  // The anchors' rewards are in the history already, so they count for no more than the tie needs.
  const most = sumOf(pools, ({ weight }) => weight);
  const ties = movedAll(anchors, move).map((pool) => ({
    ...pool,
    count: 1,
    squares: 0,
    most: pool.least,
    weight: Math.min(pool.weight, most),
  }));
  return {
    back: pools.length > 0 ? { ...round, pools: [...pools, ...ties] } : undefined,
    left: left.length > 0 ? { round: { ...round, pools: left }, anchors } : undefined,
  };
}

/** A learner's state in the coordinates of a new space, with some rounds that come back from retirement. */
export function movedLearner(state: LearnerState, space: Space, move: Move, back: readonly Round[]): LearnerState {
  const { open, tracker, origin, start } = state;
  const history: Round[] = [...state.history, ...(open ? [closed(open, false)] : [])]
    .map((round) => ({ ...round, pools: pooledByPoint(movedAll(round.pools, move)).sort(largestFirst) }))
    .filter(({ pools }) => pools.length > 0);
  for (const round of back.filter(({ step }) => step >= start)) {
    const at = history.findLastIndex(({ step }) => step <= round.step) + 1;
    const [earliest, latest] = [history[at - 1]?.clock ?? -Infinity, history[at]?.clock ?? Infinity];
    history.splice(at, 0, { ...translated(round, origin), clock: Math.min(Math.max(round.clock, earliest), latest) });
  }
  const moved = { ...state, history, open: null, sweep: null, refit: undefined, tracker: null };
  if (!tracker || ordinary(history).length === 0) return moved;
  const { structure, dispersion } = tracker.parameters;
  const parameters = {
    ...tracker.parameters,
    structure: { ...structureOf(space), axes: structure.axes },
    dispersion: { ...dispersion, places: movedAll(dispersion.places, move) },
  };
  return { ...moved, tracker: { ...tracker, parameters, pivots: [], settled: 0 } };
}
