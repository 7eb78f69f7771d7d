// Scores policies on rewards that have been brought to [0, 1].
import { clamp } from '#core';
import type { Decisions } from '../decisions/decisions.js';
import { byVisitor } from '../decisions/visitors.js';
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

/** An upper bound is a lower bound on 1 − reward. The gamblers bet once on each visitor, with all that visitor's rows. */
class Account {
  readonly course: Bracket[] = [];
  private readonly bounds: LowerBound[] = [0, 0, -1, -1].map((least) => new LowerBound(least));
  /** For each bound, the base and the guess of the visitor's rows so far. Then the control and the reach, each way up. */
  private readonly open: Float64Array = new Float64Array(12);
  private rows: number = 0;
  private visitors: number = 0;
  private sum: number = 0;
  private weight: number = 0;
  private weights: number = 0;
  private squares: number = 0;

  /** @param most - The most rows of any visitor, by which all sums are divided to keep them within the bounds. */
  constructor(private readonly most: number) {}

  /** @param good - The reward, or 0 if it is not known. `bad` is the same for 1 − reward. */
  private note({ expected, reach, reachBelow }: Terms, weight: number, good: number, bad: number, usual: number): void {
    const { open } = this;
    open[0] += weight * good;
    open[1] += expected;
    open[2] += weight * bad;
    open[3] += 1 - expected;
    open[4] += weight * good - (1 - bad);
    open[5] += expected - usual;
    open[6] += weight * bad - (1 - good);
    open[7] += usual - expected;
    open[9] += reach;
    open[11] += reachBelow;
    this.rows++;
    this.sum += expected;
    this.weight += weight;
  }

  /** An unknown reward counts as the worst in each bound. */
  add(terms: Terms, reward: number, predicted: number, hasFloor: boolean, usual: number): void {
    const { weight, covered, coveredReward } = terms;
    const isKnown = !Number.isNaN(reward);
    const own = hasFloor ? weight : 0;
    this.note(terms, weight, isKnown ? reward : 0, isKnown ? 1 - reward : 0, usual);
    this.open[8] += own * predicted - coveredReward;
    this.open[10] += own * (1 - predicted) - (covered - coveredReward);
    if (isKnown) this.sum += weight * (reward - predicted);
  }

  /** A decision of which nothing is known: its reward and its choice count as the worst in each bound. */
  addUnlogged(terms: Terms, usual: number): void {
    this.note(terms, 0, 0, 0, usual);
    this.open[8] += terms.reach - terms.coveredReward;
    this.open[10] += terms.reachBelow - (terms.covered - terms.coveredReward);
    this.endVisitor();
  }

  endVisitor(): void {
    const { open, bounds, most, weight } = this;
    for (let i = 0; i < bounds.length; i++) {
      const way = 8 + 2 * (i & 1);
      bounds[i].add(open[2 * i] / most, open[2 * i + 1] / most, open[way] / most, open[way + 1] / most);
    }
    for (let i = 0; i < open.length; i++) open[i] = 0;
    this.visitors++;
    this.weights += weight;
    this.squares += weight * weight;
    this.weight = 0;
  }

  /** As a mean over the rows. */
  private bound(index: number, alpha: number): number {
    return Math.max((this.bounds[index].at(alpha / 2) * this.most * this.visitors) / this.rows, index < 2 ? 0 : -1);
  }

  get bracket(): Bracket {
    return within(this.sum / this.rows, this.bound(0, ALPHA), 1 - this.bound(1, ALPHA));
  }

  scoreAgainst(logged: number, alpha: number): Score {
    const { bracket, course } = this;
    const difference = within(bracket.mean - logged, this.bound(2, alpha), -this.bound(3, alpha));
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
  decisions: Decisions,
  floors: Float64Array,
  modelled: readonly number[],
  targets: readonly Target[],
  onShare: (share: number) => void,
): { scores: Score[]; looks: number[] } {
  const { choices, chosen, probabilities, rewards, fields, unlogged, units } = decisions;
  const { order, most } = byVisitor(decisions);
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
  const accounts = targets.map(() => new Account(most));
  const [looks, every] = [[] as number[], Math.ceil(chosen.length / LOOKS)];
  for (let [at, first, due] = [0, 0, (chosen.length - 1) % every]; at < order.length; at++) {
    const row = order[at];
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
    if (units && units[order[at + 1]] === units[row]) continue;
    for (const account of accounts) account.endVisitor();
    // The model may not learn from a visitor before all its predictions for that visitor are made.
    for (let own = first; own <= at; own++) {
      if (first < at) model.lookAt(order[own]);
      if (!Number.isNaN(rewards[order[own]])) model.learn(slots[chosen[order[own]]], rewards[order[own]]);
    }
    if (at >= due) {
      looks.push(order[first]);
      for (const account of accounts) account.course.push(account.bracket);
      onShare((at + 1) / chosen.length);
      due += every * (1 + Math.floor((at - due) / every));
    }
    first = at + 1;
  }
  const logged = accounts[0].bracket.mean;
  // Under an even split, uniform choice is the logger itself, and the gaps of two choices from it are one gap.
  const isEven = probabilities.every((probability) => Math.abs(probability * choices.length - 1) < 1e-9);
  const gaps = Math.max(targets.length - 1 - (isEven ? 1 + Number(modelled.length === 2) : 0), 1);
  return { scores: accounts.map((account) => account.scoreAgainst(logged, ALPHA / gaps)), looks };
}
