import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from 'driftgym/core';
import { createTuner } from 'driftgym/tuner';
import { MIXED, allowed, mixedCost, serve, shareOf } from './serve.js';

const tunerOf = (settings, options = {}) => createTuner({ settings, goal: 'minimize', seed: 1, ...options });

describe('values', () => {
  it('lie on their steps with no stray digits', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: -500, max: 500 }),
        fc.integer({ min: 1, max: 30 }),
        fc.integer({ min: 0, max: 400 }),
        fc.integer({ min: 0, max: 6 }),
        (least, stride, width, decimals) => {
          const [min, step, max] = [least, stride, least + width].map((whole) => Number(`${whole}e-${decimals}`));
          const clean = Array.from({ length: Math.floor(width / stride) + 1 }, (_, i) =>
            Number(`${least + i * stride}e-${decimals}`),
          );
          const tuner = tunerOf({ x: { min, max, step } });
          for (let i = 0; i < 12; i++) expect(clean).toContain(tuner.ask().settings.x);
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  it('reach the top of a range whose width is no exact multiple in binary', () => {
    const tuner = tunerOf({ x: { min: 0.1, max: 0.7, step: 0.1 } });
    serve(tuner, 40, ({ x }) => -x);
    expect(tuner.best().settings).toEqual({ x: 0.7 });
  });

  it('are never forbidden, and lead to the best of mixed settings', () => {
    const tuner = tunerOf(MIXED, { allowed });
    const asked = serve(tuner, 200, mixedCost);
    expect(asked.filter((settings) => !allowed(settings))).toEqual([]);
    expect(
      asked.filter(({ rate }) => String(rate).replace(/^[0.]+/, '').length > 8 || rate < 1e-5 || rate > 1),
    ).toEqual([]);
    expect(tuner.best().settings).toMatchObject({ batch: 32, codec: 'zstd' });
    expect(mixedCost(tuner.best().settings, { normal: () => 0 })).toBeLessThan(1.35);
  });

  it('are found sooner on a log scale, where they span decades', () => {
    const loss = ({ rate }) => Math.min((Math.log10(rate) + 4) ** 2, 2);
    const [linear, log] = [false, true].map((log) =>
      serve(
        tunerOf({ rate: { min: 1e-6, max: 1, log } }),
        100,
        (settings, random) => loss(settings) + 0.05 * random.normal(),
      ).reduce((sum, settings) => sum + loss(settings), 0),
    );
    expect(log).toBeLessThan(linear / 4);
  });

  it('of a category have no neighbours', () => {
    const values = [...'abcdefgh'];
    for (const best of ['b', 'e']) {
      const tuner = tunerOf({ kind: { values }, x: { min: 0, max: 1 } });
      // On a line, the best would hide between the two worst.
      const costOf = (kind) => [0, 3][Math.abs(values.indexOf(kind) - values.indexOf(best))] ?? 1;
      const asked = serve(tuner, 150, ({ kind, x }, random) => costOf(kind) + (x - 0.5) ** 2 + 0.05 * random.normal());
      expect(shareOf(asked.slice(-50), ({ kind }) => kind === best)).toBeGreaterThan(0.8);
    }
  });

  it('keep to a thin allowed part of a range', () => {
    const thin = ({ a, b }) => Math.abs(a + b - 1) < 0.01;
    const tuner = tunerOf({ a: { min: 0, max: 1 }, b: { min: 0, max: 1 } }, { allowed: thin });
    expect(serve(tuner, 60, ({ a, b }) => (a - 0.3) ** 2 + b * 0.01).every(thin)).toBe(true);
    expect(tuner.best().settings.a).toBeCloseTo(0.3, 1);
  });

  it.each([[{ min: 3, max: 3 }], [{ values: [3] }], [{ min: 3, max: 4, step: 5 }]])('may be one alone: %j', (x) => {
    for (const settings of [{ x }, { x, y: { values: ['a', 'b'] } }]) {
      const tuner = tunerOf(settings);
      expect(serve(tuner, 30, (_, random) => random()).every(({ x }) => x === 3)).toBe(true);
      expect(tuner.best().mean).toBeCloseTo(0.5, 0);
    }
  });

  it('may have any name', () => {
    const settings = JSON.parse(
      '{"__proto__":{"values":["__proto__","toString"]},"<b>":{"min":0,"max":1},"":{"values":[1,"1",true]}}',
    );
    const tuner = tunerOf(settings);
    tuner.add(serve(tuner, 20, (chosen) => chosen['<b>'])[0], 0);
    expect(Object.keys(tuner.update({ settings }).best().settings)).toEqual(['__proto__', '<b>', '']);
    expect(Object.getPrototypeOf(tuner.ask().settings)).toBe(Object.prototype);
  });
});

