import { meanOf, type Point, type Prediction, type Space } from '#core';
import { sumOf } from '../data/pool.js';
import type { Region } from '../region.js';
import { Survey, tableCorrelation } from './survey.js';

/** A combination that has been tried in one world. */
export interface Find {
  readonly point: Point;
  /** The logarithm of the size of its first reward, and the mean of the first few. */
  readonly first: number;
  mean: number;
  count: number;
}

/** An untried combination, and its expected gain at each later step for the expected cost of one try. */
export interface Prospect {
  readonly point: Point;
  readonly worth: number;
}

/** How much of the past worlds' shape a new one is expected to have. */
const INHERITED = 0.7;
/** The logarithms' standard deviation before any is seen, and the number of finds that this belief counts for. */
const USUAL = { deviation: 1.5, finds: 2 };
/** Tries are chosen for looking good, so they scatter less than the table does. */
const WIDER = 1.6;
/** A wider lognormal has so long a tail that no try would seem worth its cost. */
const MOST_DEVIATION = 1.5;
/** The least cost of a try, in standard deviations. */
const TOLL = 0.06;
const COUNTS = { cover: 4096, level: 64, kept: 256 };

/** The normal distribution function, within 2e-4 (Bowling and others, 2009). */
const normalBelow = (z: number): number => 1 / (1 + Math.exp(-1.5976 * z - 0.07056 * z ** 3));

/** For a reward of sign · e^d beside a known one of sign · 1, with d normal: the expected gain where it is better, and loss. */
export function oddsOf({ mean, variance }: Prediction, sign: number): { gain: number; loss: number } {
  const deviation = Math.sqrt(variance);
  const size = Math.exp(Math.min(mean + variance / 2, 40));
  const z = mean / deviation;
  return { gain: sign * (size * normalBelow(sign * (z + deviation)) - normalBelow(sign * z)), loss: sign * (1 - size) };
}

function surveyOf(space: Space, finds: readonly Find[], priorMean: (point: Point) => number): Survey {
  const survey = new Survey(tableCorrelation(space), priorMean);
  for (const { point, first } of finds) survey.observe(point, first);
  return survey;
}

/** What is worth trying in the present world. What was good in past worlds is the first guess. */
export class Prospects {
  private readonly cover: Point[];
  private readonly survey: Survey;
  private readonly pastWeights: number[];
  private ranking: { key: string; prospects: Prospect[] } | undefined;

  constructor(
    space: Space,
    private readonly region: Region,
    past: readonly (readonly Find[])[],
    private readonly finds: readonly Find[],
  ) {
    this.cover = region.cover(COUNTS.cover);
    const worlds = past.map((own) => {
      const survey = surveyOf(space, own, () => own[0].first);
      return { survey, level: meanOf(this.cover.slice(0, COUNTS.level).map((point) => survey.predict(point).mean)) };
    });
    const shape = (point: Point): number =>
      (INHERITED * sumOf(worlds, ({ survey, level }) => survey.predict(point).mean - level)) / (worlds.length || 1);
    const own = finds[0].first - shape(finds[0].point);
    const level = (own + (worlds.at(-1)?.level ?? own)) / 2;
    this.survey = surveyOf(space, [], (point) => level + shape(point));
    this.pastWeights = worlds.flatMap(({ survey }) => survey.weights.slice(1));
  }

  /** Takes in the newest finds, and returns the logarithms' prior variance as they and the past ones show it. */
  private catchUp(): number {
    const { survey, finds } = this;
    for (const { point, first } of finds.slice(survey.weights.length)) survey.observe(point, first);
    const weights = [...this.pastWeights, ...survey.weights.slice(1)];
    const squares = USUAL.finds * USUAL.deviation ** 2 + WIDER ** 2 * sumOf(weights, (weight) => weight ** 2);
    return Math.min(squares / (USUAL.finds + weights.length), MOST_DEVIATION ** 2);
  }

  /** Of the logarithm. */
  predict(point: Point): Prediction {
    const scale = this.catchUp();
    const { mean, variance } = this.survey.predict(point);
    return { mean, variance: scale * variance };
  }

  /** The most worthwhile first. */
  beside(best: Find, sign: number): Prospect[] {
    const { survey, finds } = this;
    const key = `${finds.length} ${best.point} ${best.mean}`;
    if (this.ranking?.key === key) return this.ranking.prospects;
    const scale = this.catchUp();
    const prospects = [...this.cover, ...this.region.variants(best.point)].flatMap((point) => {
      const { mean, variance } = survey.predict(point);
      if (variance < 1e-9) return [];
      const { gain, loss } = oddsOf({ mean: mean - best.mean, variance: scale * variance }, sign);
      return { point, worth: gain / (Math.max(loss, 0) + TOLL * Math.sqrt(scale)) };
    });
    this.ranking = { key, prospects: prospects.sort((a, b) => b.worth - a.worth).slice(0, COUNTS.kept) };
    return this.ranking.prospects;
  }
}
