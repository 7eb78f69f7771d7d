import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { box, createRandom, finished, fitGp, grid, sumOf } from '#core';
import { CHANGE, SHOCK } from '../dist/auto/constants.js';
import { usedAxes, usualShape, withBestAxes } from '../dist/auto/learner/fit/axes.js';
import { built } from '../dist/auto/learner/fit/refit.js';
import { gainOfResizing } from '../dist/auto/learner/fit/resize.js';
import { Evidence } from '../dist/auto/learner/fit/search.js';
import { ANYONE, poolOf, withEvent } from '../dist/auto/learner/history/pool.js';
import { Kernel } from '../dist/auto/learner/model/site-kernel.js';
import { Likelihood } from '../dist/auto/learner/model/likelihood.js';

const SPACE = grid({ low: [0], high: [1], points: 6 });
const NOISE = 0.2;

const parametersOf = (space, changes) => ({
  ...usualShape(space),
  family: { kind: 'normal', edge: 0, unit: 1, sign: 1 },
  ...{ dispersion: NOISE ** 2, ratios: [], tails: [], centre: 0, signal: 1, ratio: NOISE ** 2, life: 500 },
  ...{ drift: 0, termDrift: 0, wander: 0, terms: [], knots: [] },
  ...changes,
});

/** The events of the first `settled` pools are taken as known. */
function trackerOf(pools, changes, settled = pools.length) {
  const fit = { parameters: parametersOf(SPACE, changes), points: [], settled, watched: 0, watches: [] };
  return finished(built({ space: SPACE, isCategory: [] }, fit, pools));
}

/** The visitors are of two kinds. */
function history(seed, steps, meanAt = ([x]) => Math.sin(5 * x)) {
  const random = createRandom(seed);
  return Array.from({ length: steps }, (_, step) => {
    const [point, kind] = [SPACE.sample(random), random.integer(2)];
    return poolOf(point, meanAt(point, step, kind) + NOISE * random.normal(), step, { ...ANYONE, values: [kind] });
  });
}

const termOf = (role, size) => ({ factor: [{ kind: 'values', field: 0 }], role, cells: [0, 1], chance: 1, size });

describe('a tracker has the belief of a batch GP over place, time and visitor', () => {
  const [pools, kernel] = [history(1, 60), new Kernel(SPACE, usualShape(SPACE))];
  const told = (...events) => pools.map((pool, step) => withEvent(pool, new Map(events).get(step)));
  function expectTwin({ model, top: { belief } }, covariance, digits = 4) {
    const plain = fitGp({
      kernel: { variance: covariance([0, 59, 0], [0, 59, 0]), covariance },
      x: pools.map(({ point, clock, values }) => [point[0], clock, values[0]]),
      y: pools.map(({ mean }) => mean),
      noiseVariance: NOISE ** 2,
    });
    for (const x of [0, 0.33, 0.8]) {
      const { row } = model.read(poolOf([x], 0, 59, { ...ANYONE, values: [1] }));
      expect(belief.catchUp().meanOf(row)).toBeCloseTo(plain.predict([x, 59, 1]).mean, digits);
      expect(belief.varianceOf(row)).toBeCloseTo(plain.predict([x, 59, 1]).variance, digits);
    }
  }
  const [level, shape] = [4, ([a], [b]) => kernel.correlation([a], [b])];
  const isAcross = (a, b) => a[1] < 30 !== b[1] < 30;

  it('in a calm', () => expectTwin(trackerOf(pools), (a, b) => level + shape(a, b)));

  it('across a nudge, which leaves the level', () => {
    const kept = (a, b) => (isAcross(a, b) ? CHANGE.kept : 1);
    expectTwin(trackerOf(told([30, { kind: 'nudge' }])), (a, b) => level + shape(a, b) * kept(a, b));
  });

  it('across a jump of the level', () => {
    const jumped = (a, b) => Number(a[1] >= 30 && b[1] >= 30);
    expectTwin(trackerOf(told([30, { kind: 'jump', scale: 3 }])), (a, b) => level + shape(a, b) + 9 * jumped(a, b));
  });

  it('across a change at one place', () => {
    const share = ([x, step]) => (step >= 30 ? kernel.nearness([x], [0.8]) : 0);
    const factor = (a, b) => (1 - share(a)) * (1 - share(b)) + CHANGE.size ** 2 * share(a) * share(b);
    // Only a site has a value of its own that the change can treat exactly.
    const tracker = trackerOf([
      { ...poolOf([0.33], 0, 0), weight: 1e-12 },
      ...told([30, { kind: 'local', point: [0.8] }]),
    ]);
    expectTwin(tracker, (a, b) => level + shape(a, b) * factor(a, b));
  });

  it('when a function returns, with the level that it had', () => {
    const isAway = ([, step]) => step >= 20 && step < 45;
    const tracker = trackerOf(told([20, { kind: 'replace', name: 20 }], [45, { kind: 'return', name: -1 }]));
    expectTwin(tracker, (a, b) => (level + shape(a, b)) * Number(isAway(a) === isAway(b)));
  });

  it('under drift, with a level that wanders', () => {
    const drifted = (a, b) => shape(a, b) * Math.exp(-0.2 * Math.abs(a[1] - b[1]));
    const covariance = (a, b) => level + drifted(a, b) + 0.02 * Math.min(a[1], b[1]);
    expectTwin(trackerOf(pools, { drift: 0.2, wander: 0.02 }), covariance);
  });

  it('with terms for the kinds of visitor, across a change for one of them', () => {
    const [kind] = pools[30].values;
    const tracker = trackerOf(told([30, { kind: 'segment' }]), {
      terms: [termOf('level', 0.7), termOf('choice', 0.3)],
    });
    const own = (a, b) => (a[2] !== kind || (a[1] < 30 && b[1] < 30) ? 1 : isAcross(a, b) ? 0 : CHANGE.size ** 2);
    expectTwin(tracker, (a, b) => level + shape(a, b) + Number(a[2] === b[2]) * (0.7 + 0.3 * shape(a, b) * own(a, b)));
  });
});

