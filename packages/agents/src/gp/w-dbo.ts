import {
  SpaceTimeGp,
  clamp,
  integerField,
  isIndependent,
  meanOf,
  numberField,
  perturb,
  spread,
  toUnitCube,
  widthsOf,
  withDefault,
  type Dated,
  type Parsed,
  type Point,
  type Prediction,
  type SpaceTimeScales,
} from '#core';
import { defineAgent, type AgentEntry } from '../live/define-agent.js';
import type { LiveAgent } from '../live/live-agent.js';
import { IGNORANT, type Choice, type Outcome, type Policy, type Setting } from '../live/policy.js';

/** The options of {@link wDbo}. */
export interface WDboOptions {
  /** α ≥ 0: the budget for removals grows by a factor of 1 + α in each temporal lengthscale. Default 0.25. */
  readonly removalRate?: number;
  /** c ≥ 0 in β = c · d · ln 2n, for n observations. Default 0.2. */
  readonly betaScale?: number;
  /** The most observations that it keeps, from 16 to 1024. Beyond, the least relevant goes. Default 64. */
  readonly maxObservations?: number;
}

const FIELDS = {
  removalRate: withDefault(numberField('α, the growth of the budget for removals', { min: 0, max: 1000 }), 0.25),
  betaScale: withDefault(numberField('c in β = c·d·ln 2n', { min: 0 }), 0.2),
  maxObservations: withDefault(integerField('the most observations kept', 16, 1024), 64),
};

const UNIFORM_STEPS = 15;
/** The scales are refitted this often, each time from the last ones, by moves of these factors. */
const REFIT = { steps: 16, factors: [3, 1.5] };
/** In widths of the space, in steps, and as a share of the signal's variance. */
const BOUNDS: Record<keyof SpaceTimeScales, [number, number]> = {
  length: [0.02, 5],
  duration: [2, 1e6],
  noise: [1e-5, 100],
};
/** A lengthscale at which no two arms have anything in common. */
const APART = 1e-9;
/** The index is tried at this many even points, at the last few actions, and then near the best so far. */
const SEARCH = { even: 48, recent: 4, near: 24 };

interface WDboState {
  /** With their points in the unit cube. */
  kept: (Dated & { action: Point })[];
  scales: SpaceTimeScales;
  time: number;
  budget: number;
}

class WDbo implements Policy<WDboState> {
  private readonly gp: SpaceTimeGp;
  private readonly toUnit: (point: Point) => Point;
  private state: WDboState;
  private units: { mean: number; scale: number } = { mean: 0, scale: 1 };

  constructor(
    private readonly options: Parsed<typeof FIELDS>,
    private readonly setting: Setting,
  ) {
    this.gp = new SpaceTimeGp(setting.space.dimension, options.maxObservations + 1);
    this.toUnit = toUnitCube(setting.space);
    this.state = this.start();
  }

  private start(): WDboState {
    const length = isIndependent(this.setting.space) ? APART : 0.3;
    return { kept: [], scales: { length, duration: 100, noise: 0.05 }, time: 0, budget: 1 };
  }

  private fit(scales: SpaceTimeScales = this.state.scales): number {
    const { kept } = this.state;
    const mean = meanOf(kept.map(({ value }) => value));
    const scale = Math.sqrt(meanOf(kept.map(({ value }) => (value - mean) ** 2))) || 1;
    this.units = { mean, scale };
    return this.gp.fit(
      kept.map(({ point, time, value }) => ({ point, time, value: (value - mean) / scale })),
      scales,
    );
  }

  /** Climbs the likelihood along each scale in turn. */
  private refit(): void {
    const { state } = this;
    let top = this.fit();
    for (const factor of REFIT.factors)
      for (const name of ['length', 'duration', 'noise'] as const)
        for (const move of state.scales[name] === APART ? [] : [factor, 1 / factor]) {
          const scales = { ...state.scales, [name]: clamp(state.scales[name] * move, ...BOUNDS[name]) };
          const likelihood = this.fit(scales);
          if (!(likelihood > top)) continue;
          [top, state.scales] = [likelihood, scales];
          break;
        }
  }

