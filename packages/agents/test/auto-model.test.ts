import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AT, createRandom, defaultBeliefs, finished, fitGp, grid, sumOf } from '#core';
import { fitFewAxes } from '../dist/auto/fit/axes.js';
import { mergedAll } from '../dist/auto/fit/merging.js';
import { Refit } from '../dist/auto/fit/refit.js';
import { structureOf } from '../dist/auto/fit/kernel.js';
import { EVEN, factorOfPlace, fitDispersion } from '../dist/auto/model/dispersion.js';
import { Likelihood, NORMAL } from '../dist/auto/model/likelihood.js';
import { STILL } from '../dist/auto/model/parameters.js';
import { Place } from '../dist/auto/model/reward-model.js';
import { KEPT, firstSegment, nextSegment, withoutChanges, withoutTransients } from '../dist/auto/model/segments.js';
import { kurtosis } from '../dist/auto/model/surprises.js';
import { Tracker } from '../dist/auto/model/tracker.js';
import { roundOf } from './rounds.js';

const SPACE = grid({ low: [0], high: [1], points: 6 });
const [NOISE, LEVEL, OFFSET] = [0.2, 2, 0.5];
const HOUR = 3_600_000;

/** A change is its step, its kind, and for a return the index of the segment that it goes back to. */
function segmentsOf(...changes) {
  const segments = [firstSegment(0)];
  for (const [start, kind, known] of changes) segments.push(nextSegment(segments.at(-1), kind, start, segments[known]));
  return segments;
}

function trackerOf(rounds, { motion, segments = segmentsOf() } = {}) {
  const structure = structureOf(SPACE);
  const parameters = {
    likelihood: { ...NORMAL, pivot: 0, unit: 1 },
    structure,
    logs: defaultBeliefs(structure)
      .map(({ mean }) => mean)
      .with(AT.noise, Math.log(NOISE)),
    dispersion: EVEN,
    motion: { ...STILL, ...motion },
    centre: 0,
    level: LEVEL,
    offset: OFFSET,
  };
  const accounts = [{ segments, surprises: [], weight: 1 }];
  return finished(Tracker.withParameters(SPACE, { parameters, born: 0, accounts }, rounds));
}

/** One reward an hour. */
function history(seed, steps, meanAt = ([x]) => Math.sin(5 * x)) {
  const random = createRandom(seed);
  return Array.from({ length: steps }, (_, step) => {
    const point = SPACE.sample(random);
    return roundOf(step, point, meanAt(point, step) + NOISE * random.normal(), step * HOUR);
  });
}

