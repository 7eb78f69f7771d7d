import {
  InputError,
  createRandom,
  refuseAction,
  refuseUnknown,
  requireOnOffer,
  requireSeed,
  situationOf,
  type ContextFields,
  type Environment,
  type Point,
  type Preview,
  type Prior,
  type Random,
  type Seed,
  type Situation,
  type Space,
  type StepResult,
} from '#core';
import type { RewardRule } from './noise.js';
import type { Surface } from './surface.js';

/** The reward functions of one episode, handed over in order. */
export interface Course {
  /** The function for step t, from 1. `changed` is true at the first step of each segment after the first. */
  next(changed: boolean, situation?: Situation, t?: number): Surface;
}

/** Starts an episode's visits. The result is asked for each step's situation once, in order from 1. */
export type Situations = (random: Random) => (t: number) => Situation;

export interface WorldParts {
  readonly name: string;
  readonly space: Space;
  readonly horizon: number;
  readonly prior?: Prior;
  readonly course: (seed: Seed) => Course;
  readonly schedule: (random: Random) => readonly number[];
  readonly reward: RewardRule;
  readonly contextFields?: ContextFields;
  readonly situations?: Situations;
}

/** A built-in environment. */
export interface World extends Environment {
  /** Reveals the next step's truth without changing anything. */
  peek(): Preview;
  /** Makes the next step begin a new segment, besides those scheduled. For demonstrations and tests. */
  changeNow(): void;
}

interface WorldState {
  readonly course: Course;
  readonly changePoints: readonly number[];
  readonly noise: Random;
  readonly situationAt: ((t: number) => Situation) | undefined;
  played: number;
  passed: number;
  segment: number;
  forced: boolean;
  /** The next step's situation and function, once they have been asked for. */
  situation: Situation | undefined;
  surface: Surface | undefined;
}

/** Joins the parts into an environment, each with a random stream of its own. */
export function createWorld(parts: WorldParts): World {
  const { name, space, horizon, prior, course, schedule, reward, contextFields, situations } = parts;
  let episode: WorldState | undefined;

  function running(): WorldState {
    if (!episode) throw new InputError(`${name}: call reset({ seed }) before the first step`);
    if (episode.played < horizon) return episode;
    throw new InputError(`${name}: the episode ended at step ${horizon}; call reset({ seed }) to start another`);
  }

  function situationIn(state: WorldState): Situation | undefined {
    return (
      state.situationAt && (state.situation ??= situationOf(name, state.situationAt(state.played + 1) ?? {}, parts))
    );
  }

  function upcoming(state: WorldState): Surface {
    if (state.surface) return state.surface;
    const scheduled = state.passed < state.changePoints.length && state.changePoints[state.passed] === state.played + 1;
    const changed = scheduled || state.forced;
    state.surface = state.course.next(changed, situationIn(state), state.played + 1);
    if (scheduled) state.passed++;
    if (changed) state.segment++;
    state.forced = false;
    return state.surface;
  }

  return {
    space,
    horizon,
    prior: prior && Object.freeze(prior),
    ...(contextFields && { contextFields: Object.freeze({ ...contextFields }) }),
    ...(situations && { situation: (): Situation => situationIn(running()) as Situation }),
    reset(options: { seed: Seed }): void {
      const seed = options?.seed;
      requireSeed(name, seed);
      refuseUnknown(`${name}.reset`, options, ['seed']);
      episode = {
        course: course(seed),
        changePoints: schedule(createRandom(seed, 'change-points')),
        noise: createRandom(seed, 'noise'),
        situationAt: situations?.(createRandom(seed, 'contexts')),
        played: 0,
        passed: 0,
        segment: 0,
        forced: false,
        situation: undefined,
        surface: undefined,
      };
    },
    step(action: Point): StepResult {
      const state = running();
      if (!space.contains(action)) refuseAction(name, space, action);
      requireOnOffer(name, space, situationIn(state), action);
      const surface = upcoming(state);
      const point = space.kind === 'box' ? space.nearest(action) : action;
      const meanReward = surface.meanAt(point);
      const drawn = reward(meanReward, state.noise, point);
      // In a box the maximum is found numerically, and an agent may yet beat it.
      const truth = { meanReward, bestReward: Math.max(surface.bestReward, meanReward), segment: state.segment };
      state.surface = state.situation = undefined;
      return { reward: drawn, done: ++state.played === horizon, truth };
    },
    peek(): Preview {
      const state = running();
      const { bestAction, meanAt } = upcoming(state);
      return {
        segment: state.segment,
        bestAction: bestAction.slice(),
        meanAt: (point) => (space.contains(point) ? meanAt(point) : refuseAction(name, space, point)),
      };
    },
    changeNow(): void {
      const state = running();
      state.forced = true;
      state.surface = undefined;
    },
  };
}
