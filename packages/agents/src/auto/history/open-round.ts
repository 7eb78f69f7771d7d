import { samePoint, type Point } from '#core';
import { joined, largestFirst, poolOf, type Pool, type Round } from './round.js';

/** The rewards that the model has yet to take. */
export interface OpenRound {
  readonly step: number;
  /** The clock at its first reward and at its last. */
  readonly start: number;
  end: number;
  count: number;
  readonly pools: Pool[];
  /** The rewards that had a time, their mean time, and the sum of squared deviations from it. */
  timed: number;
  time: number;
  timeSquares: number;
  /** The share by which it would shrink the variance of a forecast. */
  information: number;
}

export function openRound(step: number, clock: number): OpenRound {
  return { step, start: clock, end: clock, count: 0, pools: [], timed: 0, time: 0, timeSquares: 0, information: 0 };
}

export function addReward(open: OpenRound, point: Point, reward: number, clock: number, time?: number): void {
  const { pools } = open;
  let index = 0;
  while (index < pools.length && !samePoint(pools[index].point, point)) index++;
  pools[index] = index < pools.length ? joined(pools[index], poolOf(point, reward)) : poolOf(point, reward);
  open.count++;
  open.end = clock;
  if (time === undefined) return;
  const gap = time - open.time;
  open.time += gap / ++open.timed;
  open.timeSquares += gap * (time - open.time);
}

export function closed({ step, start, end, pools, timed, time, timeSquares }: OpenRound, extreme: boolean): Round {
  return {
    step,
    clock: (start + end) / 2,
    span: end - start,
    time: timed > 0 ? time : null,
    timeVariance: timed > 0 ? timeSquares / timed : 0,
    pools: pools.toSorted(largestFirst),
    extreme,
  };
}