describe('a tracker has the belief of a batch GP over place and time', () => {
  const rounds = history(1, 60);
  function expectTwin(tracker, covariance, now = 59) {
    const plain = fitGp({
      kernel: { variance: covariance([0, now], [0, now]), covariance },
      x: rounds.map(({ pools: [{ point }], step }) => [point[0], step]),
      y: rounds.map(({ pools: [{ mean }] }) => mean),
      noiseVariance: NOISE ** 2,
    });
    for (const x of [0, 0.33, 0.8]) {
      const { mean, variance } = tracker.predict(new Place([x]), tracker.occasionAt(now, now * HOUR));
      expect(mean).toBeCloseTo(plain.predict([x, now]).mean, 6);
      expect(variance).toBeCloseTo(plain.predict([x, now]).variance, 6);
    }
  }
  const { correlation, jumpVariance } = trackerOf(rounds).model;
  const shape = ([a], [b]) => OFFSET ** 2 + correlation([a], [b]);
  const steady = (a, b) => LEVEL ** 2 + shape(a, b);

  it('from merged rounds', () => expectTwin(trackerOf([mergedAll(undefined, rounds)]), steady));

  it('across a shift, which leaves the level', () => {
    const kept = (a, b) => (a[1] < 30 === b[1] < 30 ? 1 : KEPT.shift);
    expectTwin(
      trackerOf(rounds, { segments: segmentsOf([30, 'shift']) }),
      (a, b) => LEVEL ** 2 + shape(a, b) * kept(a, b),
    );
  });

  it('across a jump of the level', () => {
    const jumped = (a, b) => Number(a[1] >= 30 && b[1] >= 30);
    expectTwin(
      trackerOf(rounds, { segments: segmentsOf([30, 'jump']) }),
      (a, b) => steady(a, b) + jumpVariance * jumped(a, b),
    );
  });

  it('when a function returns, with the level that it had', () => {
    const segments = segmentsOf([20, 'replacement'], [45, 'return', 0]);
    const isAway = ([, step]) => step >= 20 && step < 45;
    expectTwin(trackerOf(rounds, { segments }), (a, b) => steady(a, b) * Number(isAway(a) === isAway(b)));
  });

  it.each([59, 70])('under drift, with a level that wanders and has cycles, at step %i', (now) => {
    const motion = { wander: 0.6, wanderRate: 0.1, cycle: 0.8, drift: 0.4, driftRate: 0.03 };
    const wave = (lag, hours, size) => (0.8 * size) ** 2 * Math.cos((2 * Math.PI * lag) / hours);
    const covariance = (a, b, lag = Math.abs(a[1] - b[1])) =>
      steady(a, b) +
      0.4 ** 2 * Math.exp(-0.03 * lag) * correlation([a[0]], [b[0]]) +
      0.6 ** 2 * Math.exp(-0.1 * lag) +
      (wave(lag, 24, 1) + wave(lag, 12, 0.35) + wave(lag, 168, 0.3));
    expectTwin(trackerOf(rounds, { motion }), covariance, now);
  });
});

it('the hypotheses date a replacement, and then a return', () => {
  const rounds = history(2, 150, ([x], step) => (step >= 50 && step < 100 ? -1 : 1) * (0.5 + 2 * Math.sin(5 * x)));
  const tracker = trackerOf(rounds.slice(0, 1));
  for (const round of rounds.slice(1)) tracker.observe(round, []);
  expect(tracker.leader.segments.slice(1)).toMatchObject([
    { start: 50, kind: 'replacement' },
    { start: 100, kind: 'return', regime: 0 },
  ]);
  expect(sumOf(tracker.hypotheses, ({ weight }) => weight)).toBeCloseTo(1, 12);
});

it('the hypotheses take a rise of all points for a jump of the level', () => {
  const rounds = history(2, 100, ([x], step) => Math.sin(5 * x) + (step >= 50 ? 2 : 0));
  const tracker = trackerOf(rounds.slice(0, 1));
  for (const round of rounds.slice(1)) tracker.observe(round, []);
  expect(tracker.leader.segments.slice(1)).toMatchObject([{ start: 50, kind: 'jump' }]);
});

