import type { Prediction } from '#core';
import { sumOf, type Pool } from '../data/pool.js';
import { afterChange, presentSegment, type Hypothesis } from './hypothesis.js';
import type { Place, RewardModel } from './reward-model.js';
import { SHIFT_CORRELATION, nextSegment, type ChangeKind, type Segment } from './segments.js';
import { OUTLYING, SURPRISING, hasPrecedent, tailChance, withSurprise, type Surprise } from './surprises.js';

/** What is expected of the world at a step. */
export interface Expectations {
  /** The chance of each kind of change. */
  readonly hazards: Readonly<Record<ChangeKind, number>>;
  readonly allowsOutliers: boolean;
  /** The time of the first reward. */
  readonly born: number;
}

/** One way for a hypothesis to go on. */
interface Branch {
  readonly parent: Hypothesis;
  readonly segment: Segment;
  readonly forecast: Prediction;
  weight: number;
  surprise?: Surprise;
}

const MOST_HYPOTHESES = 8;
/** A hypothesis is dropped at this share of the leader's weight. */
const NEGLIGIBLE = 2e-5;
/** The cost of dropping a hypothesis, beside that of merging two whose run lengths differ by a factor of e. */
const DROPPING = 16;
/** A point is familiar once its variance has shrunk to this share of the signal's. */
const FAMILIAR = 0.1;

/** Every hypothesis goes on as it is, and the leader also changes in each way, on behalf of them all. */
function branchesOf(
  model: RewardModel,
  hypotheses: readonly Hypothesis[],
  pool: Pool,
  place: Place,
  { hazards }: Expectations,
): Branch[] {
  const chance = (kind: ChangeKind): number => Math.min(hazards[kind] * pool.count, 0.2);
  const stays = 1 - chance('replacement') - chance('shift') - chance('return');
  const branches: Branch[] = hypotheses.map((parent) => ({
    parent,
    segment: presentSegment(parent),
    forecast: model.forecast(parent.filter, place),
    weight: parent.weight * stays,
  }));
  const [{ parent, segment: last, forecast }] = branches;
  const prior = model.priorVariance(true);
  const add = (
    kind: ChangeKind,
    { regime, shifts }: Pick<Segment, 'regime' | 'shifts'>,
    next: Prediction,
    share: number = 1,
  ): number =>
    branches.push({
      parent,
      segment: nextSegment(last, { start: pool.time, kind, regime, shifts }),
      forecast: next,
      weight: share * chance(kind),
    });
  if (hazards.replacement > 0) add('replacement', { regime: pool.time, shifts: 0 }, { mean: 0, variance: prior });
  if (hazards.shift > 0) {
    const variance = prior - SHIFT_CORRELATION ** 2 * (prior - forecast.variance);
    add(
      'shift',
      { regime: last.regime, shifts: last.shifts + 1 },
      { mean: SHIFT_CORRELATION * forecast.mean, variance },
    );
  }
  if (hazards.return > 0)
    for (const { filter, segment } of parent.shelf)
      add('return', segment, model.forecast(filter, place), 1 / parent.shelf.length);
  return branches;
}

/**
 * Multiplies each weight by a normal likelihood, which is fair to the mean whatever the noise's shape. But one
 * reward counts against a branch by no more than the rarity of such rewards, so that long tails raise no alarm.
 */
