import { isIndependent, meanOf, type Point, type Space } from '#core';
import type { Place } from '../model/reward-model.js';
import type { Tracker } from '../model/tracker.js';
import type { Candidates } from './candidates.js';
import { goldenStride } from './opening.js';
import { horizonOf } from './upper-bound.js';

export interface NewArmsState {
  /** How far the turns have gone through the list. */
  cursor: number;
  /** The unknown arms played since the function last changed. */
  drawn: number;
}

/** About as many unrelated arms as a model holds at once. Beyond it, a poor arm is forgotten and is unknown again. */
const HELD = 112;
/** The best few arms, whose spacing shows the upper tail of all the arms' means. */
const TAIL = 8;

/** The unrelated arms of which nothing is known. They take turns, so a list of any length will do. */
export class NewArms {
  state: NewArmsState = { cursor: 0, drawn: 0 };

  constructor(private readonly space: Space) {}

  /** The next arm that has no reward in the history. `offset`, in [0, 1), is where the turns begin. */
  next({ tried, model }: Candidates, offset: number, isAvoided: (point: Point) => boolean): Point | undefined {
    const { space, state } = this;
    if (space.kind === 'box' || !isIndependent(space) || tried.size >= space.size) return undefined;
    const stride = goldenStride(space.size);
    for (let left = space.size; left > 0; left--, state.cursor++) {
      const arm = space.point((Math.floor(offset * space.size) + (state.cursor % space.size) * stride) % space.size);
      if (!tried.has(model.placeOf(arm)) && !isAvoided(arm)) return arm;
    }
    return undefined;
  }

  /** Whether the list is too long to be held, so that unknown arms never run out. */
  private get isEndless(): boolean {
    return this.space.kind !== 'box' && isIndependent(this.space) && this.space.size > HELD;
  }

  played(tracker: Tracker, arm: Point, wasNext: boolean): void {
    this.state.cursor += Number(wasNext);
    if (this.isEndless && isUnknown(tracker, tracker.model.placeOf(arm))) this.state.drawn++;
  }

  /**
   * Whether one more unknown arm is not worth its cost. Whatever the arms' distribution, it beats the best of n with
   * a chance of 1/(n + 1), and then gains the tail's mean excess at each step left.
   */
  isSated(tracker: Tracker, { places }: Candidates): boolean {
    const { drawn } = this.state;
    if (drawn < HELD) return false;
    const means = tracker.model.meansUnder(tracker.leader.filter, places).sort((a, b) => b - a);
    if (means.length <= TAIL) return false;
    const excess = meanOf(means.slice(0, TAIL)) - means[TAIL];
    return (horizonOf(tracker) * excess) / (drawn + 1) < means[0] - tracker.model.levelUnder(tracker.leader.filter);
  }
}

/** Whether the present function has shown nothing at an unrelated arm. */
export function isUnknown({ model, leader }: Tracker, place: Place): boolean {
  return model.forecast(leader.filter, place, false).variance >= 0.999 * model.signal;
}
