// Scores policies on rewards that have been brought to [0, 1].
import { clamp } from '#core';
import type { Decisions } from '../decisions/decisions.js';
import { LowerBound } from './lower-bound.js';
import { RewardModel } from './reward-model.js';

export const ALPHA: number = 0.05;
/** The looks that draw an estimate's course. */
const LOOKS = 100;

/** A value with its interval. */
export interface Bracket {
  /** The estimate. */
  readonly mean: number;
  /** The lower end of its 95% interval. */
  readonly low: number;
  /** Its upper end. */
  readonly high: number;
}

/** The logger, all choices alike, one choice, or a choice for each row, which is −1 where the log has none such. */
export type Target = 'logged' | 'uniform' | number | Int32Array;

export interface Score extends Bracket {
  /** Against the logger. The intervals of all targets hold together. */
  readonly difference: Bracket;
  readonly effectiveSamples: number;
  /** At each of the rows in `looks`. */
  readonly course: Bracket[];
}

/** What the model and the log say of one target in one row. */
interface Terms {
  /** The target's probability of the logged choice, over the logger's. */
  weight: number;
  /** The model's mean reward for the target. */
  expected: number;
  /** Among the choices with a floor: the target's probability of any, its expected reward from them, and the most that a weight × a prediction can be. */
  covered: number;
  coveredReward: number;
  reach: number;
  /** The same for the rewards turned upside down. */
  reachBelow: number;
}

/** An upper bound is a lower bound on 1 − reward. */
class Account {
  readonly course: Bracket[] = [];
  private readonly bounds: LowerBound[] = [0, 0, -1, -1].map((least) => new LowerBound(least));
  private rows: number = 0;
  private sum: number = 0;
  private weights: number = 0;
  private squares: number = 0;

  /** An unknown reward counts as the worst in each bound. */
  add(terms: Terms, reward: number, predicted: number, hasFloor: boolean, usual: number): void {
    const { weight, expected, covered, coveredReward } = terms;
    const isKnown = !Number.isNaN(reward);
    const [good, bad] = [isKnown ? reward : 0, isKnown ? 1 - reward : 0];
    const own = hasFloor ? weight : 0;
    const [control, controlBelow] = [
      own * predicted - coveredReward,
      own * (1 - predicted) - (covered - coveredReward),
    ];
    const { bounds } = this;
    bounds[0].add(weight * good, expected, control, terms.reach);
    bounds[1].add(weight * bad, 1 - expected, controlBelow, terms.reachBelow);
    bounds[2].add(weight * good - (1 - bad), expected - usual, control, terms.reach);
    bounds[3].add(weight * bad - (1 - good), usual - expected, controlBelow, terms.reachBelow);
    this.rows++;
    this.sum += expected + (isKnown ? weight * (reward - predicted) : 0);
    this.weights += weight;
    this.squares += weight * weight;
  }

  /** A decision of which nothing is known: its reward and its choice count as the worst in each bound. */
  addUnlogged({ expected, covered, coveredReward, reach, reachBelow }: Terms, usual: number): void {
    const [control, controlBelow] = [reach - coveredReward, reachBelow - (covered - coveredReward)];
    const { bounds } = this;
    bounds[0].add(0, expected, control, reach);
    bounds[1].add(0, 1 - expected, controlBelow, reachBelow);
    bounds[2].add(-1, expected - usual, control, reach);
    bounds[3].add(-1, usual - expected, controlBelow, reachBelow);
    this.rows++;
    this.sum += expected;
  }

  get bracket(): Bracket {
    return within(this.sum / this.rows, this.bounds[0].at(ALPHA / 2), 1 - this.bounds[1].at(ALPHA / 2));
  }

  scoreAgainst(logged: number, alpha: number): Score {
    const { bracket, bounds, course } = this;
    const difference = within(bracket.mean - logged, bounds[2].at(alpha / 2), -bounds[3].at(alpha / 2));
    return { ...bracket, difference, effectiveSamples: this.weights ** 2 / this.squares || 0, course };
  }
}

/** A few heavy weights can carry an estimate beyond what is possible. Bounds cross only where they have failed. */
function within(mean: number, one: number, other: number): Bracket {
  const [low, high] = [Math.min(one, other), Math.max(one, other)];
  return { mean: clamp(mean, low, high), low, high };
}

/**
 * @param modelled - The choices that get predictions of their own.
 * @param targets - The logger first.
 */
export function scoreAll(
  { choices, chosen, probabilities, rewards, fields, unlogged }: Decisions,
  floors: Float64Array,
  modelled: readonly number[],
  targets: readonly Target[],
  onShare: (share: number) => void,
): { scores: Score[]; looks: number[] } {
  const model = new RewardModel(modelled.length, fields);
  const { predictions } = model;
  const slots = new Int32Array(choices.length).fill(modelled.length);
  modelled.forEach((choice, slot) => (slots[choice] = slot));
  const inverses = Float64Array.from([...modelled.map((choice) => (floors[choice] > 0 ? 1 / floors[choice] : 0)), 0]);
  const terms: Terms = { weight: 0, expected: 0, covered: 0, coveredReward: 0, reach: 0, reachBelow: 0 };
  function include(slot: number, probability: number): void {
    terms.expected += probability * predictions[slot];
    if (inverses[slot] === 0) return;
    terms.covered += probability;
    terms.coveredReward += probability * predictions[slot];
    terms.reach = Math.max(terms.reach, probability * inverses[slot] * predictions[slot]);
    terms.reachBelow = Math.max(terms.reachBelow, probability * inverses[slot] * (1 - predictions[slot]));
  }
  const accounts = targets.map(() => new Account());
  const [looks, every] = [[] as number[], Math.ceil(chosen.length / LOOKS)];
  for (let row = 0; row < chosen.length; row++) {
    model.lookAt(row);
    const [slot, reward, usual] = [slots[chosen[row]], rewards[row], clamp(model.level, 0, 1)];
    for (let i = 0; i < targets.length; i++) {
      const target = targets[i];
      terms.expected = terms.covered = terms.coveredReward = terms.reach = terms.reachBelow = 0;
      if (target === 'logged') {
        [terms.weight, terms.expected] = [1, usual];
      } else if (target === 'uniform') {
        for (let one = 0; one < modelled.length; one++) include(one, 1 / choices.length);
        include(modelled.length, 1 - modelled.length / choices.length);
        terms.weight = 1 / choices.length / probabilities[row];
      } else {
        const choice = typeof target === 'number' ? target : target[row];
        include(slots[choice] ?? modelled.length, 1);
        terms.weight = choice === chosen[row] ? 1 / probabilities[row] : 0;
      }
      terms.expected = Math.min(terms.expected, 1);
      for (let left = unlogged?.[row] ?? 0; left > 0; left--) accounts[i].addUnlogged(terms, usual);
      if (target === 'logged') accounts[i].add(terms, reward, usual, false, usual);
      else accounts[i].add(terms, reward, predictions[slot], inverses[slot] > 0, usual);
    }
    if (!Number.isNaN(reward)) model.learn(slot, reward);
    if ((chosen.length - 1 - row) % every > 0) continue;
    looks.push(row);
    for (const account of accounts) account.course.push(account.bracket);
    onShare((row + 1) / chosen.length);
  }
  const logged = accounts[0].bracket.mean;
  return { scores: accounts.map((account) => account.scoreAgainst(logged, ALPHA / (targets.length - 1))), looks };
}
