import { expect, it } from 'vitest';
import { meanOf } from '#core';
import { createTuner } from 'driftgym/tuner';

const variants = (seed) => createTuner({ settings: { variant: { values: ['a', 'b', 'c'] } }, goal: 'maximize', seed });

it('gives the chance with which it drew the settings', () => {
  const firsts = Array.from({ length: 2000 }, (_, seed) => variants(seed).ask());
  expect(new Set(firsts.map(({ probability }) => probability))).toEqual(new Set([1 / 3]));
  expect(meanOf(firsts.map(({ settings }) => Number(settings.variant === 'b')))).toBeCloseTo(1 / 3, 1);
});

it.each([
  [{ tme: 5 }, /"tme".*time/s],
  [{ time: 5, colour: 'red' }, 'colour'],
  [{ time: NaN }, 'NaN'],
  [{ time: '2026-01-05' }, '2026-01-05'],
  [{ time: new Date('never') }, 'time'],
  [new Date(0), '{ time }'],
  [5, 'got 5'],
])('refuses the options %o, and changes nothing', (options, message) => {
  const tuner = variants(1);
  const { id } = tuner.ask();
  const before = tuner.snapshot();
  expect(() => tuner.ask(options)).toThrow(message);
  expect(() => tuner.tell(id, 1, options)).toThrow(message);
  expect(() => tuner.add({ variant: 'a' }, 1, options)).toThrow(message);
  expect(tuner.snapshot()).toEqual(before);
});
