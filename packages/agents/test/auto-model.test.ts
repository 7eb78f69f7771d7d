import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AT, createRandom, defaultBeliefs, fitGp, grid, finished } from '#core';
import { Candidates, coverOf } from '../dist/auto/choice/candidates.js';
import { highestIndex, horizonOf } from '../dist/auto/choice/upper-bound.js';
import { poolOf, pooledByPoint, sumOf } from '../dist/auto/data/pool.js';
import { fitFewAxes } from '../dist/auto/model/axes.js';
import { IDENTITY, latentOf, meanOfLatent, readingOf } from '../dist/auto/model/link.js';
import { EVEN_NOISE, factorOfPlace, fitNoiseShape } from '../dist/auto/model/noise.js';
import { Place } from '../dist/auto/model/reward-model.js';
import { SHIFT_CORRELATION, firstSegment, nextSegment, withoutBrief } from '../dist/auto/model/segments.js';
import { kurtosis } from '../dist/auto/model/surprises.js';
import { Tracker, structureOf } from '../dist/auto/model/tracker.js';
import { signalUnits } from '../dist/auto/model/units.js';
import { Refit } from '../dist/auto/refit.js';

const SPACE = grid({ low: [0], high: [1], points: 6 });
const NOISE = 0.2;

function segmentsOf(...changes) {
  const segments = [firstSegment(0)];
  for (const [start, kind, regime, shifts = 0] of changes)
    segments.push(nextSegment(segments.at(-1), { start, kind, regime, shifts }));
  return segments;
}

function trackerOf(pools, { drifts = false, segments = segmentsOf() } = {}) {
  const structure = structureOf(SPACE, drifts);
  const logs = defaultBeliefs(structure)
    .map(({ mean }) => mean)
    .with(AT.noise, Math.log(NOISE));
  const parameters = { structure, logs, centre: 0, spread: 1, level: 0.5, noise: EVEN_NOISE, link: IDENTITY };
  return finished(Tracker.withParameters(SPACE, parameters, 0, [{ segments, surprises: [], weight: 1 }], pools));
}

function history(seed, steps, meanAt = ([x]) => Math.sin(5 * x)) {
  const random = createRandom(seed);
  return Array.from({ length: steps }, (_, time) => {
    const point = SPACE.sample(random);
    return poolOf(point, meanAt(point, time) + NOISE * random.normal(), time);
  });
}

describe('a tracker has the belief of a batch GP over place and time', () => {
  const pools = history(1, 60);
  function expectTwin(tracker, covariance) {
    const plain = fitGp({
      kernel: { variance: covariance([0, 0], [0, 0]), covariance },
      x: pools.map(({ point, time }) => [point[0], time]),
      y: pools.map(({ mean }) => mean),
      noiseVariance: NOISE ** 2,
    });
    for (const x of [0, 0.33, 0.8]) {
      const { mean, variance } = tracker.model.forecast(tracker.leader.filter, new Place([x]));
      expect(mean).toBeCloseTo(plain.predict([x, 59]).mean, 6);
      expect(variance).toBeCloseTo(plain.predict([x, 59]).variance, 6);
    }
  }
  const { correlation } = trackerOf(pools).model;
  const steady = ([a], [b]) => 0.25 + correlation([a], [b]);

  it('from pooled rewards', () => expectTwin(trackerOf(pooledByPoint(pools)), steady));

  it('across a shift', () => {
    const segments = segmentsOf([30, 'shift', 0, 1]);
    expectTwin(
      trackerOf(pools, { segments }),
      (a, b) => steady(a, b) * (a[1] < 30 === b[1] < 30 ? 1 : SHIFT_CORRELATION),
    );
  });

  it('when a function returns', () => {
    const segments = segmentsOf([20, 'replacement', 20], [45, 'return', 0]);
    const isAway = ([, time]) => time >= 20 && time < 45;
    expectTwin(trackerOf(pools, { segments }), (a, b) => steady(a, b) * Number(isAway(a) === isAway(b)));
  });

  it('under drift', () => {
    const tracker = trackerOf(pools, { drifts: true });
    const { logs } = tracker.model.parameters;
    const part = (size, rate, lag) => Math.exp(2 * logs[size] - Math.exp(logs[rate]) * Math.abs(lag));
    expectTwin(
      tracker,
      ([a, s], [b, t]) =>
        steady([a], [b]) +
        correlation([a], [b]) * part(AT.moving, AT.movingRate, s - t) +
        part(AT.shared, AT.sharedRate, s - t),
    );
  });
});

it('the hypotheses date a replacement, and then a return', () => {
  const pools = history(2, 150, ([x], time) => (time >= 50 && time < 100 ? -1 : 1) * (1 + Math.sin(5 * x) / 2));
  const tracker = trackerOf(pools.slice(0, 1));
  for (const pool of pools.slice(1)) tracker.observe(pool, []);
  expect(tracker.leader.segments.slice(1)).toMatchObject([
    { start: 50, kind: 'replacement' },
    { start: 100, kind: 'return', regime: 0 },
  ]);
  expect(sumOf(tracker.hypotheses, ({ weight }) => weight)).toBeCloseTo(1, 12);
});

