import { isIndependent, meanOf, type Point, type Space } from '#core';
import type { Place } from '../model/reward-model.js';
import type { Tracker } from '../model/tracker.js';
import type { Candidates } from './candidates.js';

export interface NewArmsState {
  /** How far the turns have gone through the list. */
  cursor: number;
  /** The unknown arms played since the function last changed. */
  drawn: number;
}

/** About as many unrelated arms as a model holds at once. Beyond it, a poor arm is forgotten and is unknown again. */
const HELD = 96;
/** The best few arms, whose spacing shows the upper tail of all the arms' means. */
const TAIL = 8;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** A stride that visits each of `length` places once, and keeps those visited evenly spread. */
function goldenStride(length: number): number {
  let stride = Math.max(Math.round(0.382 * length), 1);
  while (gcd(stride, length) > 1) stride++;
  return stride;
}

/** The unrelated arms of which nothing is known. They take turns, so a list of any length will do. */
export class NewArms {
  state: NewArmsState = { cursor: 0, drawn: 0 };

  constructor(private readonly space: Space) {}

  /** The next arm that has no reward in the history, and is not passed over. */
  next({ tried, model }: Candidates, isPassed: (point: Point) => boolean): Point | undefined {
    const { space, state } = this;
    if (space.kind === 'box' || !isIndependent(space) || tried.size >= space.size) return undefined;
    const stride = goldenStride(space.size);
    for (let left = space.size; left > 0; left--, state.cursor++) {
      const arm = space.point(((state.cursor % space.size) * stride) % space.size);
      if (!tried.has(model.placeOf(arm)) && !isPassed(arm)) return arm;
    }
    return undefined;
  }

  played(tracker: Tracker, arm: Point): void {
    const { space } = this;
    const isEndless = space.kind !== 'box' && isIndependent(space) && space.size > HELD;
    if (isEndless && isUnknown(tracker, tracker.model.placeOf(arm))) this.state.drawn++;
  }

  /**
   * Whether one more unknown arm is worth its cost. Whatever the arms' distribution, it beats the best of n with a
   * chance of 1/(n + 1), and then gains the tail's mean excess at each step left.
   */
  isWorthATry(tracker: Tracker, { places }: Candidates): boolean {
    const { drawn } = this.state;
    if (drawn < HELD) return true;
    const means = tracker.model.meansUnder([tracker.leader], places).sort((a, b) => b - a);
    const excess = meanOf(means.slice(0, TAIL)) - means[TAIL];
    return (tracker.horizon * excess) / (drawn + 1) >= means[0];
  }
}

/** Whether the present function has shown nothing at an unrelated arm. */
export function isUnknown({ model, leader }: Tracker, place: Place): boolean {
  return model.meansUnder([leader], [place])[0] === 0;
}