describe.each([
  ['normal', NORMAL, (y, m) => (y - m) ** 2],
  ['Poisson', { low: 0, high: Infinity, power: 1 }, (y, m) => 2 * 0.3 * (y * Math.log(y / m) - y + m)],
  ['gamma', { low: 0, high: Infinity, power: 2 }, (y, m) => 2 * 0.3 ** 2 * (y / m - 1 - Math.log(y / m))],
  [
    'gamma, turned',
    { low: -Infinity, high: 1, power: 2 },
    (y, m) => 2 * 0.7 ** 2 * ((1 - y) / (1 - m) - 1 - Math.log((1 - y) / (1 - m))),
  ],
  [
    'Bernoulli',
    { low: 0, high: 1, power: 1 },
    (y, m) => 2 * 0.21 * (y * Math.log(y / m) + (1 - y) * Math.log((1 - y) / (1 - m))),
  ],
])('the %s likelihood', (_, family, deviance) => {
  // Each deviance is the textbook's, scaled so that near the pivot it is the squared error.
  const likelihood = new Likelihood({ ...family, pivot: 0.3, unit: 0.1 });

  it('reads a reward as the mode of the posterior, which a normal update reaches', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const random = createRandom(seed);
        const [observed, mean] = [0.05 + 0.9 * random(), random.normal()];
        const [noise, variance] = [Math.exp(random.normal()), Math.exp(random.normal())];
        const cost = (u) => deviance(observed, likelihood.meanAt(u)) / (0.01 * noise) + (u - mean) ** 2 / variance;
        const reading = likelihood.read(observed, noise, { mean, variance });
        expect(reading.deviance).toBeCloseTo(cost(reading.mode), 5);
        expect(cost(reading.mode)).toBeLessThan(Math.min(cost(reading.mode - 1e-3), cost(reading.mode + 1e-3)));
        expect(mean + ((reading.value - mean) * variance) / (variance + reading.noise)).toBeCloseTo(reading.mode, 4);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it('has a link that its inverse undoes, with the slope that it states', () => {
    expect(likelihood.latentOf(likelihood.meanAt(1.7))).toBeCloseTo(1.7, 10);
    const slope = (likelihood.meanAt(1.7001) - likelihood.meanAt(1.6999)) / 2e-4;
    expect(0.1 * likelihood.stretchAt(1.7)).toBeCloseTo(slope, 8);
  });
});

it("the noise's shape is even unless places differ beyond chance", () => {
  const shapeOf = (...variances) =>
    fitDispersion(
      variances.map((variance, i) => ({ point: [i], freedom: 500, squares: 500 * variance })),
      3,
    );
  expect(shapeOf(1, 1.05, 0.95)).toBe(EVEN);
  const factors = [0, 1, 2, 3].map((i) => factorOfPlace(shapeOf(1, 1, 4), [i], ([a], [b]) => Number(a === b)));
  [0.5, 0.5, 2, 1].forEach((factor, i) => expect(factors[i]).toBeCloseTo(factor, 1));
});

it('the kurtosis of rewards that come with a chance p is near 1/p', () => {
  const surprises = [1, 2, 3, 4].map((i) => ({ step: 100 * i, gap: 1, size: 100, aside: false }));
  expect(kurtosis(surprises, 399, 0) / 100).toBeCloseTo(1, 1);
  expect(kurtosis([], 399, 0)).toBeCloseTo(3, 0);
});

it('undoes changes with their counts', () => {
  const segments = segmentsOf([50, 'replacement'], [53, 'return', 0], [90, 'replacement']);
  expect(withoutChanges(segments, ({ start }) => start < 60)).toEqual(segmentsOf([90, 'replacement']));
});

it('keeps the function of a return whose earlier segments are gone, when it undoes another change', () => {
  const [first, , ...rest] = segmentsOf([10, 'replacement'], [20, 'replacement'], [30, 'shift'], [40, 'return', 1]);
  expect(withoutChanges([first, ...rest], ({ kind }) => kind === 'shift').map(({ regime }) => regime)).toEqual([
    0, 20, 10,
  ]);
});

it('takes a brief function for noise, unless changes are frequent', () => {
  const segments = segmentsOf(...[50, 100, 150, 153, 200].map((start) => [start, 'replacement']));
  expect([5000, 250].map((age) => withoutTransients(segments, age).length)).toEqual([5, 6]);
});

it('stepwise selection finds the two axes of twelve that matter', () => {
  const random = createRandom(1);
  const samples = Array.from({ length: 50 }, () => {
    const point = Array.from({ length: 12 }, () => random());
    return { point, epoch: 0, value: Math.sin(5 * point[3]) + Math.cos(4 * point[9]) + 0.05 * random.normal() };
  });
  const structure = { dimension: 12, geometry: 'smooth' };
  expect(
    finished(fitFewAxes({ structure, blocks: [samples], beliefs: defaultBeliefs(structure) })).structure.axes,
  ).toEqual([3, 9]);
});

it('finishes a restored refit that takes fewer parts than its stored state had done', () => {
  const order = { fits: true, length: 20, age: 0, tracker: null, ruledOut: [], scatter: { repeats: [], until: 0 } };
  const [usual, overrun] = [0, 10_000].map((parts) =>
    new Refit(SPACE, undefined, { ...order, parts, cost: 0, waited: 0 }, history(1, 20)).advance(0),
  );
  expect(overrun.tracker.save()).toEqual(usual.tracker.save());
});
