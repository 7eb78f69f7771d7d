// A long calm, and then something happens. No choice may have been written off, and no one value may mislead.
import { describe, expect, it } from 'vitest';
import { createRandom, meanOf } from '#core';
import { createTuner } from 'driftgym/tuner';
import { TABLE, armsTuner, runTime, serve, shareOf } from './serve.js';

const [MINUTE, HOUR] = [60, 3600];
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const PRICES = [10, 15, 20, 25, 30, 35, 40];
const saleAt = (price, random) => (random() < 0.3 - 0.2 * ((price - 10) / 30) ** 3 ? price : 0);

it.each([3, 72])('is back at the best provider within an hour of an outage at hour %i', { tags: 'slow' }, (hour) => {
  const [rates, start] = [[0.98, 0.95, 0.93, 0.9], hour * HOUR];
  const end = start + 20 * MINUTE;
  for (const seed of seeds(4)) {
    const [tuner, random] = [armsTuner(4, { seed }), createRandom(seed)];
    const arms = seeds(end + 2 * HOUR).map((t) => {
      const { id, settings } = tuner.ask({ time: 1000 * t });
      tuner.tell(id, Number(random() < (settings.arm === 0 && t >= start && t < end ? 0 : rates[settings.arm])));
      return settings.arm;
    });
    expect(shareOf(arms.slice(start + MINUTE, end), (arm) => arm === 0)).toBeLessThan(0.1);
    expect(shareOf(arms.slice(end + HOUR), (arm) => arm === 0)).toBeGreaterThan(0.5);
  }
});

it.each([
  [-0.01, 0.05],
  [-30, 0.05],
  [3000, undefined],
])('is not overturned by one value of %f among sales', { tags: 'slow' }, (odd, maxLoss) => {
  const [plain, spoilt] = [0, odd].map((value) =>
    seeds(6).map((seed) => {
      const baseline = { settings: { price: 20 }, maxLoss };
      const tuner = createTuner({ settings: { price: { values: PRICES } }, goal: 'maximize', baseline, seed });
      const asked = serve(
        tuner,
        40_000,
        ({ price }, random, t) => (t === 8000 ? value + 0 * random() : saleAt(price, random)),
        seed,
      );
      return { share: shareOf(asked.slice(20_000), ({ price }) => price === 25 || price === 30), ...tuner.status() };
    }),
  );
  const meanShare = (runs) => meanOf(runs.map(({ share }) => share));
  expect(spoilt.map(({ changes }) => changes)).toEqual(seeds(6).map(() => 0));
  expect(meanShare(spoilt)).toBeGreaterThan(meanShare(plain) - 0.05);
});

it('follows a limit that creeps upwards beside a cliff', { tags: 'slow' }, () => {
  const edgeAt = (t) => 100 + t / 100;
  const throughput = (limit, edge) => (limit <= edge ? limit : edge * Math.max(0.2, 1 - (8 * (limit - edge)) / edge));
  const shares = seeds(4).map((seed) => {
    const tuner = createTuner({ settings: { limit: { min: 1, max: 512, step: 1 } }, goal: 'maximize', seed });
    const asked = serve(
      tuner,
      20_000,
      ({ limit }, random, t) => throughput(limit, edgeAt(t)) * (1 + 0.05 * random.normal()),
      seed,
    );
    return meanOf(asked.map(({ limit }, t) => throughput(limit, edgeAt(t)) / edgeAt(t)));
  });
  expect(meanOf(shares)).toBeGreaterThan(0.94);
});

it('keeps its best, and raises no alarm, when a poor price is pinned for a while', { tags: 'slow' }, () => {
  for (const seed of seeds(6)) {
    const [settings, baseline] = [{ price: { values: PRICES } }, { settings: { price: 20 } }];
    const tuner = createTuner({ settings, goal: 'maximize', context: { member: 'category' }, baseline, seed });
    const random = createRandom(seed);
    function visits(count) {
      for (let t = 0; t < count; t++) {
        const member = random() < 0.4;
        const { id, settings } = tuner.ask({ context: { member } });
        tuner.tell(id, random() < (member ? 0.6 : 0.4) * Math.exp(-((settings.price / 26) ** 4)) ? settings.price : 0);
      }
      return tuner.best();
    }
    const before = visits(10_000);
    const { changes } = tuner.status();
    tuner.pin({ price: 40 });
    const pinned = visits(300);
    tuner.pin(null);
    for (const best of [pinned, visits(1000)]) expect(best.mean / before.mean).toBeCloseTo(1, 0.5);
    // Prices of 15 and 20 earn within 5% of each other, so either may lead.
    expect([[15, 20].includes(pinned.settings.price), tuner.status().changes]).toEqual([true, changes]);
  }
});

describe.each([2000, 20_000])('finds a choice that has quietly become the best, after %i asks', (calm) => {
  const AFTER = 6000;
  const lateShare = (asked, isNew) => shareOf(asked.slice(-1000), isNew);

  it('in a box', { tags: 'slow' }, () => {
    const hill = ({ x, y }, at) => Math.exp(-((x - at) ** 2 + (y - at) ** 2) / 0.08);
    const valueOf = (one, random, t) => hill(one, 0.25) + (t < calm ? 0 : 2 * hill(one, 0.8)) + 0.1 * random.normal();
    for (const seed of seeds(3)) {
      const tuner = createTuner({ settings: { x: { min: 0, max: 1 }, y: { min: 0, max: 1 } }, goal: 'maximize', seed });
      expect(lateShare(serve(tuner, calm + AFTER, valueOf, seed), (one) => hill(one, 0.8) > 0.7)).toBeGreaterThan(0.8);
    }
  });

  it('in a table', { tags: 'slow' }, () => {
    const isNew = ({ cached }) => !cached;
    const valueOf = (one, random, t) =>
      runTime(one) * (t >= calm && isNew(one) ? 0.3 : 1) * (1 + 0.05 * random.normal());
    for (const seed of seeds(3)) {
      const tuner = createTuner({ settings: TABLE, goal: 'minimize', seed });
      expect(lateShare(serve(tuner, calm + AFTER, valueOf, seed), isNew)).toBeGreaterThan(0.8);
    }
  });

  it('for one kind of visitor', { tags: 'slow' }, () => {
    for (const seed of seeds(3)) {
      const [tuner, random] = [armsTuner(4, { context: { kind: 'category' }, seed }), createRandom(seed)];
      const asked = seeds(calm + AFTER).flatMap((t) => {
        const kind = random.integer(3);
        const { id, settings } = tuner.ask({ context: { kind } });
        const mean = Number(settings.arm === kind) + (t >= calm && kind === 1 && settings.arm === 3 ? 2 : 0);
        tuner.tell(id, mean + 0.5 * random.normal());
        return kind === 1 ? settings : [];
      });
      expect(shareOf(asked.slice(-300), ({ arm }) => arm === 3)).toBeGreaterThan(0.8);
    }
  });
});
