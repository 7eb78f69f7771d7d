import { finished, isIndependent, type Point, type Prediction, type Space, type Structure, type Work } from '#core';
import { bestAndSample } from '../data/compact.js';
import { areDiscrete, pooledByPoint, type Pool } from '../data/pool.js';
import { regionOf } from '../region.js';
import { updated, type Expectations } from './beam.js';
import { fitParameters, type Parameters } from './fit.js';
import { isAside, presentSegment, replayed, type Account, type Hypothesis } from './hypothesis.js';
import { MOST_PIVOTS, RewardModel } from './reward-model.js';
import { firstSegment, occupied, segmentAt, withoutBrief, type ChangeKind } from './segments.js';
import { carriedOver, kurtosis } from './surprises.js';

export interface TrackerState {
  readonly parameters: Parameters;
  readonly accounts: readonly Account[];
  /** The time of the first reward. */
  readonly born: number;
  /** Pools before this time were there at the last fit, which chose these pivots among their points. */
  readonly settled: number;
  readonly pivots: readonly Point[];
}

/** What a tracker may conclude. An ablation rules one out. */
export type Conclusion = ChangeKind | 'outlier';

/** Before any change is seen, a function is expected to last this many steps… */
const USUAL_LIFE = 300;
/** …and this many more for each step that it takes to tell its signal from the noise. */
const LIFE_PER_NOISE = 150;
/** With fewer rewards a model is too unsure of the noise to tell a change from its own error. */
export const YOUNG: number = 20;
/** Rewards pool until they would shrink the variance by this share, and for at most `most` + `perNoise` · noiseRatio. */
const HOLD = { share: 0.15, most: 8, perNoise: 0.5 };
/** The prior counts of changes of the whole function, of returns among those, and of shifts, in one usual life. */
const PRIOR_COUNT = { whole: 1, returns: 0.3, shifts: 0.5 };
/** Above this ratio of the noise's variance to the signal's, no single reward shows a jump. */
const LOUD = 0.15;
const NO_CHANGE = { replacement: 0, shift: 0, return: 0 } as const;
/** Past functions get pivots up to this number, and only where this much variance is missed. */
const PAST = { pivots: 48, tolerance: 0.003 };

export function structureOf(space: Space, drifts: boolean): Structure {
  const { isTable, unordered } = regionOf(space) ?? { isTable: space.kind === 'finite' };
  const geometry = isIndependent(space) ? 'independent' : isTable ? 'mixed' : 'smooth';
  return { dimension: space.dimension, geometry, drifts, unordered };
}

/** Pivots for the present function first, with room left for the points to come. */
function choosePivots(model: RewardModel, account: Account, pools: readonly Pool[]): Point[] {
  const { regime } = presentSegment(account);
  const present = pooledByPoint(pools.filter(({ time }) => segmentAt(account.segments, time).regime === regime));
  const most = 0.75 * MOST_PIVOTS;
  const byCount = (a: Pool, b: Pool): number => b.count - a.count;
  for (const { point } of [...bestAndSample(present, most).sort(byCount), ...present])
    if (model.basis.rank < most) model.basis.include(model.placeOf(point), model.tolerance);
  for (const { point } of pools.toSorted(byCount))
    if (model.basis.rank < PAST.pivots)
      model.basis.include(model.placeOf(point), Math.max(model.tolerance, PAST.tolerance));
  return model.basis.pivots.map(({ point }) => point);
}

/** One model of the world, steady or drifting, with its hypotheses about what has happened. */
export class Tracker {
  /** The likeliest first. Their weights sum to 1. */
  hypotheses: Hypothesis[];
  /** The time of the last pool. */
  time: number;

  private constructor(
    readonly model: RewardModel,
    private readonly fit: Omit<TrackerState, 'accounts'>,
    hypotheses: Hypothesis[],
    pools: readonly Pool[],
  ) {
    this.hypotheses = hypotheses;
    this.time = pools[pools.length - 1].time;
  }

  /** Continues from a saved state and the pools that it had taken. */
  static restored(space: Space, { accounts, ...fit }: TrackerState, pools: readonly Pool[]): Tracker {
    const model = new RewardModel(fit.parameters, space);
    for (const point of fit.pivots) model.basis.include(model.placeOf(point), model.tolerance);
    return new Tracker(model, fit, finished(replayed(model, accounts, pools, fit.settled)), pools);
  }

  static *withParameters(
    space: Space,
    parameters: Parameters,
    born: number,
    accounts: readonly Account[],
    pools: readonly Pool[],
  ): Work<Tracker> {
    const model = new RewardModel(parameters, space);
    const pivots = choosePivots(model, accounts[0], pools);
    yield 2 * pools.length + 0.1 * pivots.length ** 2;
    const settled = pools[pools.length - 1].time + 1;
    return new Tracker(
      model,
      { parameters, born, pivots, settled },
      yield* replayed(model, accounts, pools, settled),
      pools,
    );
  }

