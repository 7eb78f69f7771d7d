import { addPackedOuter, multiplyPacked, sumOf, triangle, zeros } from '#core';
import { SHOWS } from '../../constants.js';
import { WANDER, type Features, type Sparse } from './design.js';
import type { Change, Model, Reading } from './model.js';

/** The level's first variance, in the function's. */
const FIRST_LEVEL = 4;
/** No forecast is surer than this share of the function's variance, which rounding could make negative. */
const SUREST = 1e-14;

/** Each weight's covariance with what is read. It is kept between calls, since a typed array is slow to make. */
let gains: Float64Array = new Float64Array(0);

/** The Kalman filter: a Gaussian over the model's weights. Its covariance is kept as the rows of the lower triangle. */
export class Belief {
  private constructor(
    readonly model: Model,
    readonly mean: number[],
    readonly covariance: number[],
    /** The clock that it has reached, and the steps of drift that it still owes. */
    public clock: number,
    private owed: number,
    /** The shares of a forecast's variance that pools have removed, and the covariance has yet to lose. */
    private slight: number = 0,
  ) {}

  static prior(model: Model, clock: number): Belief {
    const { size, parameters } = model;
    const belief = new Belief(model, zeros(size), zeros(triangle(size)), clock, 0);
    belief.renew(zeros(size), zeros(size).fill(1));
    belief.mean[0] = parameters.centre;
    belief.covariance[0] = FIRST_LEVEL * parameters.signal + Number(parameters.family.kind !== 'normal');
    return belief;
  }

  copy(): Belief {
    return new Belief(this.model, this.mean.slice(), this.covariance.slice(), this.clock, this.owed, this.slight);
  }

  between(i: number, j: number): number {
    return this.covariance[i > j ? ((i * (i + 1)) >> 1) + j : ((j * (j + 1)) >> 1) + i];
  }

  meanOf({ at, values }: Sparse): number {
    let sum = 0;
    for (let i = 0; i < at.length; i++) sum += values[i] * this.mean[at[i]];
    return sum;
  }

  /** The row's entries must be in order. */
  varianceOf({ at, values }: Sparse): number {
    const { covariance } = this;
    let half = 0;
    for (let i = 0; i < at.length; i++) {
      const start = (at[i] * (at[i] + 1)) >> 1;
      let sum = (covariance[start + at[i]] * values[i]) / 2;
      for (let j = 0; j < i; j++) sum += covariance[start + at[j]] * values[j];
      half += sum * values[i];
    }
    return Math.max(2 * half, SUREST * this.model.parameters.signal);
  }

  covarianceOf(a: Sparse, b: Sparse): number {
    return sumOf(a.at, (i, k) => a.values[k] * sumOf(b.at, (j, l) => b.values[l] * this.between(i, j)));
  }

  /** The function's mean at a site for a visitor, without the level. */
  heightAt(site: number, { choice: { at, values } }: Features): number {
    const start = this.model.levels + site * this.model.functions;
    let sum = 0;
    for (let k = 0; k < at.length; k++) sum += values[k] * this.mean[start + at[k]];
    return sum;
  }

  leaderFor(features: Features): number {
    const heights = this.model.sites.points.map((_, site) => this.heightAt(site, features));
    return heights.indexOf(Math.max(...heights));
  }

  /** The mean and the variance of the gap between two sites, for a visitor. */
  gapOf(site: number, other: number, features: Features): [number, number] {
    const { at, values } = features.choice;
    const { levels, functions, parameters } = this.model;
    const [a, b] = [levels + site * functions, levels + other * functions];
    let sum = 0;
    for (let k = 0; k < at.length; k++) {
      for (let l = 0; l <= k; l++) {
        const own = this.between(a + at[k], a + at[l]) + this.between(b + at[k], b + at[l]);
        const shared = this.between(a + at[k], b + at[l]) + this.between(b + at[k], a + at[l]);
        sum += (k === l ? 1 : 2) * values[k] * values[l] * (own - shared);
      }
    }
    return [this.heightAt(site, features) - this.heightAt(other, features), Math.max(sum, SUREST * parameters.signal)];
  }

  /** Takes in the sites that the model has gained. Nothing is known of them but what the others imply. */
  catchUp(): this {
    const { model, mean, covariance } = this;
    const { levels, functions, sites, design } = model;
    while (mean.length < model.size) {
      const [site, column] = [Math.floor((mean.length - levels) / functions), (mean.length - levels) % functions];
      const { weights, residual } = sites.project(sites.correlations[site].slice(0, site));
      const [dense, row] = [new Float64Array(mean.length), new Float64Array(mean.length)];
      weights.forEach((weight, other) => (dense[levels + other * functions + column] = weight));
      multiplyPacked(row, covariance, 0, dense);
      for (const entry of row) covariance.push(entry);
      covariance.push(dense.reduce((sum, weight, i) => sum + weight * row[i], residual * design.sizes.choice[column]));
      mean.push(dense.reduce((sum, weight, i) => sum + weight * mean[i], 0));
    }
    return this;
  }

