// The evidence for a term that the model lacks, from what its forecasts left unexplained.
import { clamp, sumOf, zeros } from '#core';
import { isOutlier, type FieldValue, type Pool } from '../history/pool.js';
import type { Term } from '../model/design.js';
import { cellOf, featuresOf, widthOf, type Knots } from '../model/factors.js';
import type { Hindsight } from './hindsight.js';

/**
 * The score and the information that a pool has for any addition to its latent value. Its zone is a part of the space
 * and a function, within which a term of the choice is taken to be even.
 */
export type Residual = Readonly<Record<'score' | 'information' | 'zone', number> & { pool: Pool }>;

/** Points that correlate this much share a zone. The last few functions are looked at. */
const ZONES = { correlation: 0.6, most: 12, functions: 3 };
/** One pool counts for no more than so many deviations. */
const FARTHEST = 5;

export function residualsOf({ pools, traces, model }: Hindsight): Residual[] {
  const [{ likelihood, sites }, centres, residuals] = [model, [] as number[], [] as Residual[]];
  for (let i = pools.length - 1, age = 0; i >= 0 && age < ZONES.functions; i--) {
    const [pool, site, trace] = [pools[i], sites.nearestTo(pools[i].point), traces.get(pools[i])];
    if (!trace || isOutlier(pool)) continue;
    const correlations = centres.map((centre) => sites.correlation(site, centre));
    const [best, mean] = [Math.max(...correlations), likelihood.mean(trace.latent)];
    const zone =
      best < ZONES.correlation && centres.length < ZONES.most ? centres.push(site) - 1 : correlations.indexOf(best);
    const information = 1 / (model.noiseAt(site, mean) / pool.weight + trace.variance);
    const limit = FARTHEST * Math.max(Math.sqrt(information), 1);
    const miss = (likelihood.standard(pool.mean) - mean) / likelihood.slope(mean);
    const score = clamp(information * miss, -limit, limit);
    residuals.push({ pool, score, information, zone: age * ZONES.most + zone });
    if (pool.event?.name !== undefined) age++;
  }
  return residuals;
}

/** The log likelihood that a normal weight of some variance gains. */
const gainOf = (score: number, information: number, size: number): number =>
  ((score * score * size) / (1 + information * size) - Math.log1p(information * size)) / 2;

/** The log likelihood that a term of some role and size would gain. */
export type Gain = (role: Term['role'], size: number) => number;

/** A term of the choice is weighed beside one of the level. */
export function screened(residuals: Residual[], { factor, cells }: Pick<Term, 'factor' | 'cells'>, knots: Knots): Gain {
  const [width, zones] = [widthOf(factor), ZONES.most * ZONES.functions];
  const places = new Map<FieldValue | undefined, number>(cells.map((cell, i) => [cell, i * width]));
  const [scores, informations] = [zeros(cells.length * width * zones), zeros(cells.length * width * zones)];
  for (const { pool, score, information, zone } of residuals) {
    const place = places.get(cellOf(factor, pool)) ?? -1;
    (place < 0 ? [] : featuresOf(factor, pool, knots)).forEach((feature, k) => {
      scores[(place + k) * zones + zone] += feature * score || 0;
      informations[(place + k) * zones + zone] += feature * feature * information || 0;
    });
  }
  function gainWith(level: number, choice: number): number {
    // What all cells have in common is the model's already, and is no evidence against the term.
    const common = zeros(width * (zones + 1));
    let sum = 0;
    for (let column = 0; column < cells.length * width; column++) {
      let [score, information] = [0, 0];
      for (let zone = 0, at = column * zones; zone < zones; zone++, at++) {
        const left = informations[at] && 1 / (1 + informations[at] * choice);
        sum += left && gainOf(scores[at], informations[at], choice);
        score += scores[at] * left;
        information += informations[at] * left;
        common[(column % width) * (zones + 1) + zone] += informations[at] * left;
      }
      sum += gainOf(score, information, level);
      common[(column % width) * (zones + 1) + zones] += information && 1 / (1 + information * level);
    }
    return cells.length > 1 ? sum - sumOf(common, (information) => Math.log(information || 1)) / 2 : sum;
  }
  return (role, size) =>
    role === 'level' ? gainWith(size, 0) - gainWith(0, 0) : gainWith(size, size) - gainWith(size, 0);
}
