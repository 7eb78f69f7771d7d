import { clamp, sumOf, type Prediction } from '#core';
import type { Round } from '../history/round.js';
import { afterChange, presentSegment, type Hypothesis, type Shelved } from './hypothesis.js';
import type { Place, RewardModel } from './reward-model.js';
import { CHANGE_KINDS, KEPT, nextSegment, type ByKind, type ChangeKind, type Segment } from './segments.js';
import { OUTLYING, SURPRISING, hasPrecedent, tailChance, withSurprise, type Surprise } from './surprises.js';

/** What is expected of the world at a round. */
export interface Expectations {
  /** The chance of each kind of change since the last round. */
  readonly chances: ByKind;
  readonly allowsOutliers: boolean;
  /** The step of the first reward. */
  readonly born: number;
}

/** One way for a hypothesis to go on. */
interface Branch {
  readonly parent: Hypothesis;
  /** Undefined if nothing changes. */
  readonly change: ChangeKind | undefined;
  readonly known: Segment | undefined;
  readonly forecast: Prediction;
  weight: number;
  surprise: Surprise | undefined;
}

const MOST_HYPOTHESES = 8;
/** A hypothesis is dropped at this share of the leader's weight. In low noise a true one never stays so light for long. */
const NEGLIGIBLE = { highNoise: 2e-5, lowNoise: 1e-3 };
/** The cost of dropping a hypothesis, beside that of merging two whose run lengths differ by a factor of e. */
const DROPPING = 16;
/** A point is familiar once its variance has shrunk to this share of the signal's. */
const FAMILIAR = 0.1;
/** The share of the level's jumps that leap beyond the usual size. Their density falls with the square of the size. */
const LEAPING = 0.2;

/** Every hypothesis goes on as it is, and the leader also changes in each way, on behalf of them all. */
function branchesOf(
  model: RewardModel,
  hypotheses: readonly Hypothesis[],
  round: Round,
  place: Place,
  { chances }: Expectations,
): Branch[] {
  const stays = 1 - sumOf(CHANGE_KINDS, (kind) => chances[kind]);
  const branches: Branch[] = [];
  const add = (parent: Hypothesis, forecast: Prediction, weight: number, change?: ChangeKind, known?: Segment): void =>
    void branches.push({ parent, change, known, forecast, weight, surprise: undefined });
  for (const parent of hypotheses) add(parent, model.forecast(parent.filter, place, round), parent.weight * stays);
  const [{ parent, forecast }] = branches;
  const { time, timeVariance, span } = round;
  const forecastOf = ({ filter, segment, clock }: Shelved): Prediction => {
    const { mean, variance } = model.forecast(filter, place, {
      time,
      timeVariance,
      span,
      ahead: round.clock - clock,
      keep: 1,
    });
    const jumped = segment.counts.jump !== presentSegment(parent).counts.jump;
    return { mean, variance: variance + (jumped ? model.jumpVariance : 0) };
  };
  for (const kind of CHANGE_KINDS) {
    const chance = chances[kind];
    if (chance === 0) continue;
    if (kind === 'return')
      for (const shelved of parent.shelf)
        add(parent, forecastOf(shelved), chance / parent.shelf.length, kind, shelved.segment);
    else if (kind === 'jump') {
      const leap = model.leapTo(round, forecast);
      const variance = forecast.variance + model.jumpVariance;
      const share = leap === 0 ? 1 : (LEAPING * variance) / leap ** 2;
      add(parent, { mean: forecast.mean + leap, variance }, chance * Math.min(share, 1), kind);
    } else
      add(
        parent,
        model.forecast(parent.filter, place, { time, timeVariance, span, ahead: 0, keep: KEPT[kind] }),
        chance,
        kind,
      );
  }
  return branches;
}

/**
 * Multiplies each weight by the quasi-likelihood of a round's first pool, which is fair to the mean whatever the
 * noise's shape. But one reward counts against a branch by no more than the rarity of such rewards, so that long
 * tails raise no alarm.
 */
