import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError, createRandom } from '#core';
import { readLog, readRewards } from 'driftgym';
import { folderWith } from '../../../test/helpers.js';
import { NUMBERS, TIMES, saved, workbook } from './saved-files.js';

const path = join(folderWith(), 'table');
const RUNS = 300;
const rarely = fc.nat(9).map((draw) => draw === 5);

const table = fc
  .tuple(fc.nat(), fc.integer({ min: 2, max: 5 }), fc.integer({ min: 8, max: 30 }), fc.constantFrom(0, 50))
  .map(([seed, arms, length, centre]) => {
    const random = createRandom(seed);
    const names = ['north', 'Zürich', 'far east', 'b2', 'Köln'].slice(0, arms);
    const cell = (row) =>
      row % 2 === 1 && random() < 0.1 ? null : Number((centre + 10 * random.normal()).toFixed(2)) + 0;
    return { names, values: Array.from({ length }, (_, row) => names.map(() => cell(row))) };
  });

const form = fc.record({
  time: fc.constantFrom(...Object.keys(TIMES)),
  numbers: fc.constantFrom(...Object.keys(NUMBERS)),
  gap: fc.constantFrom('-', '–', 'n/a', '#DIV/0!', '..', '#VALUE!'),
  delimiter: fc.constantFrom(',', ';', '\t'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'windows-1252'),
  container: fc.constantFrom('text', 'gzip', 'jsonl'),
  totalRow: fc.constantFrom(null, null, 'Total', 'Yhteensä', ''),
  totalColumn: fc.constantFrom(null, null, 'Total', 'kaikki'),
  remarks: fc.constantFrom(null, 'note', 'huom'),
  ...Object.fromEntries(
    ['long', 'newestFirst', 'spellings', 'title', 'footnotes', 'totalFirst'].map((name) => [name, fc.boolean()]),
  ),
  strayQuote: rarely,
});

it('reads any mixture of forms as the clean table, or refuses a stray quote', { tags: 'slow' }, () => {
  fc.assert(
    fc.property(table, form, (clean, mixture) => {
      writeFileSync(path, saved(clean, mixture));
      let read;
      try {
        read = readRewards(path);
      } catch (error) {
        if (!mixture.strayQuote || !(error instanceof InputError) || !error.message.includes('--quotes')) throw error;
        return;
      }
      const filled = clean.values.map((row, i) => row.map((value, arm) => value ?? clean.values[i - 1][arm]));
      expect([read.names, read.rewards.map((row) => [...row])]).toEqual([clean.names, filled]);
    }),
    { seed: 1, numRuns: RUNS, endOnFailure: true },
  );
});

function expectOnlyInputErrors(bytes, edits, readers) {
  let damaged = bytes;
  for (const [at, cut, inserted] of edits) {
    const place = at % (damaged.length + 1);
    damaged = Buffer.concat([damaged.subarray(0, place), Buffer.from(inserted), damaged.subarray(place + cut)]);
  }
  writeFileSync(path, damaged);
  for (const read of readers) {
    let numbers = [];
    try {
      numbers = read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    expect(numbers.every(Number.isFinite)).toBe(true);
  }
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\0\n\r",;\t{}-%')));
const READERS = [
  () => readRewards(path).rewards.flatMap((row) => [...row]),
  () => readLog(path).y,
  () => readLog(path, { y: 'north', x: ['Zürich'] }).x.flat(),
];

it('meets damaged bytes with nothing but InputError', { tags: 'slow' }, () => {
  const edit = fc.tuple(
    fc.oneof(fc.nat(60), fc.nat(5000)),
    fc.oneof(fc.nat(2), fc.nat(2000)),
    fc.array(byte, { maxLength: 4 }),
  );
  fc.assert(
    fc.property(table, form, fc.array(edit, { minLength: 1, maxLength: 5 }), (clean, mixture, edits) =>
      expectOnlyInputErrors(saved(clean, mixture), edits, READERS),
    ),
    { seed: 1, numRuns: RUNS, endOnFailure: true },
  );
});

it('meets a damaged workbook with nothing but InputError', { tags: 'slow' }, () => {
  const bytes = workbook({
    a: [
      ['north', 'south'],
      [1.5, 2],
      [3, 4],
    ],
  });
  for (let at = 20; at < bytes.length; at += 97)
    expectOnlyInputErrors(bytes, [[at, 1, [255 - bytes[at]]]], READERS.slice(0, 1));
});