  /** Fits a model to some pools, as the last tracker of its kind understood them. Undefined if they are all equal. */
  static *fitted(
    space: Space,
    drifts: boolean,
    pools: readonly Pool[],
    last: TrackerState | null,
    acting: boolean,
    refit: boolean,
  ): Work<Tracker | undefined> {
    const born = last?.born ?? Math.min(...pools.map(({ time, span }) => time - span));
    const now = pools[pools.length - 1].time;
    const discrete = areDiscrete(pools);
    const noiseRatio = last ? new RewardModel(last.parameters, space).noiseRatio : 0;
    const accounts: Account[] = last?.accounts.map(({ segments, surprises, weight }) => ({
      // A slice has no spare room.
      segments: occupied(withoutBrief(segments, discrete, noiseRatio), pools).slice(),
      surprises: carriedOver(surprises).slice(),
      weight,
    })) ?? [{ segments: [firstSegment(born)], surprises: [], weight: 1 }];
    const [leader] = accounts;
    const data = {
      space,
      pools: pools.filter((pool) => !isAside(leader, pool)),
      segments: leader.segments,
      kurtosis: kurtosis(leader.surprises, now, born),
      acting,
    };
    const kept = last?.parameters;
    const parameters =
      (refit || !kept ? yield* fitParameters(structureOf(space, drifts), data, kept) : undefined) ?? kept;
    return parameters && (yield* Tracker.withParameters(space, parameters, born, accounts, pools));
  }

  get leader(): Hypothesis {
    return this.hypotheses[0];
  }

  /** The rewards that it has seen. */
  get age(): number {
    return this.time - this.fit.born + 1;
  }

  get noiseRatio(): number {
    return this.model.noiseRatio;
  }

  get kurtosis(): number {
    return kurtosis(this.leader.surprises, this.time, this.fit.born);
  }

  get isLoud(): boolean {
    return this.noiseRatio > LOUD;
  }

  /** The functions' standard deviation, in the rewards' units. */
  get signalSpread(): number {
    return Math.sqrt(this.model.inRewardUnits({ mean: 0, variance: this.model.signal }).variance);
  }

  /** The steps that a function was expected to last, before any change was seen. */
  get usualLife(): number {
    return USUAL_LIFE + LIFE_PER_NOISE * this.noiseRatio;
  }

  /** The rates of change so far, shrunk to the usual ones. A drifting model explains changes as drift. */
  private hazards(): Expectations['hazards'] {
    if (this.model.parameters.structure.drifts || this.age < YOUNG) return NO_CHANGE;
    const { counts } = presentSegment(this.leader);
    const steps = this.age + this.usualLife;
    const whole = (counts.replacement + counts.return + PRIOR_COUNT.whole) / steps;
    const returning = (counts.return + PRIOR_COUNT.returns) / (counts.replacement + counts.return + 1);
    return {
      replacement: whole * (1 - returning),
      return: whole * returning,
      shift: (counts.shift + PRIOR_COUNT.shifts) / steps,
    };
  }

  /** The forecast of one reward at a point, and how many rewards from there may pool before one more look. */
  outlook(point: Point): Prediction & { size: number } {
    const { model } = this;
    const place = model.placeOf(point);
    const { mean, variance } = model.forecast(this.leader.filter, place);
    const noise = model.noiseAt(place);
    const size = Math.min(
      (HOLD.share * noise) / variance,
      HOLD.most + HOLD.perNoise * this.noiseRatio,
      Math.sqrt((HOLD.share * noise) / model.regrowth),
    );
    return { ...model.inRewardUnits({ mean, variance: variance + noise }), size: size >= 1 ? Math.floor(size) : 1 };
  }

  /** Takes a pool, and returns the forecast that it had made of its mean, noise included. */
  observe(pool: Pool, ruledOut: readonly Conclusion[]): Prediction {
    for (const { filter } of this.hypotheses) this.model.advance(filter, pool.time - this.time);
    this.time = pool.time;
    let hazards = this.hazards();
    for (const kind of ruledOut) hazards = { ...hazards, [kind]: 0 };
    const expectations = { hazards, allowsOutliers: !ruledOut.includes('outlier'), born: this.fit.born };
    const { hypotheses, forecast } = updated(this.model, this.hypotheses, pool, expectations);
    this.hypotheses = hypotheses;
    return forecast;
  }

  save(): TrackerState {
    return {
      ...this.fit,
      accounts: this.hypotheses.map(({ segments, surprises, weight }) => ({ segments, surprises, weight })),
    };
  }
}
