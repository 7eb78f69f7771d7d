import type { Point, Prediction, Space } from '#core';
import { sumOf } from '../data/pool.js';
import type { Region } from '../region.js';
import { heritageOf, type Find } from './heritage.js';
import { Survey, type Forecast } from './survey.js';

/** An untried combination, and its expected gain at each later step for the expected cost of one try. */
export interface Prospect {
  readonly point: Point;
  readonly worth: number;
  /** That it beats the best. */
  readonly chance: number;
}

/** The logarithms' standard deviation before any is seen, and the number of finds that this belief counts for. */
const USUAL = { deviation: 2, finds: 6 };
/** Tries are chosen for looking good, so they scatter less than the table does. */
const WIDER = 1.2;
/** A wider lognormal has so long a tail that no try would seem worth its cost. */
const MOST_DEVIATION = 3;
/** The least cost of a try, in standard deviations. */
const TOLL = 0.04;
/** A combination this many deviations from being the best is not weighed. */
const HOPELESS = 3.5;
/** The combinations that are weighed, those that give a past world's level, and the prospects that are kept. */
const COUNTS = { cover: 5000, sample: 256, kept: 128 };
/** Each setting must have differed from the best's in this many finds. For that, a few candidates are kept. */
const VARIED = { finds: 4, kept: 8 };

/** The normal distribution function, within 2e-4 (Bowling and others, 2009). */
const normalBelow = (z: number): number => 1 / (1 + Math.exp(-1.5976 * z - 0.07056 * z * z * z));

/** For a reward of sign · e^d beside a known one of sign · 1, with d normal: the expected gain where it is better, and loss. */
export function oddsOf({ mean, variance }: Prediction, sign: number): { gain: number; loss: number; chance: number } {
  const deviation = Math.sqrt(variance);
  const size = Math.exp(Math.min(mean + variance / 2, 40));
  const z = mean / deviation;
  const chance = normalBelow(sign * z);
  return { gain: sign * (size * normalBelow(sign * (z + deviation)) - chance), loss: sign * (1 - size), chance };
}

/** What is worth trying in the present world. */
export class Prospects {
  private readonly survey: Survey;
  private cover: Forecast | undefined;
  private variants: { of: Find; forecast: Forecast } | undefined;
  private ranking: { of: Find; mean: number; finds: number; prospects: Prospect[] } | undefined;
  private unvaried: { of: Find; finds: number; points: Point[] } | undefined;

  constructor(
    space: Space,
    private readonly region: Region,
    past: readonly (readonly Find[])[],
    private readonly finds: readonly Find[],
  ) {
    this.survey = new Survey(space, heritageOf(space, past, finds[0], region.cover(COUNTS.sample)));
  }

  /** Takes in the newest finds, and returns the logarithms' prior variance as they show it. */
  private catchUp(): number {
    const { survey, finds } = this;
    for (const { point, first } of finds.slice(survey.pivots.length)) survey.observe(point, first);
    const squares = sumOf(survey.pivots.slice(1), ({ weight }) => (WIDER * weight) ** 2);
    return Math.min(
      (USUAL.finds * USUAL.deviation ** 2 + squares) / (USUAL.finds + finds.length - 1),
      MOST_DEVIATION ** 2,
    );
  }

  /** Of the logarithm. */
  predict(point: Point): Prediction {
    const scale = this.catchUp();
    const { means, variances } = this.survey.forecast([point]);
    return { mean: means[0], variance: scale * Math.max(variances[0], 0) };
  }

  /** At the cover, and where that is not the whole table, at the combinations one setting from the best. */
  private forecasts(best: Find): Forecast[] {
    const { survey, region } = this;
    this.cover ??= survey.forecast(region.cover(COUNTS.cover));
    if (this.cover.means.length < COUNTS.cover) return [this.cover.following(survey)];
    if (this.variants?.of !== best)
      this.variants = { of: best, forecast: survey.forecast(region.variants(best.point)) };
    return [this.cover.following(survey), this.variants.forecast.following(survey)];
  }

  /**
   * Hopeful combinations that change a setting which has hardly been varied. A plateau along the other settings makes
   * the model sure of itself, though it says nothing about this one.
   */
  departures(best: Find, sign: number): Point[] {
    const { unvaried, finds } = this;
    if (unvaried?.of === best && unvaried.finds === finds.length) return unvaried.points;
    const scale = this.catchUp();
    const points = best.point.flatMap((value, axis) => {
      if (finds.filter(({ point }) => point[axis] !== value).length >= VARIED.finds) return [];
      const hopes = this.forecasts(best).flatMap(({ combinations, means, variances }) =>
        combinations.points
          .map((point, i) => ({ point, hope: sign * means[i] + Math.sqrt(scale * variances[i]) }))
          .filter(({ point }, i) => point[axis] !== value && variances[i] >= 1e-9),
      );
      return hopes
        .sort((a, b) => b.hope - a.hope)
        .slice(0, VARIED.kept)
        .map(({ point }) => point);
    });
    this.unvaried = { of: best, finds: finds.length, points };
    return points;
  }

  /** The most worthwhile first. */
  beside(best: Find, sign: number): Prospect[] {
    const { ranking, finds } = this;
    if (ranking?.of === best && ranking.mean === best.mean && ranking.finds === finds.length) return ranking.prospects;
    const scale = this.catchUp();
    let [prospects, least]: [Prospect[], number] = [[], 0];
    const leading = (): Prospect[] => prospects.sort((a, b) => b.worth - a.worth).slice(0, COUNTS.kept);
    for (const { combinations, means, variances } of this.forecasts(best)) {
      for (let i = 0; i < means.length; i++) {
        const gap = { mean: means[i] - best.mean, variance: scale * variances[i] };
        if (variances[i] < 1e-9 || -sign * gap.mean > HOPELESS * Math.sqrt(gap.variance)) continue;
        const { gain, loss, chance } = oddsOf(gap, sign);
        const worth = gain / (Math.max(loss, 0) + TOLL * Math.sqrt(scale));
        if (worth <= least || prospects.push({ point: combinations.points[i], worth, chance }) < 2 * COUNTS.kept)
          continue;
        prospects = leading();
        least = prospects[COUNTS.kept - 1].worth;
      }
    }
    this.ranking = { of: best, mean: best.mean, finds: finds.length, prospects: leading() };
    return this.ranking.prospects;
  }
}
