import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createRandom } from 'driftgym/core';
import { createTuner, restoreTuner } from 'driftgym/tuner';
import { butForRounding } from '../../../test/helpers.js';
import { MIXED, TABLE, allowed, mixedCost, runTime, serve } from './serve.js';

const copyOf = (tuner, options) => restoreTuner(JSON.parse(JSON.stringify(tuner.snapshot())), options);

const WORLDS = {
  mixed: { settings: MIXED, allowed, valueOf: mixedCost, update: { price: { min: 10, max: 60, step: 1 } } },
  table: {
    settings: TABLE,
    valueOf: (settings, random, t) => runTime(settings, t < 40 ? 8 : 1) * (1 + 0.01 * random.normal()),
    update: { tile: { values: [1, 2, 8, 16, 32, 64] } },
  },
  arms: {
    settings: { arm: { values: ['a', 'b', 'c'] } },
    valueOf: ({ arm }, random) => Number(random() < (arm === 'a' ? 0.2 : 0.5)),
    update: { arm: { values: ['c', 'd', 'a'] } },
  },
  steps: {
    settings: { x: { min: 0.1, max: 3, step: 0.1 } },
    valueOf: ({ x }, random) => Math.sin(3 * x) + 0.1 * random.normal(),
    update: { x: { min: 1, max: 5, step: 0.25 } },
  },
};

it.each(Object.keys(WORLDS))('goes on exactly as the original does, whenever it is taken: %s', (name) => {
  const { valueOf, update, ...options } = WORLDS[name];
  function live(seed, restoresAt) {
    let tuner = createTuner({ ...options, goal: 'minimize', seed });
    const [random, open, log] = [createRandom(seed), [], []];
    for (let t = 0; t < 90; t++) {
      if (restoresAt.includes(t)) tuner = copyOf(tuner, { allowed: options.allowed });
      // Looking must not change it either.
      if (restoresAt.includes(t + 1)) tuner.status();
      if (t === 65) tuner.update({ settings: update });
      open.push(tuner.ask());
      log.push(open.at(-1));
      while (open.length > 0 && random() < 0.7) {
        const [{ id, settings }] = open.splice(random.integer(open.length), 1);
        log.push(random() < 0.05 ? tuner.fail(id) : tuner.tell(id, valueOf(settings, random, t)));
      }
    }
    return [log, tuner.status()];
  }
  fc.assert(
    fc.property(fc.nat(), fc.array(fc.nat(89), { minLength: 4, maxLength: 8 }), (seed, times) => {
      expect(live(seed, times)).toEqual(live(seed, []));
    }),
    { seed: 1, numRuns: 3 },
  );
});

it.each(Array.from({ length: 20 }, (_, seed) => seed))(
  'asks for allowed again, and takes another, on seed %i',
  (seed) => {
    const tuner = createTuner({
      settings: TABLE,
      goal: 'minimize',
      allowed: ({ threads, tile }) => threads === 1 && tile < 3,
      seed,
    });
    const noisy = (settings, random) => runTime(settings) * Math.exp(0.5 * random.normal());
    serve(tuner, 60, noisy);
    expect(() => copyOf(tuner)).toThrow('this tuner had an `allowed`, which must be given again');
    const other = ({ threads }) => threads > 1;
    const copy = copyOf(tuner, { allowed: other });
    expect([...serve(copy, 100, noisy), copy.best().settings].every(other)).toBe(true);
    expect(copy.snapshot().state).not.toContain('NaN');
  },
);

it("does not take a later ask's value for other settings of the same number", () => {
  const tuner = createTuner({ settings: MIXED, goal: 'minimize', seed: 1 });
  const copy = copyOf(tuner);
  copy.update({ settings: { codec: { values: ['brotli'] } } }).ask();
  expect(() => copy.tell(tuner.ask().id, 1)).toThrow('unknown id');
});

it('is refused with the reason if it is damaged, newer or something else', () => {
  const snapshot = createTuner({ settings: MIXED, goal: 'minimize' }).snapshot();
  expect(() => restoreTuner({ ...snapshot, state: snapshot.state.replace('50', '51') })).toThrow(
    'does not match its checksum',
  );
  expect(() => restoreTuner({ ...snapshot, formatVersion: 99 })).toThrow('format version 99, newer');
  expect(() => restoreTuner(JSON.stringify(snapshot))).toThrow('JSON.parse it');
});

it.each([1, 2])('opens the samples of format %i', (version) => {
  const samples = JSON.parse(readFileSync(new URL(`samples/snapshots-v${version}.json`, import.meta.url), 'utf8'));
  expect(Object.keys(samples)).toEqual(Object.keys(WORLDS));
  for (const [name, { snapshot, status, open }] of Object.entries(samples)) {
    const tuner = restoreTuner(snapshot, { allowed: WORLDS[name].allowed });
    const { best, ...counts } = status;
    expect(tuner.status()).toMatchObject(counts);
    // On a fine range, the summit of a replayed belief lies beside the old one.
    const near = name === 'mixed' && {
      price: expect.closeTo(best.settings.price, -0.4),
      rate: expect.closeTo(best.settings.rate, 3),
    };
    expect(tuner.best().settings).toEqual({ ...best.settings, ...near });
    expect(tuner.best().mean).toBeGreaterThan(best.low);
    expect(tuner.best().mean).toBeLessThan(best.high);
    expect(tuner.tell(open, best.mean)).toEqual({ changeDetected: false });
    serve(tuner, 10, WORLDS[name].valueOf);
  }
});

it.each([3, 5])('opens the sample of format %i, with its rules, its pin and its open asks', (version) => {
  const { snapshot, status, best, open } = JSON.parse(
    readFileSync(new URL(`samples/snapshot-v${version}.json`, import.meta.url), 'utf8'),
  );
  const tuner = restoreTuner(snapshot, { allowed: () => true });
  expect(tuner.status()).toMatchObject({
    ...status,
    gain: butForRounding(status.gain),
    best: { settings: { offer: best.settings.offer } },
  });
  for (const id of open) expect(tuner.tell(id, best.mean)).toEqual({ changeDetected: false });
});

it.each([3, 4])('keeps the best for each hour and visitor from format %i', (version) => {
  const samples = JSON.parse(
    readFileSync(new URL(`samples/snapshots-v${version}-contexts.json`, import.meta.url), 'utf8'),
  );
  for (const { snapshot, open, bests } of Object.values(samples)) {
    const tuner = restoreTuner(snapshot);
    for (const { situation, best } of bests) {
      const { settings, mean } = tuner.best(situation);
      expect([settings, mean > best.low, mean < best.high]).toEqual([best.settings, true, true]);
    }
    expect(tuner.tell(open, Math.round(bests[0].best.mean))).toEqual({ changeDetected: false });
  }
});