function weigh(
  model: RewardModel,
  branches: Branch[],
  round: Round,
  place: Place,
  { allowsOutliers, born }: Expectations,
): void {
  const [pool] = round.pools;
  const isSingle = allowsOutliers && round.pools.length === 1 && pool.count === 1;
  const bounds: number[] = [];
  let [scale, top] = [0, -Infinity];
  const logs = branches.map((branch, i) => {
    const { parent, forecast } = branch;
    const { value, noise, deviance } = model.read(pool, place, round, forecast);
    scale ||= 2 * Math.PI * noise;
    let log = -(deviance + Math.log(scale * (1 + forecast.variance / noise))) / 2;
    bounds[i] = -Infinity;
    if (isSingle && deviance >= SURPRISING ** 2) {
      const size = Math.sign(value - forecast.mean) * Math.sqrt(deviance);
      const gap = pool.mean - model.likelihood.meanAt(forecast.mean);
      const lone = Math.abs(size) > OUTLYING && !hasPrecedent(parent.surprises, gap);
      // Where little is known, the model is more likely at fault than the reward.
      const aside = lone && forecast.variance < FAMILIAR * model.signal + noise;
      branch.surprise = { step: round.step, gap, size, aside };
      bounds[i] = Math.log(tailChance(parent.surprises, size, round.step, born));
      if (lone) log = Math.max(log, bounds[i] - Math.log(2 * Math.abs(size) * Math.sqrt(forecast.variance + noise)));
    }
    top = Math.max(top, log);
    return log;
  });
  const liftOf = (i: number): number => Math.max(top + bounds[i] - logs[i], 0);
  // A branch that predicts worse than the leader stays behind it, or skewed noise would favour the mode.
  const most = liftOf(0) || Infinity;
  for (let i = 0; i < branches.length; i++) branches[i].weight *= Math.exp(logs[i] + Math.min(liftOf(i), most) - top);
}

const heaviestFirst = (a: { weight: number }, b: { weight: number }): number => b.weight - a.weight;

/** Merges branches of one kind and much the same run length, so that those left span all run lengths. */
function pruned(branches: Branch[], { step, span }: Round, { noiseRatio }: RewardModel): Branch[] {
  branches.sort(heaviestFirst);
  const least = clamp(NEGLIGIBLE.highNoise / (20 * noiseRatio), NEGLIGIBLE.highNoise, NEGLIGIBLE.lowNoise);
  const kept = branches.filter(({ weight }) => weight > least * branches[0].weight);
  if (kept.length <= MOST_HYPOTHESES) return kept;
  const runs = kept.map(({ parent, change, known }) => {
    const last = presentSegment(parent);
    const kind = change ?? last.kind;
    const age = Math.log((change ? 0 : step - last.start) + span + 1);
    return { kind, age, regime: kind === 'replacement' ? -1 : (known ?? last).regime };
  });
  while (kept.length > MOST_HYPOTHESES) {
    let [least, lighter, heavier] = [Infinity, 0, -1];
    for (let i = 1; i < kept.length; i++) {
      const stake = Math.sqrt(kept[i].weight);
      for (let j = -1; j < i; j++) {
        if (j >= 0 && (runs[i].kind !== runs[j].kind || runs[i].regime !== runs[j].regime)) continue;
        const cost = stake * (j < 0 ? DROPPING : (runs[i].age - runs[j].age) ** 2);
        if (!(cost < least)) continue;
        least = cost;
        lighter = i;
        heavier = j;
      }
    }
    if (heavier >= 0) kept[heavier].weight += kept[lighter].weight;
    kept.splice(lighter, 1);
    runs.splice(lighter, 1);
  }
  return kept;
}

/**
 * One step of Bayesian online change-point detection (Adams and MacKay), with a bounded number of hypotheses.
 * Returns those that are left, the likeliest first.
 */
export function updated(
  model: RewardModel,
  hypotheses: readonly Hypothesis[],
  round: Round,
  expectations: Expectations,
): Hypothesis[] {
  const [first, ...rest] = round.pools;
  const place = model.placeOf(first.point);
  const branches = branchesOf(model, hypotheses, round, place, expectations);
  weigh(model, branches, round, place, expectations);
  const kept = pruned(branches, round, model);
  const next = kept.map(({ parent, change, known, surprise, weight }): Hypothesis => {
    const last = presentSegment(parent);
    const segment = change && nextSegment(last, change, round.step, known);
    const { filter, shelf } = segment ? afterChange(model, parent, last, segment, round) : parent;
    return {
      segments: segment ? parent.segments.concat(segment) : parent.segments,
      surprises: surprise ? withSurprise(parent.surprises, surprise) : parent.surprises,
      weight,
      filter,
      shelf,
    };
  });
  const logs = next.map(({ filter, weight }, i) => {
    if (!kept[i].surprise?.aside) model.absorb(filter, first, round);
    let log = Math.log(weight);
    for (const pool of rest) {
      const { reading, belief } = model.absorb(filter, pool, round);
      log -= (reading.deviance + Math.log1p(belief.variance / reading.noise)) / 2;
    }
    return log;
  });
  const top = Math.max(...logs);
  const total = sumOf(logs, (log) => Math.exp(log - top));
  next.forEach((hypothesis, i) => (hypothesis.weight = Math.exp(logs[i] - top) / total));
  return next.sort(heaviestFirst);
}
