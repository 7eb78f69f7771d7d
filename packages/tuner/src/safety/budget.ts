// Bounds the loss against the baseline. Each ask earns `maxLoss` of the baseline's mean, and the learner's tries spend it.
import { clamp, include, noMoments, type Moments } from '#core';
import { radiusOf, varianceOf } from './moments.js';

/** The learner's rewards are compared with the baseline's in short blocks, within which the level stands nearly still. */
interface TrialBlock {
  control: { count: number; sum: number };
  readonly tries: { count: number; sum: number };
}

export interface Budget {
  /** The asks since the baseline was set, and the learner's among them that are still in line. */
  asked: number;
  out: number;
  block: TrialBlock;
  /** Over the closed blocks: the learner's tries, what they lost, and Σ tries² ÷ controls. */
  tries: number;
  loss: number;
  leverage: number;
  readonly ofControl: Moments;
  readonly ofTries: Moments;
}

/** A block closes at so many of the baseline's rewards. With no try, it starts afresh at three times as many. */
const BLOCK = 20;
/** The bound is one-sided, and so has half of this chance to fail. Its scale is the variance of so many tries. */
const CONFIDENCE = { alpha: 0.1, tries: 20 };
/** In baseline means: what a try is taken to cost until it is known, at least; and at first where values have no floor. */
const COST = { least: 0.25, unbounded: 4 };
/** The learner gets all the asks once the slack would pay for so many tries, and for one deviation of the loss. */
const RESERVE = 8;
/** With no bound, the first asks get the baseline, and the learner's share then rises over some more. */
const START = { asks: 10, rise: 30 };

const emptyBlock = (): TrialBlock => ({ control: { count: 0, sum: 0 }, tries: { count: 0, sum: 0 } });

export const newBudget = (): Budget => ({
  asked: 0,
  out: 0,
  block: emptyBlock(),
  tries: 0,
  loss: 0,
  leverage: 0,
  ofControl: noMoments(),
  ofTries: noMoments(),
});

export function noteReward(budget: Budget, isTry: boolean, reward: number): void {
  const { control, tries } = budget.block;
  const own = isTry ? tries : control;
  own.count++;
  own.sum += reward;
  include(isTry ? budget.ofTries : budget.ofControl, reward);
  if (control.count < (tries.count > 0 ? BLOCK : 3 * BLOCK)) return;
  budget.tries += tries.count;
  budget.loss += (tries.count * control.sum) / control.count - tries.sum;
  budget.leverage += tries.count ** 2 / control.count;
  budget.block = emptyBlock();
}

/** In baseline means: what is left to spend, and the slack at which the learner gets all the asks. */
function slackOf(
  budget: Budget,
  maxLoss: number,
  hasFloor: boolean,
  unissued: number,
): { slack: number; full: number } {
  const { asked, out, block, tries, loss, leverage, ofControl, ofTries } = budget;
  const level = Math.abs(ofControl.mean);
  const worst = hasFloor ? 1 : COST.unbounded;
  const ofOne = Math.max(varianceOf(ofTries), varianceOf(ofControl));
  const variance = tries * ofOne + leverage * varianceOf(ofControl);
  const isMeasured = tries > 0 && level > 0;
  const upper = isMeasured
    ? (loss + radiusOf(variance, CONFIDENCE.tries * ofOne, CONFIDENCE.alpha)) / level
    : worst * tries;
  const spent = hasFloor ? Math.min(upper, tries) : upper;
  const cost = Math.max(tries > 0 ? spent / tries : 0, worst / (1 + tries / BLOCK), COST.least);
  const slack = maxLoss * asked - spent - cost * (out + block.tries.count + unissued + 1);
  return { slack, full: RESERVE * cost + (isMeasured ? Math.sqrt(variance) / level : 0) };
}

/**
 * The share of the tuned asks that the learner may have now. The others get the baseline.
 *
 * @param hasFloor - Whether no reward is below 0, so that no try can lose more than the baseline's mean.
 * @param unissued - Tries that have been drawn and not yet counted.
 */
export function learnersShare(
  budget: Budget,
  maxLoss: number | undefined,
  hasFloor: boolean,
  unissued: number,
): number {
  if (maxLoss === undefined) return clamp((budget.asked - START.asks) / START.rise, 0, 1);
  const { slack, full } = slackOf(budget, maxLoss, hasFloor, unissued);
  return clamp(slack / full, 0, 1);
}

/** The asks that must get the baseline before the learner may try again. */
export const asksInDebt = (budget: Budget, maxLoss: number, hasFloor: boolean): number =>
  Math.max(-slackOf(budget, maxLoss, hasFloor, 0).slack / maxLoss, 0);