  /** Each weight keeps a share of itself, and gains a share of a new draw from the prior. */
  private renew(kept: readonly number[], fresh: readonly number[]): this {
    const { mean, covariance, model } = this;
    const { levels, functions, sites } = model;
    const { sizes } = model.design;
    for (let i = 0, start = 0; i < mean.length; start += ++i) {
      const own = kept[i];
      mean[i] *= own;
      for (let j = 0; j <= i; j++) covariance[start + j] *= own * kept[j];
      if (i < levels) covariance[start + i] += fresh[i] ** 2 * sizes.level[i];
      if (i < levels || fresh[i] === 0) continue;
      const column = (i - levels) % functions;
      const [row, size] = [sites.correlations[(i - levels - column) / functions], fresh[i] * sizes.choice[column]];
      for (let site = 0, j = levels + column; j <= i; site++, j += functions)
        covariance[start + j] += size * fresh[j] * row[site];
    }
    return this;
  }

  /** How much of a change one weight gets. */
  private shareOf({ around, only }: Change, index: number): number {
    const { levels, functions } = this.model;
    const column = (index - levels) % functions;
    if (index < levels || (only && !only.includes(column))) return 0;
    return around ? around[(index - levels - column) / functions] : 1;
  }

  change(change: Change): this {
    this.covariance[0] += change.jump;
    if (change.fresh === 0) return this;
    const shares = this.mean.map((_, i) => this.shareOf(change, i));
    const [kept, fresh] = [shares.map((one) => 1 - one * (1 - change.kept)), shares.map((one) => one * change.fresh)];
    return this.renew(kept, fresh);
  }

  /** The level wanders and the functions drift, never at a rate of 0. */
  advance(clock: number, { row, features, weight }: Reading): this {
    const { levels, functions, parameters } = this.model;
    const { wander, drift, termDrift, signal } = parameters;
    this.covariance[triangle(WANDER) + WANDER] += wander * signal * (clock - this.clock);
    this.owed += clock - this.clock;
    this.clock = clock;
    const rate = drift * signal + termDrift * (this.model.signalFor(features) - signal);
    const added = rate * this.owed - SHOWS.noise / weight;
    this.catchUp();
    if (added <= 0 || added <= SHOWS.forecast * this.varianceOf(row)) return this;
    const [shared, ofTerms] = [Math.exp(-drift * this.owed), Math.exp(-termDrift * this.owed)];
    const isShared = (i: number): boolean => i >= levels && (i - levels) % functions === 0;
    const kept = this.mean.map((_, i) => (i <= WANDER ? 1 : isShared(i) ? shared : ofTerms));
    const fresh = kept.map((share) => Math.sqrt(1 - share * share));
    this.owed = 0;
    return this.renew(kept, fresh);
  }

  /** A pool's evidence, with some variance added to its forecast's. */
  weigh({ row, value, weight }: Reading, added: number = 0): number {
    return this.model.likelihood.update(value, weight, this.meanOf(row), this.varianceOf(row) + added).evidence;
  }

  /** The same, had a change come just before it. */
  weighAfter(change: Change, reading: Reading): number {
    const [{ levels, functions, design }, { at }] = [this.model, reading.row];
    let added = change.jump;
    const values = reading.row.values.map((value, i) => {
      const share = this.shareOf(change, at[i]);
      if (share > 0) added += (share * change.fresh * value) ** 2 * design.sizes.choice[(at[i] - levels) % functions];
      return value * (1 - share * (1 - change.kept));
    });
    return this.weigh({ ...reading, row: { at, values } }, added);
  }

  /** Returns the pool's evidence. */
  learn({ row, value, weight }: Reading): number {
    const { mean, covariance, model } = this;
    const [{ length }, { at, values }] = [mean, row];
    if (gains.length < length) gains = new Float64Array(2 * length);
    // Row by row, which is how the covariance lies in memory.
    for (let j = 0, start = 0, before = 0; j < length; start += ++j) {
      let sum = 0;
      for (let k = 0; k < before; k++) sum += values[k] * covariance[start + at[k]];
      gains[j] = sum;
      if (before === at.length || at[before] !== j) continue;
      const multiple = values[before++];
      for (let i = 0; i <= j; i++) gains[i] += multiple * covariance[start + i];
    }
    let variance = SUREST * model.parameters.signal;
    for (let k = 0; k < at.length; k++) variance += values[k] * gains[at[k]];
    const update = model.likelihood.update(value, weight, this.meanOf(row), (variance = Math.abs(variance)));
    const move = update.shift / variance;
    for (let j = 0; j < length; j++) mean[j] += gains[j] * move;
    // Most pools narrow the belief very little, which is the dear part. So one in several does it for them all.
    let share = 1 - 1 / (1 + variance * update.precision);
    const least = Math.min(SHOWS.share * length, SHOWS.most);
    if (share < least) {
      if ((this.slight += share) < least) return update.evidence;
      [share, this.slight] = [this.slight, 0];
    }
    addPackedOuter(covariance, 0, gains, length, -share / variance);
    return update.evidence;
  }
}
