// Fits what moves between changes, by the likelihood of the filter's own forecasts.
import {
  climbedByScoring,
  misfitOf,
  sumOf,
  withinBeliefs,
  type Belief,
  type Innovations,
  type Space,
  type Work,
} from '#core';
import { largestFirst, newest, pooledByPoint, poolsOf, type Round } from '../history/round.js';
import { presentSegment, replayed, type Account } from '../model/hypothesis.js';
import type { Parameters } from '../model/parameters.js';
import { RewardModel } from '../model/reward-model.js';
import { usualLifeOf } from '../model/tracker.js';
import type { Part } from '../parts.js';
import {
  beliefsFor,
  byLevelAlone,
  calmed,
  challengers,
  freeIn,
  incumbent,
  parametersOf,
  withNoiseOf,
  type Explanation,
  type Terms,
} from './explanations.js';

/** The pools that the fit looks back on, and the pivots that it may use. */
const WINDOW = { steady: 160, drifting: 400, pivots: 24 };
/** The log likelihood that each term must gain, and that an account with fewer changes must. */
const COST = { drift: 4, wander: 2, trend: 1, undoing: 1 };
/** A challenger is given up once it trails by this log likelihood, and is climbed only if it trails by less than that. */
const TRAILING = { hopeless: 25, near: 15 };
/** A change's time is known to within this many steps, for each that it takes to tell signal from noise. */
const TIMING = 2;

interface Scored extends Explanation {
  readonly score: number;
  readonly innovations: Innovations;
}

/** Scores explanations of the newest rounds. */
class MotionFit {
  readonly window: Round[];
  readonly beliefs: Belief[];
  readonly terms: Terms;
  private readonly base: RewardModel;
  private readonly age: number;

  constructor(
    private readonly space: Space,
    private readonly parameters: Parameters,
    rounds: readonly Round[],
    private readonly account: Account,
    without: Part | undefined,
  ) {
    this.window = newest(rounds, parameters.motion.drift > 0 ? WINDOW.drifting : WINDOW.steady);
    const base = (this.base = new RewardModel(parameters, space));
    for (const { point } of pooledByPoint(poolsOf(this.window)).sort(largestFirst))
      if (base.basis.rank < WINDOW.pivots) base.admit(base.placeOf(point));
    this.age = rounds[rounds.length - 1].step - rounds[0].step + usualLifeOf(base);
    this.beliefs = beliefsFor(base);
    this.terms = {
      level: without !== 'level',
      cycles: without !== 'level' && this.window.some(({ time }) => time !== null),
      // A table's few tries are spent on different points, so drift could not be told from the kernel's own error.
      drift: without !== 'drift' && parameters.structure.geometry !== 'table',
      noise: parameters.likelihood.power === 2,
    };
  }

  /** @param against - A run that it is given up once it trails far behind. Its innovations are then cut short. */
  private *innovationsOf(explanation: Explanation, against?: Innovations): Work<Innovations> {
    const model = new RewardModel(parametersOf(explanation, this.parameters, this.terms), this.space, this.base);
    const [sizes, logVariances]: number[][] = [[], []];
    const isGamma = model.likelihood.scaled.power === 2;
    const account = { ...this.account, segments: explanation.segments };
    let lag = 0;
    const replay = replayed(model, [account], this.window, Infinity, ({ reading, belief: forecast }) => {
      const size = Math.sign(reading.value - forecast.mean) * Math.sqrt(reading.deviance);
      const logVariance = Math.log((1 + forecast.variance / reading.noise) * (isGamma ? reading.noise : 1));
      if (against)
        lag += misfitOf(size, logVariance) - misfitOf(against.sizes[sizes.length], against.logVariances[sizes.length]);
      sizes.push(size);
      logVariances.push(logVariance);
    });
    for (const cost of replay) {
      if (lag > TRAILING.hopeless) break;
      yield cost;
    }
    return { sizes, logVariances };
  }