describe('bad input', () => {
  it.each([
    [{ x: { min: 2, max: 1 } }, 'setting "x": min must be at most max (1), got 2'],
    [{ x: { min: NaN, max: 1 } }, 'setting "x": min must be a finite number, got NaN'],
    [{ x: { min: 0, max: Infinity } }, 'setting "x": max must be a finite number'],
    [{ x: { min: 0 } }, 'setting "x": max must be given'],
    [{ x: { min: 0, max: 1, log: true } }, 'setting "x": min must be above 0 on a log scale, got 0'],
    [{ x: { min: 0, max: 1, step: 0 } }, 'setting "x": step must be a finite number > 0'],
    [{ x: { min: 0, max: 1, step: 1e-20 } }, 'setting "x": step must be large enough'],
    [{ x: { min: 0, max: 1, stpe: 1 } }, 'setting "x": unknown option "stpe". Did you mean'],
    [{ x: { min: 0, max: 9, integer: true } }, 'For integers, write step: 1'],
    [{ x: { values: [1], min: 0 } }, 'setting "x": unknown option "min"'],
    [{ x: { values: [] } }, 'setting "x": values must be a list of 1 to'],
    [{ x: { values: [1, 1] } }, 'setting "x": the value 1 is listed twice'],
    [{ x: { values: [1, null] } }, 'setting "x": each value must be a finite number, a string or a boolean, got null'],
    [{ x: [1, 2] }, 'setting "x": it must be { min, max } or { values }'],
    [{}, 'settings must be an object with 1 to 64 settings'],
  ])('is refused in the settings %j', (settings, message) => {
    expect(() => tunerOf(settings)).toThrow(message);
    expect(() => tunerOf(settings)).toThrow(InputError);
  });

  it.each([
    [{ goal: undefined }, "goal must be 'minimize' or 'maximize'"],
    [{ goal: 'min' }, 'goal must be one of minimize, maximize'],
    [{ alowed: () => true }, 'unknown option "alowed"'],
    [{ allowed: () => false }, 'allowed must permit some settings'],
    [{ allowed: async () => true }, 'allowed must return true or false'],
    [{ seed: NaN }, 'seed must be'],
  ])('is refused in the options %o', (options, message) => {
    expect(() => tunerOf(MIXED, options)).toThrow(message);
  });

  it('changes nothing', () => {
    const tuner = tunerOf(MIXED, { allowed });
    const [good] = serve(tuner, 12, mixedCost);
    const { id } = tuner.ask();
    const before = tuner.snapshot();
    const calls = {
      'the value must be a finite number within ±1e+100, got NaN': () => tuner.tell(id, NaN),
      'got "12"': () => tuner.tell(id, '12'),
      'tell: unknown id "7"': () => tuner.tell('7', 1),
      'unknown id 7': () => tuner.tell(7, 1),
      'fail: unknown id': () => tuner.fail(`${id}0`),
      'tell: unknown id': () => tuner.tell(tunerOf(MIXED, { seed: 2 }).ask().id, 1),
      'add: setting "price" must be a number from 5 to 50, got 51': () => tuner.add({ ...good, price: 51 }, 1),
      'add: setting "codec" must be one of ["zstd", "lz4"], got undefined': () =>
        tuner.add({ ...good, codec: undefined }, 1),
      'add: there is no setting "prize"': () => tuner.add({ ...good, prize: 1 }, 1),
      'add: the value must be': () => tuner.add(good, Infinity),
      'update: there is no setting "size"': () => tuner.update({ settings: { size: { values: [1] } } }),
      'update: setting "price": min': () =>
        tuner.update({ settings: { batch: { values: [1] }, price: { min: 2, max: 1 } } }),
      'update: allowed must permit': () =>
        tuner.update({ settings: { batch: { values: [64] }, codec: { values: ['zstd'] } } }),
    };
    for (const [message, call] of Object.entries(calls)) expect(call).toThrow(message);
    expect(tuner.snapshot()).toEqual(before);
  });
});