function weigh(
  model: RewardModel,
  branches: Branch[],
  pool: Pool,
  place: Place,
  { allowsOutliers, born }: Expectations,
): void {
  const noise = model.noiseOf(pool, place);
  const bounds: number[] = [];
  const logs = branches.map((branch, i) => {
    const { parent, forecast } = branch;
    const { value, deviance } = model.read(pool, noise, forecast);
    const gap = value - forecast.mean;
    const total = forecast.variance + noise;
    const size = gap / Math.sqrt(total);
    const log = -(deviance + Math.log(2 * Math.PI * total)) / 2;
    bounds[i] = -Infinity;
    if (pool.count > 1 || Math.abs(size) < SURPRISING || !allowsOutliers) return log;
    const rewardGap = pool.mean - model.inRewardUnits(forecast).mean;
    const lone = Math.abs(size) > OUTLYING && !hasPrecedent(parent.surprises, rewardGap);
    // Where little is known, the model is more likely at fault than the reward.
    const aside = lone && forecast.variance < FAMILIAR * model.signal + noise;
    branch.surprise = { time: pool.time, gap: rewardGap, size, aside };
    bounds[i] = Math.log(tailChance(parent.surprises, size, pool.time, born));
    return lone ? Math.max(log, bounds[i] - Math.log(2 * Math.abs(gap))) : log;
  });
  const top = Math.max(...logs);
  const lifts = logs.map((log, i) => Math.max(top + bounds[i] - log, 0));
  // A branch that predicts worse than the leader stays behind it, or skewed noise would favour the mode.
  const most = lifts[0] > 0 ? lifts[0] : Infinity;
  branches.forEach((branch, i) => (branch.weight *= Math.exp(logs[i] + Math.min(lifts[i], most) - top)));
}

const isAlike = (a: Segment, b: Segment): boolean =>
  a.kind === b.kind && (a.kind === 'replacement' || a.regime === b.regime);

/** Merges branches of one kind and much the same run length, so that those left span all run lengths. */
function pruned(branches: Branch[], { time, count }: Pool): Branch[] {
  branches.sort((a, b) => b.weight - a.weight);
  const kept = branches.filter(({ weight }) => weight > NEGLIGIBLE * branches[0].weight);
  if (kept.length <= MOST_HYPOTHESES) return kept;
  const ages = kept.map(({ segment }) => Math.log(time - segment.start + count));
  while (kept.length > MOST_HYPOTHESES) {
    let [least, lighter, heavier] = [Infinity, 0, -1];
    for (let i = 1; i < kept.length; i++) {
      const stake = Math.sqrt(kept[i].weight);
      for (let j = -1; j < i; j++) {
        const cost =
          stake * (j < 0 ? DROPPING : isAlike(kept[i].segment, kept[j].segment) ? (ages[i] - ages[j]) ** 2 : Infinity);
        if (!(cost < least)) continue;
        least = cost;
        lighter = i;
        heavier = j;
      }
    }
    if (heavier >= 0) kept[heavier].weight += kept[lighter].weight;
    kept.splice(lighter, 1);
    ages.splice(lighter, 1);
  }
  return kept.sort((a, b) => b.weight - a.weight);
}

/**
 * One step of Bayesian online change-point detection (Adams and MacKay), with a bounded number of hypotheses.
 * Returns those that are left, the likeliest first, and the forecast of the pool's mean that they had made together.
 */
export function updated(
  model: RewardModel,
  hypotheses: readonly Hypothesis[],
  pool: Pool,
  expectations: Expectations,
): { hypotheses: Hypothesis[]; forecast: Prediction } {
  const place = model.placeOf(pool.point);
  model.admit(place);
  const branches = branchesOf(model, hypotheses, pool, place, expectations);
  const mean = sumOf(hypotheses, ({ weight }, i) => weight * branches[i].forecast.mean);
  const variance = branches[0].forecast.variance + model.noiseOf(pool, place);
  weigh(model, branches, pool, place, expectations);
  const kept = pruned(branches, pool);
  const total = sumOf(kept, ({ weight }) => weight);
  const next = kept.map(({ parent, segment, surprise, weight }): Hypothesis => {
    const last = presentSegment(parent);
    const { filter, shelf } = segment === last ? parent : afterChange(parent, last, segment);
    return {
      segments: segment === last ? parent.segments : parent.segments.concat(segment),
      surprises: surprise ? withSurprise(parent.surprises, surprise) : parent.surprises,
      weight: weight / total,
      filter,
      shelf,
    };
  });
  kept.forEach(({ surprise, segment, parent, forecast }, i) => {
    if (!surprise?.aside)
      model.absorb(next[i].filter, pool, place, segment === presentSegment(parent) ? forecast : undefined);
  });
  return { hypotheses: next, forecast: model.inRewardUnits({ mean, variance }) };
}
