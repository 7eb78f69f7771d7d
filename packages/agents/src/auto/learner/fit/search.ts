// Parameters are fitted by marginal likelihood: the history is replayed under nearby ones.
import { sumOf, type Space, type Work } from '#core';
import { isOutlier, pointsOf, type Pool } from '../history/pool.js';
import { Belief } from '../model/belief.js';
import type { Features } from '../model/design.js';
import { Model, type Parameters } from '../model/model.js';
import { Kernel } from '../model/site-kernel.js';
import { Sites } from '../model/sites.js';
import { Story } from '../model/story.js';

/** A number among the parameters, or an axis's weight. It has a prior around `value`, and moves by a factor of `step`. */
export interface Knob extends Readonly<Record<'value' | 'spread' | 'step', number>> {
  readonly name: 'signal' | 'dispersion' | 'drift' | 'termDrift' | 'wander' | 'length' | 'rough' | 'fine' | number;
  /** A rate too low to show gives a search no slope, so it rises to at least this. */
  readonly leap?: number;
  readonly least?: number;
  readonly most?: number;
}

/** The priors have Student's tails with so many degrees of freedom, so that plain evidence can go far. */
const FREEDOM = 8;
const MOST_MOVES = 3;
const CHUNK = 64;
const SHAPE = ['length', 'rough', 'fine', 'axes'] as const;

/** Replays one list of pools, with its events, under any parameters of one design. */
export class Evidence {
  /** The work that it has done, in about microseconds. */
  spent: number = 0;
  private sites: Sites | undefined;
  private readonly features: Features[] = [];

  constructor(
    private readonly space: Space,
    readonly pools: readonly Pool[],
  ) {}

  *of(parameters: Parameters): Work<number> {
    const { pools, features } = this;
    const isKept = SHAPE.every((name) => this.sites?.kernel.shape[name] === parameters[name]);
    if (!this.sites || !isKept) this.sites = new Sites(new Kernel(this.space, parameters), pointsOf(pools));
    const model = new Model(parameters, this.sites);
    let [story, sum] = [new Story(Belief.prior(model, pools[0].clock)), 0];
    for (let i = 0; i < pools.length; i++) {
      if (i % CHUNK === 0) yield CHUNK * model.cost;
      if (isOutlier(pools[i])) continue;
      const reading = model.read(pools[i], (features[i] ??= model.design.encode(pools[i])));
      story = story.told(pools[i], i, reading);
      sum += story.belief.learn(reading) + Math.log(reading.weight) / 2;
    }
    this.spent += pools.length * model.cost;
    return Number.isNaN(sum) ? -Infinity : sum;
  }
}

const read = (parameters: Parameters, { name }: Knob): number =>
  typeof name === 'number' ? parameters.axes[name] : parameters[name];

const set = (parameters: Parameters, { name }: Knob, value: number): Parameters =>
  typeof name === 'number'
    ? { ...parameters, axes: parameters.axes.with(name, value) }
    : { ...parameters, [name]: value };

export const priorOf = (knobs: readonly Knob[], parameters: Parameters): number =>
  (-(FREEDOM + 1) / 2) *
  sumOf(knobs, (knob) => Math.log1p((Math.log(read(parameters, knob) / knob.value) / knob.spread) ** 2 / FREEDOM));

export type Scored = Readonly<{ evidence: Evidence; parameters: Parameters; score: number }>;

/** Moves each knob in turn for as long as that gains, until the allowance of work is spent. */
export function* climbed(start: Scored, knobs: readonly Knob[], allowance: number): Work<Parameters> {
  const [{ evidence }, limit] = [start, start.evidence.spent + allowance];
  let { parameters: best, score: most } = start;
  for (const knob of knobs) {
    const from = best;
    for (const factor of evidence.spent < limit ? [knob.step, 1 / knob.step] : []) {
      for (let moves = 0, isGaining = best === from; isGaining && moves < MOST_MOVES; moves++) {
        const value = Math.max(read(best, knob) * factor, factor > 1 ? (knob.leap ?? 0) : 0);
        if (factor > 1 ? value > (knob.most ?? Infinity) : value < (knob.least ?? 0)) break;
        const next = set(best, knob, value);
        const nextScore = (yield* evidence.of(next)) + priorOf(knobs, next);
        if ((isGaining = nextScore > most)) [best, most] = [next, nextScore];
      }
    }
  }
  return best;
}