it.each(['level', 'choice'])('has the evidence for a term of the %s at another size, as a replay has', (role) => {
  // The two agree exactly where forecasts are normal.
  const { freedom } = SHOCK;
  SHOCK.freedom = Infinity;
  onTestFinished(() => void (SHOCK.freedom = freedom));
  const pools = history(3, 80, ([x], _, kind) => Math.sin(5 * x) + 0.3 * kind * (1 + x));
  const evidenceAt = (size) =>
    finished(new Evidence(SPACE, pools).of(parametersOf(SPACE, { terms: [termOf(role, size)] })));
  const { top, model } = trackerOf(pools, { terms: [termOf(role, 0.1)] });
  for (const share of [0.1, 3])
    expect(gainOfResizing(top.belief, model, 0)(share)).toBeCloseTo(evidenceAt(0.1 * share) - evidenceAt(0.1), 3);
});

const eventsIn = (pools) => trackerOf(pools, {}, 0).top.chapters().reverse();

it('the stories date a replacement, and then a return', () => {
  const pools = history(2, 150, ([x], step) => (step >= 50 && step < 100 ? -1 : 1) * (0.5 + 2 * Math.sin(5 * x)));
  expect(eventsIn(pools)).toMatchObject([
    { clock: 50, event: { kind: 'replace' } },
    { clock: 100, event: { kind: 'return', name: -1 } },
  ]);
  expect(sumOf(trackerOf(pools, {}, 0).beam, ({ weight }) => weight)).toBeCloseTo(1, 0.7);
});

it.each([
  ['a rise of all points', 'jump', () => 2],
  ['a rise at one place', 'local|found', (x) => 3 * Math.exp(-(((x - 1) / 0.2) ** 2))],
])('the stories take %s for what it is', (_, kind, riseAt) => {
  const pools = history(2, 120, ([x], step) => Math.sin(5 * x) + (step >= 60 ? riseAt(x) : 0));
  expect(eventsIn(pools).map(({ event }) => event.kind)).toEqual([expect.stringMatching(kind)]);
});

describe.each([
  ['normal', 1, [-3, 3]],
  ['coin', 1, [0, 1]],
  ['count', 1, [0, 6]],
  ['count', -1, [-6, 0]],
  ['gamma', 1, [0.05, 6]],
  ['gamma', -1, [-6, -0.05]],
])('a %s of sign %i', (kind, sign, [min, max]) => {
  const likelihood = new Likelihood({ kind, edge: 0, unit: 1, sign });
  const between = (low, high) => fc.integer({ min: 0, max: 100 }).map((part) => low + ((high - low) * part) / 100);

  it('moves a belief to the mode of the posterior', () => {
    const property = fc.property(
      between(min, max),
      between(0.2, 50),
      between(-2, 2),
      between(0.01, 3),
      (u, weight, prior, variance) => {
        const costAt = (shift) =>
          weight * likelihood.loss(u, likelihood.mean(prior + shift)) + shift ** 2 / (2 * variance);
        const { shift } = likelihood.update(u, weight, prior, variance);
        expect(costAt(shift)).toBeLessThan(Math.min(costAt(shift - 0.05), costAt(shift + 0.05)));
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it('has a link that its mean undoes, with the slope that it states', () => {
    for (const latent of [-1.5, 0, 0.7]) {
      const mean = likelihood.mean(latent);
      expect(likelihood.link(mean, 1e12)).toBeCloseTo(latent, 8);
      expect((likelihood.mean(latent + 1e-6) - mean) / 1e-6).toBeCloseTo(likelihood.slope(mean), 4);
    }
  });
});

it('stepwise selection finds the two axes of twelve that matter', () => {
  const [space, random] = [box({ low: Array(12).fill(0), high: Array(12).fill(1) }), createRandom(1)];
  const pools = Array.from({ length: 50 }, (_, step) => {
    const point = space.sample(random);
    return poolOf(point, Math.sin(5 * point[3]) + 2 * point[10] + 0.05 * random.normal(), step);
  });
  const start = parametersOf(space, { dispersion: 0.05 ** 2 });
  expect(usedAxes(finished(withBestAxes(space, new Evidence(space, pools), start)).axes)).toEqual([3, 10]);
});
