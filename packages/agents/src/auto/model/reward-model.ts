import {
  AT,
  PivotBasis,
  Site,
  clamp,
  rewardCorrelation,
  widthsOf,
  zeros,
  type KalmanFilter,
  type Point,
  type Prediction,
  type Space,
} from '#core';
import { keyOf, type Pool } from '../data/pool.js';
import { smear, type Parameters } from './fit.js';
import { latentOf, meanOfLatent, readingOf, stretchOf, type Reading } from './link.js';
import { factorOfPlace } from './noise.js';

/** A point as one model sees it. */
export class Place extends Site {
  /** The noise's factor for the place, once it has been needed. */
  loudness: number = NaN;
}

export const MOST_PIVOTS: number = 160;
/** A point becomes a pivot if the basis misses more of its variance than this share of the noise's. */
const NOISE_SHARE = 0.05;
/** The bounds of that variance, as a share of the signal's. */
const TOLERANCE = { least: 1e-7, most: 0.002 };
/** The least variance of a pool's mean, as a share of the signal's, that rounding leaves meaningful. */
const LEAST_VARIANCE = 1e-9;

/**
 * reward = level + lasting · f(x) + moving · g(x, t) + shared · h(t) + noise, in the parameters' units. Only a
 * drifting model has g and h. A filter's weights are the level's, h's, and for each pivot one of f and one of g.
 */
export class RewardModel {
  readonly basis: PivotBasis;
  readonly correlation: (a: Point, b: Point) => number;
  /** The prior variance of f and g together. */
  readonly signal: number;
  readonly noiseVariance: number;
  /** The most that a variance can grow in one step. */
  readonly regrowth: number;
  /** The rate at which g is forgotten. */
  readonly movingRate: number;
  readonly tolerance: number;
  readonly lasting: number;
  readonly moving: number;
  private readonly shared: number;
  private readonly parts: number;
  private readonly places: Map<number | string, Place> = new Map();
  private buffer: Float64Array = new Float64Array(0);

  constructor(
    readonly parameters: Parameters,
    space: Space,
  ) {
    const { structure, logs } = parameters;
    this.correlation = rewardCorrelation(structure, logs, widthsOf(space));
    this.basis = new PivotBasis(this.correlation);
    this.parts = structure.drifts ? 2 : 1;
    this.lasting = Math.exp(logs[AT.lasting]);
    [this.moving, this.shared, this.movingRate] = [AT.moving, AT.shared, AT.movingRate].map((index) =>
      structure.drifts ? Math.exp(logs[index]) : 0,
    );
    this.signal = this.lasting ** 2 + this.moving ** 2;
    this.noiseVariance = Math.exp(2 * logs[AT.noise]);
    this.regrowth = 2 * this.movingRate * this.moving * (this.moving + this.lasting);
    this.tolerance = clamp((NOISE_SHARE * this.noiseVariance) / this.signal, TOLERANCE.least, TOLERANCE.most);
  }

  /** The number of a filter's weights. */
  get size(): number {
    return this.parts * (this.basis.rank + 1);
  }

  /** The rewards that it takes to measure a mean as closely as the functions' own spread. */
  get noiseRatio(): number {
    return this.noiseVariance / this.signal;
  }

  /** The place of a point that will be asked about again. */
  placeOf(point: Point): Place {
    const key = keyOf(point);
    let place = this.places.get(key);
    if (!place) this.places.set(key, (place = new Place(point)));
    return place;
  }

  /** What a pool's mean, with this noise variance, means to a belief. */
  read({ mean }: Pool, noise: number, belief: Prediction): Reading {
    const { link, centre, spread } = this.parameters;
    return readingOf(link.slope * spread, (latentOf(link, mean) - centre) / spread, noise, belief);
  }

  /** A belief about the latent function as one about the mean reward, by the delta method. */
  inRewardUnits(belief: Prediction): Prediction {
    const { link, centre, spread } = this.parameters;
    const mean = meanOfLatent(link, centre + spread * belief.mean);
    return { mean, variance: (spread * stretchOf(link, mean)) ** 2 * belief.variance };
  }