it('the lazy search finds the index that a full pass finds', () => {
  const [first, ...rest] = history(3, 60);
  const tracker = trackerOf([first]);
  const candidates = new Candidates(tracker.model, coverOf(SPACE));
  for (const pool of rest) {
    tracker.observe(pool, ['replacement', 'shift', 'return']);
    const indices = candidates.places.map((place) => {
      const { mean, variance } = tracker.model.forecast(tracker.leader.filter, place);
      const gain = (0.04 * horizonOf(tracker) * variance) / (variance + 2 * NOISE ** 2);
      return mean + (1 + 2 / tracker.age) * 1.4 * Math.sqrt(variance * Math.log1p(gain));
    });
    const situation = { space: SPACE, tracker, candidates, pending: [], isAvoided: () => false };
    expect(highestIndex(situation)).toEqual(candidates.places[indices.indexOf(Math.max(...indices))].point);
  }
});

it('a reading is the mode of the quasi-posterior, and a normal update reaches it', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = createRandom(seed);
      const [slope, latent, mean] = [random.normal(), 2 * random.normal(), random.normal()];
      const [noise, variance] = [Math.exp(random.normal()), Math.exp(random.normal())];
      const cost = (f, d = slope * (latent - f)) =>
        (2 * (Math.expm1(d) - d)) / (slope ** 2 * noise) + (f - mean) ** 2 / variance;
      const { mode, value, deviance } = readingOf(slope, latent, noise, { mean, variance });
      expect(deviance).toBeCloseTo(cost(mode), 6);
      expect(cost(mode)).toBeLessThan(Math.min(cost(mode - 1e-4), cost(mode + 1e-4)));
      expect(mean + ((value - mean) * variance) / (variance + noise)).toBeCloseTo(mode, 6);
    }),
    { seed: 1 },
  );
});

it('a link with its bound at zero is the logarithm', () => {
  const link = { slope: 1, pivot: 1 };
  expect(latentOf(link, 20)).toBeCloseTo(1 + Math.log(20), 12);
  expect(meanOfLatent(link, 1 + Math.log(0.2))).toBeCloseTo(0.2, 12);
});

it("the noise's shape is even unless places differ beyond chance", () => {
  const shapeOf = (...variances) =>
    fitNoiseShape(
      variances.map((variance, i) => ({ point: [i], freedom: 500, squares: 500 * variance })),
      3,
    );
  expect(shapeOf(1, 1.05, 0.95)).toBe(EVEN_NOISE);
  const factors = [0, 1, 2, 3].map((i) => factorOfPlace(shapeOf(1, 1, 4), [i], ([a], [b]) => Number(a === b)));
  [0.5, 0.5, 2, 1].forEach((factor, i) => expect(factors[i]).toBeCloseTo(factor, 1));
});

it('the kurtosis of rewards that come with a chance p is near 1/p', () => {
  const surprises = [1, 2, 3, 4].map((i) => ({ time: 100 * i, gap: 1, size: 100, aside: false }));
  expect(kurtosis(surprises, 399, 0) / 100).toBeCloseTo(1, 1);
  expect(kurtosis([], 399, 0)).toBeCloseTo(3, 0);
});

it('the units of exact values are their mean and standard deviation', () => {
  const { centre, spread } = signalUnits([[1, 2, 6].map((value, i) => poolOf([i], value, i))], [[1, 1, 1]]);
  expect(centre).toBeCloseTo(3, 12);
  expect(spread).toBeCloseTo(Math.sqrt(7), 12);
});

it('a brief excursion is undone, with its counts', () => {
  const segments = segmentsOf([50, 'replacement', 50], [53, 'return', 0], [90, 'replacement', 90]);
  expect(withoutBrief(segments, false)).toEqual(segmentsOf([90, 'replacement', 90]));
});

it('stepwise selection finds the two axes of twelve that matter', () => {
  const random = createRandom(1);
  const samples = Array.from({ length: 50 }, (_, time) => {
    const point = Array.from({ length: 12 }, () => random());
    return { point, time, epoch: 0, value: Math.sin(5 * point[3]) + Math.cos(4 * point[9]) + 0.05 * random.normal() };
  });
  const structure = { dimension: 12, geometry: 'smooth', drifts: false };
  expect(
    finished(fitFewAxes({ structure, blocks: [samples], beliefs: defaultBeliefs(structure) })).structure.axes,
  ).toEqual([3, 9]);
});

it('finishes a restored refit that takes fewer parts than its stored state had done', () => {
  const space = grid({ low: [0], high: [1], points: 20 });
  const history = Array.from({ length: 20 }, (_, t) => poolOf(space.point(t), Math.sin(t / 3), t));
  const order = { length: 20, age: 0, steady: null, drifting: null, drifts: false, fitsDrift: true, ruledOut: [] };
  const [usual, overrun] = [0, 10_000].map((parts) =>
    new Refit(space, undefined, { ...order, parts, cost: 0, waited: 0 }, history).advance(0),
  );
  expect(overrun.steady.save()).toEqual(usual.steady.save());
});
