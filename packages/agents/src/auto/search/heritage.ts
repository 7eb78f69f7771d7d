import { meanOf, type Point, type Space } from '#core';
import { Combinations } from './combinations.js';
import { Survey, addScaled, type Prior } from './survey.js';

/** A combination that has been tried in one world. */
export interface Find {
  readonly point: Point;
  /** The logarithm of the size of its first reward, and the mean of the first few. */
  readonly first: number;
  mean: number;
  count: number;
}

/** How much of the past worlds' mean shape a new one is expected to have, and the doubt about each world's part. */
const INHERITED = { share: 0.7, doubt: 0.3 };
/** Keeps a nearly flat shape from being blown up to the others' size. */
const LEAST_SPREAD = 0.05;

function worldOf(
  space: Space,
  finds: readonly Find[],
  sample: Combinations,
): { level: number; spread: number; shapeAt: (combinations: Combinations) => Float64Array } {
  const survey = new Survey(space, () => ({ means: Float64Array.of(finds[0].first), shapes: [] }));
  for (const { point, first } of finds) survey.observe(point, first);
  const corrections = survey.corrections();
  const sampled = [...corrections(sample)];
  const centre = meanOf(sampled);
  return {
    level: finds[0].first + centre,
    spread: Math.sqrt(meanOf(sampled.map((value) => (value - centre) ** 2))) + LEAST_SPREAD,
    shapeAt: (combinations) => corrections(combinations).map((value) => value - centre),
  };
}

/**
 * The prior of a new world: what was good in past worlds is the first guess, and its values show which it is like.
 *
 * @param sample - Points spread over the table.
 */
export function heritageOf(
  space: Space,
  past: readonly (readonly Find[])[],
  opening: Find,
  sample: readonly Point[],
): Prior {
  const sampled = new Combinations(space, sample);
  const worlds = past.map((finds) => worldOf(space, finds, sampled));
  const priorAbout =
    (level: number): Prior =>
    (combinations) => {
      const means = new Float64Array(combinations.points.length).fill(level);
      const shapes = worlds.map(({ shapeAt, spread }) => {
        const shape = shapeAt(combinations);
        addScaled(means, INHERITED.share / worlds.length, shape);
        return shape.map((value) => (value * INHERITED.doubt) / (spread * Math.sqrt(worlds.length)));
      });
      return { means, shapes };
    };
  const own = opening.first - priorAbout(0)(new Combinations(space, [opening.point])).means[0];
  return priorAbout((own + (worlds.at(-1)?.level ?? own)) / 2);
}
