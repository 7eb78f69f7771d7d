import {
  include,
  noMoments,
  refuse,
  toUnitCube,
  type Moments,
  type Point,
  type Prediction,
  type Situation,
} from '#core';
import { ArmSet } from '../arms/arm-set.js';
import { IGNORANT, type Choice, type OpenActions, type Outcome, type Policy, type Setting } from '../live/policy.js';
import { Encoder, deviationOf, type EncoderState } from './encoder.js';
import { addReward, discount, emptyRidge, fitAt, widen, type Ridge } from './ridge.js';

/** An arm's fitted reward and the width of its confidence, both in standard deviations of the rewards. */
export interface Score {
  readonly mean: number;
  readonly width: number;
}

/** Picks one of the scores, after some number of rewards and with some number of features. */
export type ScoreRule = (scores: readonly Score[], rewards: number, features: number) => number;

export interface LinearOptions {
  readonly penalty: number;
  readonly discount: number;
  readonly maxArms: number | undefined;
  /** One regression for all arms, which also has their coordinates. */
  readonly shared?: boolean;
}

interface LinearState {
  readonly encoder: EncoderState;
  readonly rewards: Moments;
  /** Null for an arm that has had no reward. */
  readonly ridges: (Ridge | null)[];
}

/** Discounting costs an inverse for each arm, so it waits until this share of the weight is due to go. */
const DUE = 0.02;
/** Over all arms, the entries of one of their matrices. */
const MOST_ENTRIES = 2e7;

/** A ridge regression on the situation for each arm, under a rule of choice. */
export class LinearPolicy implements Policy<LinearState> {
  private readonly arms: ArmSet;
  private readonly encoder: Encoder;
  private rewards: Moments = noMoments();
  private ridges: (Ridge | null)[];
  private readonly untried: Ridge = emptyRidge();
  /** For a shared regression: each arm's coordinates, from −1 to 1. */
  private readonly places: number[][] | undefined;

  constructor(
    private readonly options: LinearOptions,
    { space, contextFields }: Setting,
    private readonly rule: ScoreRule,
  ) {
    this.arms = new ArmSet(space, options.maxArms);
    this.encoder = new Encoder(contextFields);
    const toUnit = toUnitCube(space);
    this.places = options.shared
      ? this.arms.points.map((point) => toUnit(point).map((value) => 2 * value - 1))
      : undefined;
    this.ridges = options.shared ? [null] : this.arms.points.map(() => null);
    const most = Math.floor(MOST_ENTRIES / this.encoder.mostFeatures ** 2);
    if (this.ridges.length > most)
      refuse('a linear agent', 'the arms', `at most ${most} with these fields (see maxArms)`, this.ridges.length);
  }

  /** An arm's regression, and its features in a situation. */
  private rowOf(arm: number, situation: readonly number[]): [index: number, x: readonly number[]] {
    return this.places ? [0, [...this.places[arm], ...situation]] : [arm, situation];
  }

  private scoreAt(arm: number, situation: readonly number[]): Score {
    const { mean: centre } = this.rewards;
    const [index, x] = this.rowOf(arm, situation);
    const { mean, leverage } = fitAt(
      widen(this.ridges[index] ?? this.untried, x.length, this.options.penalty),
      x,
      centre,
    );
    return { mean: (mean - centre) / (deviationOf(this.rewards) || 1), width: Math.sqrt(leverage) };
  }

  choose(_open: OpenActions, situation?: Situation): Choice {
    const { arms } = this;
    const x = this.encoder.encode(situation);
    const offer = situation?.available;
    const scores = (offer ?? arms.points).map((point, i) => this.scoreAt(offer ? arms.indexOf(point) : i, x));
    return {
      action: (offer ?? arms.points)[this.rule(scores, this.rewards.count, this.rowOf(0, x)[1].length)],
      exploring: false,
    };
  }

  learn(outcome: Outcome): boolean {
    const { penalty, discount: keep } = this.options;
    const block = Math.max(Math.floor(DUE / (1 - keep)), 1);
    if (keep < 1 && this.rewards.count % block === 0)
      for (const ridge of this.ridges) if (ridge) discount(ridge, keep ** block, penalty);
    this.encoder.meet(outcome);
    include(this.rewards, outcome.reward);
    const [index, x] = this.rowOf(this.arms.indexOf(outcome.action), this.encoder.encode(outcome));
    const ridge = (this.ridges[index] ??= emptyRidge());
    addReward(widen(ridge, x.length, penalty), x, outcome.reward);
    return false;
  }

  forget(): void {
    this.ridges.fill(null);
  }

  /** For an arm's mean features. */
  private meanOf(arm: number): Prediction {
    const [ridge, deviation] = [this.ridges[this.places ? 0 : arm], deviationOf(this.rewards)];
    if (!ridge) return IGNORANT;
    const sums = ridge.sums.slice(this.places?.[arm].length ?? 0);
    const [, x] = this.rowOf(
      arm,
      sums.map((sum) => sum / (sums[0] || 1)),
    );
    const { mean, leverage } = fitAt(ridge, x, this.rewards.mean);
    return { mean, variance: leverage * deviation ** 2 };
  }

  best(): Point {
    return this.arms.argmax((arm) => (this.ridges[this.places ? 0 : arm] ? this.meanOf(arm).mean : -Infinity));
  }

  predict(point: Point): Prediction {
    return this.meanOf(this.arms.indexOf(point));
  }

  save(): LinearState {
    return { encoder: this.encoder.state, rewards: this.rewards, ridges: this.ridges };
  }

  load({ encoder, rewards, ridges }: LinearState): void {
    [this.encoder.state, this.rewards, this.ridges] = [encoder, rewards, ridges];
  }
}