  /** The noise variance of one reward at a place. */
  noiseAt(place: Place): number {
    if (Number.isNaN(place.loudness))
      place.loudness = factorOfPlace(this.parameters.noise, place.point, this.correlation);
    return this.noiseVariance * place.loudness;
  }

  /** The same in the rewards' units, if their mean there is this. */
  rewardNoise(point: Point, mean: number): number {
    const { link, spread } = this.parameters;
    return this.noiseAt(this.placeOf(point)) * (spread * stretchOf(link, mean)) ** 2;
  }

  /** The noise variance of a pool's mean. */
  noiseOf({ count, span }: Pool, place: Place): number {
    return Math.max(this.noiseAt(place) / count, LEAST_VARIANCE * this.signal) + smear(this.parameters, span);
  }

  /** A reward's loadings on a filter's weights. They are valid until the next call. */
  private loadings(place: Place, shared: number, moving: number = this.moving): Float64Array {
    const { parts, lasting } = this;
    const { features, rank } = this.basis.locate(place);
    if (this.buffer.length !== parts * (rank + 1)) this.buffer = new Float64Array(parts * (rank + 1));
    const { buffer } = this;
    buffer[0] = this.parameters.level;
    for (let i = 0; i < rank; i++) buffer[parts * (i + 1)] = lasting * features[i];
    if (parts === 1) return buffer;
    buffer[1] = shared;
    for (let i = 0; i < rank; i++) buffer[2 * i + 3] = moving * features[i];
    return buffer;
  }

  /** The prior variance of the mean reward, with or without h. */
  priorVariance(withShared: boolean): number {
    return this.parameters.level ** 2 + this.signal + (withShared ? this.shared ** 2 : 0);
  }

  /** A filter's belief about the mean reward. h is the same everywhere, so a choice between points leaves it out. */
  forecast(filter: KalmanFilter, place: Place, withShared: boolean = true): Prediction {
    const { mean, explained } = filter.project(this.loadings(place, withShared ? this.shared : 0));
    return { mean, variance: Math.max(this.priorVariance(withShared) - explained, 0) };
  }

  /** The mean far from all data. */
  levelUnder({ weights }: KalmanFilter): number {
    return this.parameters.level * (weights[0] ?? 0);
  }

  /** The mean of {@link forecast} without h, for many places. One at a time, each would be boxed as garbage. */
  meansUnder(filter: KalmanFilter, places: readonly Place[]): number[] {
    const { parts, lasting, moving, basis } = this;
    const { weights } = filter;
    const level = this.levelUnder(filter);
    const combined = zeros(Math.max(weights.length / parts - 1, 0));
    for (let i = 0; i < combined.length; i++)
      combined[i] = lasting * weights[parts * (i + 1)] + (parts === 2 ? moving * weights[2 * i + 3] : 0);
    const means = zeros(places.length);
    for (let k = 0; k < places.length; k++) {
      const { features } = basis.locate(places[k]);
      let sum = level;
      for (let i = 0; i < combined.length; i++) sum += features[i] * combined[i];
      means[k] = sum;
    }
    return means;
  }

  /** Makes room in the basis for what a pool can teach at its place. */
  admit(place: Place): void {
    if (this.basis.rank < MOST_PIVOTS) this.basis.include(place, this.tolerance);
  }

  /** Conditions a filter on a pool. What the basis leaves out at the place counts as noise. */
  absorb(filter: KalmanFilter, pool: Pool, place: Place, forecast?: Prediction): void {
    const belief = forecast ?? (this.parameters.link.slope === 0 ? UNUSED : this.forecast(filter, place));
    const loadings = this.loadings(place, this.shared);
    const noise = this.noiseOf(pool, place) + Math.max(place.residual, 0) * this.signal;
    filter.observe(loadings, this.read(pool, noise, belief).value, noise);
  }

  /** Lets some steps pass. */
  advance(filter: KalmanFilter, steps: number): void {
    if (this.parts === 1) return;
    const shared = Math.exp(-Math.exp(this.parameters.logs[AT.sharedRate]) * steps);
    const moving = Math.exp(-this.movingRate * steps);
    filter.fade((index) => (index === 1 ? shared : index % 2 === 1 ? moving : 1));
  }
}

/** Stands in for a belief where the reading does not depend on it. */
const UNUSED: Prediction = { mean: 0, variance: 0 };
