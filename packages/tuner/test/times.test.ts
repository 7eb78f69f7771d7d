// Wrong times, and values that come after their window.
import { describe, expect, it } from 'vitest';
import { createRandom } from '#core';
import { restoreTuner } from '#tuner';
import { armsTuner } from './serve.js';

const [START, HOUR] = [1.7e12, 3_600_000];

describe.each([
  [200, 1000, 2 * HOUR],
  [200, 1000, 999 * START],
  [3, 60_000, 24 * HOUR],
  [1, 1, 365 * 24 * HOUR],
])('with %i open asks %i ms apart, a time %i ms ahead', (count, gap, ahead) => {
  const now = START + (count + 1) * gap;
  function busy() {
    const tuner = armsTuner(3, { wait: { ms: HOUR, value: 0 }, baseline: { settings: { arm: 0 } } });
    const { id: told } = tuner.ask({ time: START });
    tuner.tell(told, 1, { time: START });
    const ids = Array.from({ length: count }, (_, i) => tuner.ask({ time: START + (i + 1) * gap }).id);
    return { tuner, told, ids };
  }
  const time = now + ahead;

  it('in a tell that is ignored changes nothing', () => {
    const { tuner, told } = busy();
    const before = tuner.snapshot();
    expect([tuner.tell(told, 1, { time }), tuner.tell({ unit: 'stranger' }, 1, { time })]).toMatchObject(
      Array(2).fill({ ignored: true }),
    );
    expect(tuner.snapshot()).toEqual(before);
  });

  it.each([
    ['an ask', ({ tuner }) => tuner.ask({ time })],
    ['an ask and its tell', ({ tuner }) => tuner.tell(tuner.ask({ time }).id, 1, { time: time + 5 })],
    ["an open ask's tell", ({ tuner, ids }) => tuner.tell(ids[0], 1, { time })],
  ])('in %s closes no window', (_, stray) => {
    const { tuner, ids } = busy();
    stray({ tuner, ids });
    expect(tuner.status().timedOut).toBe(0);
    tuner.ask({ time: now });
    expect(ids.filter((id) => tuner.tell(id, 1, { time: now }).ignored)).toEqual([]);
    expect(tuner.status()).toMatchObject({ timedOut: 0, late: 0 });
  });

  it('is a pause, once the next ask agrees', () => {
    const { tuner } = busy();
    for (const later of [0, 10]) tuner.ask({ time: time + later });
    expect(tuner.status()).toMatchObject({ timedOut: count, open: 2 });
  });
});

describe('a value after its window', () => {
  it.each(['id', 'unit'])('is counted once, by its %s, and a second value is not', (by) => {
    let tuner = armsTuner(2, { wait: { ms: 100, value: 0 } });
    const targets = ['a', 'b', 'c'].map((unit) => [tuner.ask({ unit, time: 0 }).id, { unit }][Number(by === 'unit')]);
    tuner.tell(targets[0], 5, { time: 50 });
    for (const time of [150, 151]) tuner.tell(targets[1], 5, { time });
    tuner.ask({ time: 200 });
    tuner = restoreTuner(tuner.snapshot());
    for (const target of [...targets, ...targets]) expect(tuner.tell(target, 5, { time: 300 }).ignored).toBe(true);
    expect(tuner.status()).toMatchObject({ told: 3, timedOut: 2, late: 2 });
  });

  /** Arm 0 earns more, but most of its sales take longer than the window. */
  function shop(by, delay, asks, lateShare = 0.8) {
    const tuner = armsTuner(2, { wait: { ms: 50, value: 0 }, baseline: { settings: { arm: 0 }, share: 0.3 } });
    const [random, due] = [createRandom(1), new Map()];
    for (let time = 0; time < asks; time++) {
      const { id, settings } = tuner.ask({ time, unit: time });
      const paid = time + (settings.arm === 0 && random() < lateShare ? delay : 10);
      const sale = [by === 'id' ? id : { unit: time }, [40, 20][settings.arm], { time: paid }];
      if (random() < [0.2, 0.25][settings.arm]) due.set(paid, [...(due.get(paid) ?? []), sale]);
      for (const told of due.get(time) ?? []) tuner.tell(...told);
    }
    return tuner;
  }

  it.each([
    ['id', 70, 6000],
    ['unit', 900, 6000],
    ['id', 15_000, 45_000],
  ])('by its %s, %i ms after the ask, takes away a verdict that it would turn', (by, delay, asks) => {
    const { gain, late } = shop(by, delay, asks).status();
    expect([gain.mean > 2, gain.low < 0, late > 200]).toEqual([true, true, true]);
  });

  it('leaves a verdict that it would not turn', () => {
    const tuner = armsTuner(2, { wait: { ms: 5, value: 0 }, baseline: { settings: { arm: 0 }, share: 0.3 } });
    const asks = [];
    for (let time = 0; time < 2000; time++) {
      const { id, settings } = tuner.ask({ time });
      asks.push(id);
      if (time % 100 > 0) tuner.tell(id, 1 + settings.arm + Math.sin(time * time), { time });
      if (time % 100 === 20) tuner.tell(asks[time - 20], 1, { time });
    }
    expect([tuner.status().late, tuner.gain().low > 0.5]).toEqual([20, true]);
  });
});