  /** An explanation's score as it stands. Undefined if it is hopeless beside another. */
  *tried(explanation: Explanation, { innovations: against }: Scored): Work<Scored | undefined> {
    const start = { ...explanation, logs: withinBeliefs(this.beliefs, explanation.logs) };
    const innovations = yield* this.innovationsOf(start, against);
    return innovations.sizes.length < against.sizes.length ? undefined : yield* this.climbed(start, 0, innovations);
  }

  /** What an explanation's changes and its terms cost, as a log likelihood. Each change is as rare as they are many. */
  private costOf({ segments, drifts, trends }: Explanation): number {
    const changes = sumOf(segments, ({ start }) => Number(start > this.window[0].step));
    const all = 1 + sumOf(Object.values(presentSegment({ segments }).counts), (count) => count);
    const cost = Math.log(this.age / all / (1 + TIMING * this.base.noiseRatio));
    return changes * Math.max(cost, 1) + (drifts ? COST.drift : 0) + (trends ? COST.trend : 0);
  }

  *climbed(start: Explanation, steps: number, known?: Innovations): Work<Scored> {
    const problem = {
      beliefs: this.beliefs,
      free: freeIn(start, this.terms),
      innovationsAt: (logs: readonly number[]) => this.innovationsOf({ ...start, logs }),
    };
    const { logs, score, innovations } = yield* climbedByScoring(problem, start.logs, steps, known);
    return { ...start, logs, innovations, score: score - this.costOf(start) };
  }
}

/** The likeliest motion. If that explains some of an account's changes, also the account without them, with its probability. */
export function* fitMotion(
  space: Space,
  parameters: Parameters,
  rounds: readonly Round[],
  account: Account,
  without: Part | undefined,
): Work<{ parameters: Parameters; simpler?: Account }> {
  const fit = new MotionFit(space, parameters, rounds, account, without);
  const { beliefs, terms, window } = fit;
  yield 100;
  const held = yield* fit.climbed(incumbent(parameters, beliefs, account.segments), 2);
  let rival: Scored | undefined;
  for (const start of challengers(held, beliefs, terms, window[0].step)) {
    const scored = yield* fit.tried(start, held);
    if (scored && (!rival || scored.score > rival.score)) rival = scored;
  }
  if (rival && rival.score > held.score - TRAILING.near) rival = yield* fit.climbed(rival, 3, rival.innovations);
  let best = rival && rival.score > held.score ? rival : held;
  // Drift may owe its lead to fitting the bulk of a noise with long tails, whose rare rewards are part of the mean.
  if (best.drifts && !held.drifts && terms.noise && (yield* fit.climbed(withNoiseOf(held, best), 2)).score > best.score)
    best = held;
  // A wander could as well be fitted to a skewed noise.
  const start = terms.noise ? calmed(best, beliefs) : undefined;
  const calm = start && (yield* fit.tried(start, best));
  if (calm && calm.score + COST.wander > best.score) best = calm;
  const fitted = parametersOf(best, parameters, terms);
  if (best.segments.length === held.segments.length) return { parameters: fitted };
  // It may owe its lead to its motion alone, and the changes may hold beside that.
  const both = yield* fit.tried({ ...best, segments: held.segments }, best);
  const weight = 1 / (1 + Math.exp((both?.score ?? -Infinity) + COST.undoing - best.score));
  return { parameters: fitted, simpler: { ...account, segments: best.segments, weight } };
}

/** The probability that an account's changes after some step are the function's, and not the level's doing. */
export function* chanceOfChange(
  space: Space,
  parameters: Parameters,
  rounds: readonly Round[],
  account: Account,
  without: Part | undefined,
  after: number,
): Work<number> {
  const fit = new MotionFit(space, parameters, rounds, account, without);
  const { segments } = account;
  const level = yield* fit.climbed(byLevelAlone(incumbent(parameters, fit.beliefs, segments), fit.beliefs, after), 3);
  // Both get the same level, so only the gaps between points can speak for the changes.
  const changed = yield* fit.climbed({ ...level, segments }, 0);
  return 1 / (1 + Math.exp(level.score - changed.score));
}
