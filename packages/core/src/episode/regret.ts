import { defer, map, reduce, scan, type OperatorFunction } from 'rxjs';
import type { Step, Truth } from '../contracts.js';

/** The regret of one stationary stretch. */
export interface SegmentRegret {
  /** The segment's number, from 0. */
  readonly segment: number;
  /** Its first step. */
  readonly start: number;
  /** Its length. */
  readonly steps: number;
  /** The regret summed over it. */
  readonly regret: number;
}

export function regretOf({ bestReward, meanReward }: Truth): number {
  return bestReward > meanReward ? bestReward - meanReward : 0;
}

/** Emits each step's regret: `bestReward − meanReward`, never negative. */
export function instantaneousRegret(): OperatorFunction<Step, number> {
  return map(regretOf);
}

/** Emits the regret so far after each step. Its last value is the episode's regret. */
export function cumulativeRegret(): OperatorFunction<Step, number> {
  return scan((total: number, step: Step) => total + regretOf(step), 0);
}

type RunningRegret = { -readonly [Key in keyof SegmentRegret]: number };

function tally(segments: RunningRegret[], step: Step): RunningRegret[] {
  let last = segments[segments.length - 1];
  if (last?.segment !== step.segment)
    segments.push((last = { segment: step.segment, start: step.t, steps: 0, regret: 0 }));
  last.steps++;
  last.regret += regretOf(step);
  return segments;
}

/** Emits the regret of every segment, once, when the episode ends. */
export function segmentRegret(): OperatorFunction<Step, SegmentRegret[]> {
  return (steps) => defer(() => steps.pipe(reduce(tally, [])));
}
