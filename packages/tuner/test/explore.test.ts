import { expect, it } from 'vitest';
import { createRandom } from 'driftgym/core';
import { createTuner, restoreTuner } from 'driftgym/tuner';

const ARMS = ['a', 'b', 'c', 'd'];
const OPTIONS = { settings: { arm: { values: ARMS } }, goal: 'maximize', explore: 0.2, seed: 1 };

function play(options, steps) {
  const [tuner, random] = [createTuner({ ...OPTIONS, ...options }), createRandom(2)];
  return Array.from({ length: steps }, () => {
    const kind = random.integer(2);
    const ask = tuner.ask(options.context && { context: { kind } });
    const rate = ask.settings.arm === ARMS[options.context ? kind : 1] ? 0.5 : 0.2;
    const errors = Number(random() < 0.005);
    tuner.tell(ask.id, Number(random() < rate), options.guards && { metrics: { errors } });
    return ask;
  });
}

const [BASELINE, GUARDS] = [
  { baseline: { settings: { arm: 'c' }, share: 0.1 } },
  { guards: { errors: { max: 0.05 } } },
];
it.each([
  ['alone', {}],
  ['with a baseline', BASELINE],
  ['with a baseline, guards and a context', { ...BASELINE, ...GUARDS, context: { kind: 'category' } }],
])('gives honest probabilities above a floor, %s', (_, options) => {
  const asks = play(options, 12_000);
  expect(Math.min(...asks.map(({ probability }) => probability))).toBeGreaterThanOrEqual(0.05 - 1e-12);
  for (const arm of ARMS) {
    const weights = asks.filter(({ settings }) => settings.arm === arm).map(({ probability }) => 1 / probability);
    const error = Math.sqrt(weights.reduce((sum, weight) => sum + weight * (weight - 1), 0));
    expect(Math.abs(weights.reduce((sum, weight) => sum + weight) - asks.length)).toBeLessThan(4 * error);
  }
});

it('leaves out what a guard bars, and keeps the others honest', () => {
  const [tuner, random] = [createTuner({ ...OPTIONS, ...GUARDS }), createRandom(2)];
  const [counts, weights] = [0, 1].map(() => Object.fromEntries(ARMS.map((arm) => [arm, 0])));
  for (let t = 0; t < 12_000; t++) {
    const { id, settings, probability } = tuner.ask();
    [counts[settings.arm], weights[settings.arm]] = [
      counts[settings.arm] + 1,
      weights[settings.arm] + 1 / probability / 12_000,
    ];
    tuner.tell(id, Number(random() < (settings.arm === 'b' ? 0.5 : 0.2)), {
      metrics: { errors: settings.arm === 'd' },
    });
  }
  expect([counts.d < 60, weights.a, weights.b, weights.c]).toEqual([true, ...Array(3).fill(expect.closeTo(1, 0.6))]);
});

it('draws only what is allowed, from a table or a range', () => {
  const settings = { x: { min: 0, max: 1 }, n: { min: 1, max: 3, step: 1 } };
  for (const own of [settings, { ...settings, x: { ...settings.x, step: 0.25 } }]) {
    const tuner = createTuner({
      settings: own,
      goal: 'minimize',
      explore: 1,
      allowed: ({ x, n }) => x * n < 1.2,
      seed: 1,
    });
    const asks = Array.from({ length: 400 }, () => tuner.ask());
    const kinds = new Set(asks.map((ask) => JSON.stringify(ask.settings))).size;
    expect(
      asks.filter(({ settings: { x, n }, probability }) => x * n >= 1.2 || Math.abs(probability * kinds - 1) > 1e-9),
    ).toEqual([]);
  }
});

it('is kept in a snapshot, changed by an update, and checked', () => {
  const tuner = restoreTuner(
    createTuner({ ...OPTIONS, explore: 0 })
      .update({ explore: 1 })
      .snapshot(),
  );
  for (let t = 0; t < 50; t++) {
    const { id, settings, probability } = tuner.ask();
    expect(probability).toBe(0.25);
    tuner.tell(id, Number(settings.arm === 'a'));
  }
  expect(() => tuner.update({ explore: 5 })).toThrow('explore');
});
