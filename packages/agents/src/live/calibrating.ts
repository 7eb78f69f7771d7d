import {
  MOST_BLOCK_SAMPLES,
  isIndependent,
  mostProbablePrior,
  spread,
  type Point,
  type Prediction,
  type Prior,
} from '#core';
import { overridePrior, settledPrior, warmUpLength, type PriorOptions } from '../priors/prior-options.js';
import { restorePrior, storePrior, type StoredPrior } from '../priors/stored-prior.js';
import { IGNORANT, type Choice, type OpenActions, type Outcome, type Policy, type Setting } from './policy.js';

interface Calibration {
  /** The first observations, divided where a change was detected. Emptied after the last estimate. */
  blocks: Outcome[][];
  /** The number of observations at which the next estimate is due. 0 after the last. */
  due: number;
}

type CalibratingState = Calibration & { prior?: StoredPrior; inner?: unknown };

/**
 * Gives a policy a prior when nobody else does. It samples uniformly at first, then estimates the prior, and
 * estimates it again each time the data has doubled, up to 192 observations.
 */
class Calibrating implements Policy<CalibratingState> {
  private progress: Calibration;
  private prior: Prior | undefined;
  private inner: Policy | undefined;

  constructor(
    private readonly setting: Setting,
    private readonly options: PriorOptions,
    private readonly build: (prior: Prior) => Policy,
  ) {
    this.progress = { blocks: [[]], due: warmUpLength(setting.space) };
  }

  private get latest(): Outcome[] {
    return this.progress.blocks[this.progress.blocks.length - 1];
  }

  choose(open: OpenActions): Choice {
    return this.inner?.choose(open) ?? { action: this.setting.space.sample(this.setting.random), exploring: true };
  }

  learn(outcome: Outcome): boolean {
    const { progress } = this;
    const changed = this.inner?.learn(outcome) ?? false;
    if (progress.due === 0) return changed;
    if (changed) progress.blocks.push([]);
    this.latest.push({ ...outcome, context: undefined, available: undefined });
    if (!changed && progress.blocks.flat().length >= progress.due) this.estimate();
    return changed;
  }

  private estimate(): void {
    const { progress, setting } = this;
    const blocks = progress.blocks.map((block) => block.slice(-MOST_BLOCK_SAMPLES));
    const estimate = mostProbablePrior(setting.space, isIndependent(setting.space), blocks);
    if (!estimate) {
      // All rewards are equal so far: wait for one that is not.
      progress.blocks = [this.latest.slice(-progress.due)];
      return;
    }
    this.prior = overridePrior(estimate, this.options);
    const inner = (this.inner = this.build(this.prior));
    for (const outcome of this.latest) inner.learn(outcome);
    this.progress =
      2 * progress.due <= MOST_BLOCK_SAMPLES ? { blocks, due: 2 * progress.due } : { blocks: [[]], due: 0 };
  }

  forget(): void {
    this.inner?.forget();
    if (this.latest.length > 0) this.progress.blocks.push([]);
  }

  best(): Point {
    if (this.inner) return this.inner.best();
    return this.latest.toSorted((a, b) => b.reward - a.reward)[0]?.action ?? spread(this.setting.space, 1)[0];
  }

  predict(point: Point): Prediction {
    return this.inner?.predict(point) ?? IGNORANT;
  }

  save(): CalibratingState {
    return { ...this.progress, prior: storePrior(this.prior), inner: this.inner?.save() };
  }

  load({ blocks, due, prior, inner }: CalibratingState): void {
    this.progress = { blocks, due };
    this.prior = restorePrior(prior);
    this.inner = this.prior && this.build(this.prior);
    this.inner?.load(inner);
  }
}

/** Builds a policy at once if its prior is known, or else as soon as one has been estimated. */
export function withPrior(
  owner: string,
  setting: Setting,
  options: PriorOptions,
  build: (prior: Prior) => Policy,
): Policy {
  const prior = settledPrior(owner, setting, options);
  return prior ? build(prior) : new Calibrating(setting, options, build);
}
