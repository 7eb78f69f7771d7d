import { medianOf, samePoint, type Point, type Prediction, type Space } from '#core';
import type { Region } from '../region.js';
import type { Find } from './heritage.js';
import { Prospects } from './prospects.js';

export interface SearchState {
  /** That of all the rewards. Null before the first, and 0 once they have differed. */
  sign: number | null;
  past: Find[][];
  finds: Find[];
  /** Rewards since the last change, and choices since the best was last played. */
  age: number;
  away: number;
  /** The improvements that the tries since the last clear one were expected to bring. */
  promised: number;
  /** How far the latest repeats lay from their means. */
  gaps: number[];
  /** A repeat that lay too far, and on which side. One more on that side is a change. */
  doubt: { point: Point; side: number } | null;
}

/** A find is expected to pay for this share of the world's usual life and its age together. */
const PAYING = { share: 0.6, life: 400 };
/** The model is believed half as much after this many promised improvements, until one of this share comes. */
const TRUST = { promised: 0.5, improvement: 0.05 };
/** The best is played again after this many tries, so that a change shows. */
const MOST_AWAY = 3;
/** The noise is low while the median gap is below `most`. A gap of `jump` medians, or `least`, is too far. */
const GAPS = { kept: 32, needed: 4, most: 0.1, jump: 7, least: 0.01, unmeasured: 0.15 };
/** A mean takes only its first rewards, so that a slow drift adds up to a jump. */
const MOST_COUNT = 8;
const MOST = { finds: 192, worlds: 6 };

export const newSearch = (): SearchState => ({
  sign: null,
  past: [],
  finds: [],
  age: 0,
  away: 0,
  promised: 0,
  gaps: [],
  doubt: null,
});

/**
 * The choice in a large table of combinations with little noise, such as a program's run times. One try settles a
 * point, and nearly all points are far worse than the best. So it models the logarithm, and tries a point only if the
 * expected gain, in the rewards' own units, would repay the expected loss.
 */
export class TableSearch {
  private known: Prospects | undefined;

  constructor(
    private readonly space: Space,
    private readonly region: Region,
    readonly state: SearchState = newSearch(),
  ) {}

  private get usualGap(): number | undefined {
    return this.state.gaps.length < GAPS.needed ? undefined : medianOf(this.state.gaps);
  }

  /** Whether the rewards have one sign, and no loud noise has shown. */
  get isSuited(): boolean {
    return Boolean(this.state.sign) && this.state.finds.length > 0 && (this.usualGap ?? 0) <= GAPS.most;
  }

  /** Whether the noise has also been measured. */
  get isSure(): boolean {
    return this.state.gaps.length >= GAPS.needed && this.isSuited;
  }

  private get prospects(): Prospects {
    return (this.known ??= new Prospects(this.space, this.region, this.state.past, this.state.finds));
  }

  predict(point: Point): Prediction {
    const find = this.state.finds.find((one) => samePoint(one.point, point));
    // A gap is the difference of two noises, and a low median of a few is partly luck.
    const noise = (1.5 * (this.usualGap as number)) ** 2;
    const { mean, variance } = find ? { mean: find.mean, variance: noise / find.count } : this.prospects.predict(point);
    const size = Math.exp(mean);
    return { mean: (this.state.sign as number) * size, variance: size ** 2 * variance };
  }

  best(isAvoided: (point: Point) => boolean): Find | undefined {
    const { sign, finds } = this.state;
    return finds.toSorted((a, b) => (sign as number) * (b.mean - a.mean)).find(({ point }) => !isAvoided(point));
  }

  choose(pending: readonly Point[], isAvoided: (point: Point) => boolean): Point | undefined {
    const { state } = this;
    const best = this.best(isAvoided);
    if (!best) return undefined;
    if (state.doubt && !isAvoided(state.doubt.point)) return state.doubt.point;
    if (state.away++ < MOST_AWAY && state.finds.length < MOST.finds) {
      const least = (1 + state.promised / TRUST.promised) / (PAYING.share * (PAYING.life + state.age));
      const isFree = (point: Point): boolean => !pending.some((other) => samePoint(other, point)) && !isAvoided(point);
      for (const { point, worth, chance } of this.prospects.beside(best, state.sign as number)) {
        if (worth < least) break;
        if (!isFree(point)) continue;
        state.promised += chance;
        return point;
      }
      const departure = this.prospects.departures(best, state.sign as number).find(isFree);
      if (departure) return departure;
    }
    state.away = 0;
    return best.point;
  }

  /** Returns true if the reward has just shown a change. */
  learn(point: Point, reward: number): boolean {
    const { state } = this;
    state.sign = reward !== 0 && Math.sign(reward) === (state.sign ?? Math.sign(reward)) ? Math.sign(reward) : 0;
    if (state.sign === 0) return false;
    const value = Math.log(Math.abs(reward));
    const find = state.finds.find((one) => samePoint(one.point, point));
    const jumped = find !== undefined && this.hasJumped(find, value);
    if (jumped) {
      Object.assign(state, {
        past: [...state.past.slice(1 - MOST.worlds), state.finds].filter(({ length }) => length > 0),
        finds: [],
        age: 0,
        doubt: null,
      });
      this.known = undefined;
    }
    state.age++;
    if (state.finds.every(({ mean }) => Math.sign(reward) * (value - mean) > TRUST.improvement)) state.promised = 0;
    if ((!find || state.finds.length === 0) && state.finds.length < MOST.finds)
      state.finds.push({ point, first: value, mean: value, count: 1 });
    return jumped;
  }

  private hasJumped(find: Find, value: number): boolean {
    const { state, usualGap } = this;
    const gap = value - find.mean;
    state.gaps = [...state.gaps.slice(1 - GAPS.kept), Math.abs(gap)];
    const isFar =
      Math.abs(gap) > (usualGap === undefined ? GAPS.unmeasured : Math.max(GAPS.jump * usualGap, GAPS.least));
    const isSecond = isFar && state.doubt?.side === Math.sign(gap);
    state.doubt = isFar ? { point: find.point, side: Math.sign(gap) } : null;
    if (!isFar && find.count < MOST_COUNT) find.mean += gap / ++find.count;
    return isSecond;
  }
}
