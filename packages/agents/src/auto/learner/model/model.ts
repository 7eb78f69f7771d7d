// link(mean reward) = level(visitor, t) + f(point, visitor, t), as one Gaussian vector: the level's weights, and then for each
// site its value in each function.
import { sumOf, type Point } from '#core';
import { CHANGE, TABLE } from '../../constants.js';
import type { Event, Pool } from '../history/pool.js';
import { Design, type Features, type Sparse, type Term } from './design.js';
import type { Knots } from './factors.js';
import { Likelihood, type Family } from './likelihood.js';
import type { Shape } from './site-kernel.js';
import type { Sites } from './sites.js';

/** All that is fitted. Variances are of the latent value, and rates are for one step. */
export interface Parameters extends Shape {
  readonly family: Family;
  readonly dispersion: number;
  /** The points whose dispersion is some multiple of that. */
  readonly ratios: readonly { readonly point: Point; readonly ratio: number }[];
  /** The least and the greatest reward that is known to recur, however far it lies from a mean. */
  readonly tails: readonly number[];
  readonly centre: number;
  readonly signal: number;
  /** The rates at which the shared function and the terms lose their correlation, and at which the level's variance grows. */
  readonly drift: number;
  readonly termDrift: number;
  readonly wander: number;
  readonly terms: readonly Term[];
  readonly knots: Knots;
  /** The noise's variance ÷ the function's, and the steps that a function usually lasts. */
  readonly ratio: number;
  readonly life: number;
}

/** Every change is one operator: f ← kept · f + fresh · (a new draw), and the level's variance grows by `jump`. */
export interface Change extends Readonly<Record<'kept' | 'fresh' | 'jump', number>> {
  /** How much of it each site gets, and the functions that it is confined to. Without them, it is everywhere. */
  readonly around?: readonly number[];
  readonly only?: readonly number[];
}

/** A pool in the model's terms. `row` gives its latent value from the weights, and `weight` allows for its dispersion. */
export interface Reading extends Readonly<Record<'site' | 'value' | 'weight', number>> {
  readonly features: Features;
  readonly row: Sparse;
}

export class Model {
  readonly likelihood: Likelihood;
  readonly design: Design;
  /** The numbers of the level's weights, and of functions. */
  readonly levels: number;
  readonly functions: number;
  private readonly ratios: number[] = [];

  constructor(
    readonly parameters: Parameters,
    readonly sites: Sites,
  ) {
    this.likelihood = new Likelihood(parameters.family, sites.kernel.table && TABLE.freedom);
    this.design = new Design(parameters.terms, parameters.knots, parameters.signal);
    [this.levels, this.functions] = [this.design.sizes.level.length, this.design.sizes.choice.length];
    for (const { point, ratio } of parameters.ratios) this.ratios[sites.nearestTo(point)] = ratio;
  }

  get size(): number {
    return this.levels + this.sites.points.length * this.functions;
  }

  /** What one update of a belief costs, in about microseconds. */
  get cost(): number {
    return 1 + this.design.terms.length / 2 + this.size ** 2 / 1500;
  }

  dispersionAt(site: number): number {
    return this.parameters.dispersion * (this.ratios[site] ?? 1);
  }

  /** The variance of one reward on the latent scale. */
  noiseAt(site: number, mean: number): number {
    return this.dispersionAt(site) / this.likelihood.information(mean);
  }

  /** The prior variance of the function at any point, for one visitor. */
  signalFor({ choice: { at, values } }: Features): number {
    return sumOf(at, (column, i) => this.design.sizes.choice[column] * values[i] ** 2);
  }

  /** The combination of the weights that gives the level, if it is wanted, and a sum of the function at some sites. */
  rowOf({ level, choice }: Features, sites: Sparse, withLevel: boolean): Sparse {
    const row = withLevel ? { at: level.at.slice(), values: level.values.slice() } : { at: [], values: [] };
    for (let i = 0; i < sites.at.length; i++) {
      for (let k = 0; k < choice.at.length; k++) {
        row.at.push(this.levels + sites.at[i] * this.functions + choice.at[k]);
        row.values.push(sites.values[i] * choice.values[k]);
      }
    }
    return row;
  }

  /** Makes the pool's point a site, if it is none. */
  read(pool: Pool, features: Features = this.design.encode(pool)): Reading {
    const site = this.sites.add(pool.point);
    const row = this.rowOf(features, { at: [site], values: [1] }, true);
    const weight = pool.weight / this.dispersionAt(site);
    return { site, features, row, weight, value: this.likelihood.standard(pool.mean) };
  }

  changeOf({ kind, point, scale = 1 }: Event, { site, features: { own } }: Reading): Change {
    const [{ signal }, kept] = [this.parameters, this.sites.kernel.table ? CHANGE.keptInTable : CHANGE.kept];
    if (kind === 'jump') return { kept: 1, fresh: 0, jump: scale * scale * signal };
    if (kind === 'nudge') return { kept, fresh: Math.sqrt(1 - kept * kept), jump: 0 };
    if (kind === 'segment') return { kept: 0, fresh: CHANGE.size, jump: 0, only: own };
    if (kind !== 'local' && kind !== 'found')
      return { kept: 0, fresh: 1, jump: (CHANGE.level + 4 * (scale - 1) ** 2) * signal };
    const around = this.sites.near(point ? this.sites.nearestTo(point) : site);
    return { kept: 0, fresh: scale * CHANGE.size, jump: 0, around, only: own.length > 0 ? own : undefined };
  }
}
