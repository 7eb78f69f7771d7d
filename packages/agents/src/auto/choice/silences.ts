import { samePoint, type Point } from '#core';

/** A point that has been played, and has given no reward since. */
interface Silence {
  readonly point: Point;
  /** The number of actions before it. */
  readonly since: number;
}

/** A point that is avoided until some number of actions, for four times as long at each strike. */
interface Ban extends Silence {
  readonly strikes: number;
  readonly until: number;
}

export interface SilencesState {
  actions: number;
  /** The longest that a reward has lately taken, in actions. Null before the first. */
  longest: number | null;
  waiting: Silence[];
  bans: Ban[];
}

const MOST_WAITING = 128;
const MOST_BANS = 128;
const FIRST_BAN = 16;
const MOST_STRIKES = 6;

/** Finds the points whose rewards never come. A delay is measured against the other points', so it is not punished. */
export class Silences {
  constructor(readonly state: SilencesState = { actions: 0, longest: null, waiting: [], bans: [] }) {}

  /** The points that are avoided now. */
  get banned(): Point[] {
    const { bans, actions } = this.state;
    return bans.filter(({ until }) => until > actions).map(({ point }) => point);
  }

  played(point: Point): void {
    const { state } = this;
    const known = state.waiting.some((silence) => samePoint(silence.point, point));
    if (!known && state.waiting.length < MOST_WAITING) state.waiting.push({ point, since: state.actions });
    state.actions++;
  }

  answered(point: Point): void {
    const { state } = this;
    const index = state.waiting.findIndex((silence) => samePoint(silence.point, point));
    const silence = index < 0 ? 0 : state.actions - state.waiting.splice(index, 1)[0].since;
    const late = state.bans.find((ban) => samePoint(ban.point, point));
    // A reward that comes after its point was given up shows that patience was too short.
    const waited = index < 0 && late ? state.actions - late.since : silence;
    if (waited > 0) state.longest = Math.max((state.longest ?? 0) * (1 - 1e-3), waited);
    if (late) state.bans = state.bans.filter((ban) => ban !== late);
  }

  /** Bans the points that are overdue. One that `adjoins` a banned point inherits its strikes. */
  review(adjoins: (point: Point, banned: Point) => boolean): void {
    const { state } = this;
    while (
      state.longest !== null &&
      state.waiting.length > 0 &&
      state.actions - state.waiting[0].since > 2 * state.longest + 1
    ) {
      const [{ point, since }] = state.waiting.splice(0, 1);
      const earlier = state.bans.filter((ban) => samePoint(ban.point, point) || adjoins(point, ban.point));
      const strikes = Math.min(Math.max(0, ...earlier.map((ban) => ban.strikes)) + 1, MOST_STRIKES);
      const until = state.actions + Math.ceil((FIRST_BAN + 4 * state.longest) * 4 ** (strikes - 1));
      const others = state.bans.filter((ban) => !samePoint(ban.point, point)).slice(1 - MOST_BANS);
      state.bans = [
        ...others.map((ban) => (earlier.includes(ban) ? { ...ban, until: Math.max(ban.until, until) } : ban)),
        { point, since, strikes, until },
      ];
    }
  }
}