  /** Removes the least relevant observation for as long as the budget pays for it. */
  private clean(): void {
    const { state, options } = this;
    state.budget = Math.min(state.budget * (1 + options.removalRate) ** (1 / state.scales.duration), 1e100);
    while (state.kept.length > 2) {
      const relevancies = this.gp.relevancies(state.time);
      const least = Math.min(...relevancies);
      if (1 + least >= state.budget && state.kept.length <= options.maxObservations) return;
      state.budget = Math.max(state.budget / (1 + least), 1);
      state.kept.splice(relevancies.indexOf(least), 1);
      this.fit();
      if (state.budget === 1) return;
    }
  }

  private argmax(points: readonly Point[], weight: number): [Point, number] {
    const scores = points.map((point) => {
      const { mean, variance } = this.gp.predict(this.toUnit(point), this.state.time + 1);
      return mean + weight * Math.sqrt(variance);
    });
    const top = Math.max(...scores);
    return [points[scores.indexOf(top)], top];
  }

  choose(): Choice {
    const { space, random } = this.setting;
    const { kept, time, scales } = this.state;
    if (time < UNIFORM_STEPS) return { action: space.sample(random), exploring: true };
    const weight = Math.sqrt(this.options.betaScale * space.dimension * Math.log(2 * kept.length));
    if (space.kind !== 'box' && space.size <= SEARCH.even + SEARCH.near)
      return { action: this.argmax(spread(space, space.size), weight)[0], exploring: false };
    const even = Array.from({ length: SEARCH.even }, () => space.sample(random));
    let [action, top] = this.argmax([...kept.slice(-SEARCH.recent).map((seen) => seen.action), ...even], weight);
    const reach = widthsOf(space).map((width) => width * Math.min(scales.length, 0.5));
    for (let probe = 0; probe < SEARCH.near; probe++) {
      const [near, score] = this.argmax([perturb(space, action, reach, 0.03, random)], weight);
      if (score > top) [action, top] = [near, score];
    }
    return { action, exploring: false };
  }

  learn({ action, reward }: Outcome): boolean {
    const { state } = this;
    state.kept.push({ action, point: this.toUnit(action), time: ++state.time, value: reward });
    const since = state.time - UNIFORM_STEPS;
    if (since >= 0 && since % REFIT.steps === 0) this.refit();
    this.fit();
    if (since > 0) this.clean();
    return false;
  }

  forget(): void {
    this.state = this.start();
  }

  best(): Point {
    const actions = this.state.kept.map(({ action }) => action);
    return actions.length > 0 ? this.argmax(actions, 0)[0] : spread(this.setting.space, 1)[0];
  }

  predict(point: Point): Prediction {
    if (this.state.kept.length === 0) return IGNORANT;
    const { mean, variance } = this.gp.predict(this.toUnit(point), this.state.time + 1);
    return { mean: this.units.mean + this.units.scale * mean, variance: this.units.scale ** 2 * variance };
  }

  save(): WDboState {
    return this.state;
  }

  load(state: WDboState): void {
    this.state = state;
    if (state.kept.length > 0) this.fit();
  }
}

export const W_DBO: AgentEntry = defineAgent({
  id: 'w-dbo',
  description: 'UCB on a GP over place and time, which drops the observations that matter least to the future.',
  sweep: { removalRate: [0.03, 0.25, 2], betaScale: [0.05, 0.2, 0.8] },
  fields: FIELDS,
  policy: (options, setting) => new WDbo(options, setting),
});

/** `w-dbo` (Bardou, Thiran, Ranieri): a GP over place and time, thinned by a Wasserstein distance. It fits its own scales. */
export function wDbo(options?: WDboOptions): LiveAgent {
  return W_DBO.create(options);
}
