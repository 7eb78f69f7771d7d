import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { inspectTuner, openTuner } from 'driftgym';
import { InputError } from 'driftgym/core';
import { butForRounding, folderWith } from '../../../test/helpers.js';
import { framed } from '../dist/journal/framing.js';

const OPTIONS = { settings: { arm: { values: ['a', 'é€', 'c'] } }, goal: 'maximize', seed: 1 };
const newPath = () => join(folderWith(), 'tuner.journal');

/** Opens a store, tells it some values and closes it. Returns how many it then has. */
async function extend(store, values, callers = 1) {
  const tuner = await openTuner({ ...OPTIONS, store });
  async function call() {
    while (values-- > 0) await tuner.tell((await tuner.ask()).id, values % 3);
  }
  await Promise.all(Array.from({ length: callers }, call));
  const { told } = await tuner.status();
  await tuner.close();
  return told;
}

describe.each([
  ['a new journal', 0],
  ['one that begins with a checkpoint', 512],
])('%s', (_, earlier) => {
  const store = newPath();
  let whole, lines, firstEnd;
  beforeAll(async () => {
    await extend(store, earlier, 64);
    await extend(store, 12);
    whole = readFileSync(store);
    lines = whole.toString().split(/(?<=\n)/);
    firstEnd = whole.indexOf('\n');
    expect(lines.length).toBe(25);
  });
  // Most of the bytes are the checkpoint's, and most of the cases lie in the other records and at their edges.
  const anyByte = () => {
    const edges = [...whole.keys()]
      .filter((at) => whole[at] === 10)
      .flatMap((at) => [at - 1, at, (at + 1) % whole.length]);
    return fc.oneof(
      fc.nat(whole.length - 1),
      fc.integer({ min: firstEnd, max: whole.length - 1 }),
      fc.constantFrom(0, ...edges),
      fc.nat(70),
    );
  };

  it('keeps every whole record when it is cut at any byte, and goes on from there', { tags: 'slow' }, async () => {
    await fc.assert(
      fc.asyncProperty(anyByte(), async (length) => {
        const cut = whole.subarray(0, length);
        writeFileSync(store, cut);
        // Until it differs from a new journal's, the first record cannot show that anything was lost.
        const isNew = length < firstEnd && (earlier === 0 || length <= whole.indexOf('"position":') + 11);
        if (length < firstEnd && !isNew) {
          await expect(extend(store, 1)).rejects.toThrow('at line 1 (byte 0), is damaged: the checkpoint is cut short');
          return void expect(readFileSync(store).equals(cut)).toBe(true);
        }
        const told = isNew ? 0 : earlier + (cut.toString().match(/"tell".*\t\w{8}/g)?.length ?? 0);
        expect([await extend(store, 1), await extend(store, 0)]).toEqual([told + 1, told + 1]);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it('is refused with the place, and left as it is, when any byte is damaged', { tags: 'slow' }, async () => {
    await fc.assert(
      fc.asyncProperty(anyByte(), fc.oneof(fc.nat(255), fc.constantFrom(0, 9, 10, 13, 30, 50)), async (at, byte) => {
        fc.pre(whole[at] !== byte);
        const damaged = Buffer.from(whole).fill(byte, at, at + 1);
        writeFileSync(store, damaged);
        const outcome = await extend(store, 0).catch((error) => error);
        expect(readFileSync(store).equals(damaged)).toBe(true);
        // A line feed that has become a return or the next record's start hides nothing.
        if (whole[at] === 10 && [13, 30].includes(byte)) return void expect(outcome).toBe(earlier + 12);
        expect(outcome).toBeInstanceOf(InputError);
        expect(outcome.message).toContain(`line ${whole.toString('latin1', 0, at).split('\n').length} (byte `);
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  it.each([
    ['a record before it is missing', () => lines.toSpliced(7, 1)],
    ['a record before it is missing', () => lines.with(7, '\0'.repeat(lines[7].length))],
    ['the record is there twice', () => lines.toSpliced(7, 0, lines[6])],
    ['the checkpoint that begins a journal is missing', () => lines.slice(1)],
  ])('is refused when %s', async (message, edited) => {
    writeFileSync(store, edited().join(''));
    await expect(extend(store, 1)).rejects.toThrow(message);
  });

  it('outlives other line endings, and rubbish at its end', async () => {
    writeFileSync(store, `${lines.join('').replaceAll('\n', '\r\n')}\0\0\0{"half`);
    expect([await extend(store, 1), await extend(store, 1)]).toEqual([earlier + 13, earlier + 14]);
  });
});

describe('a checkpoint', () => {
  it(
    'bounds the file, keeps its mode and its link, and is no obstacle to a process that slept through several',
    { tags: 'slow' },
    async () => {
      const folder = folderWith({ real: '' });
      const store = join(folder, 'link');
      symlinkSync('real', store);
      chmodSync(store, 0o600);
      const sleeper = await openTuner({ ...OPTIONS, store });
      const { id } = await sleeper.ask();
      await extend(store, 5000, 50);
      expect(statSync(store).size).toBeLessThan(200_000);
      expect([statSync(store).mode & 0o777, readdirSync(folder)]).toEqual([0o600, ['link', 'real']]);
      expect(await sleeper.tell(id, 1)).toEqual({ changeDetected: expect.any(Boolean) });
      await sleeper.close();
      expect(await extend(join(folder, 'real'), 0)).toBe(5001);
    },
  );

  it.each([
    ['sealed', [{ sealed: true }]],
    ['sealed, with a void batch', [{ sealed: true }, { id: 'x', after: 6, time: 1, steps: [['add', ['a'], 1]] }]],
    ['sealed, with a successor that is lost', [{ sealed: true }, { successor: 'ab-1' }]],
  ])('is finished by the next process, when its maker left the file %s', async (_, records) => {
    const store = newPath();
    await extend(store, 3);
    writeFileSync(`${store}.6.cd-1.next`, 'half of a successor');
    for (const record of records) appendFileSync(store, framed(record));
    const sealed = readFileSync(store, 'utf8');
    expect([(await inspectTuner({ store })).told, readFileSync(store, 'utf8')]).toEqual([3, sealed]);
    expect([await extend(store, 1), await extend(store, 0)]).toEqual([4, 4]);
    expect(readdirSync(join(store, '..'))).toEqual(['tuner.journal']);
  });
});

it('refuses other files, and leaves them as they are', async () => {
  const newer = framed({ format: 'driftgym-journal', formatVersion: 99 }).toString();
  const files = { 'notes.txt': 'prices', 'rows.csv': 'a,b\n1,2\n', newer };
  const folder = folderWith(files);
  for (const [name, content] of Object.entries(files)) {
    await expect(extend(join(folder, name), 1)).rejects.toThrow(
      name === 'newer' ? 'format version 99, newer' : "is not a tuner's journal",
    );
    expect(readFileSync(join(folder, name), 'utf8')).toBe(content);
  }
  await expect(extend(folder, 1)).rejects.toThrow(InputError);
  await expect(extend('postgres://me:secret@db/prices', 1)).rejects.toThrow(
    /^store must be a URL like redis:(?!.*secret)/,
  );
});

it.each([
  [
    {
      id: 'x',
      after: 6,
      time: 1,
      steps: [
        ['add', ['a'], 1],
        ['vote', ['a']],
      ],
    },
    'does not know: "vote"',
  ],
  [{ pinned: ['a'] }, 'does not belong here'],
])('refuses a kind of record that it does not know, and leaves it as it is: %j', async (record, message) => {
  const store = newPath();
  await extend(store, 3);
  appendFileSync(store, framed(record));
  const before = readFileSync(store, 'utf8');
  await expect(extend(store, 1)).rejects.toThrow(message);
  await expect(inspectTuner({ store })).rejects.toThrow(message);
  expect(readFileSync(store, 'utf8')).toBe(before);
});

it('does not go on acknowledging values in a file that was removed', async () => {
  const store = newPath();
  const tuner = await openTuner({ ...OPTIONS, store });
  const { id } = await tuner.ask();
  rmSync(store);
  await expect(tuner.tell(id, 1)).rejects.toThrow('was removed, replaced or cut');
  await tuner.close();
});

it.each([1, 2, 3, 4])('opens the sample of format %i', async (version) => {
  const store = newPath();
  copyFileSync(new URL(`samples/tuner-v${version}.journal`, import.meta.url), store);
  const { open, best, ...counts } = JSON.parse(
    readFileSync(new URL(`samples/tuner-v${version}.json`, import.meta.url), 'utf8'),
  );
  const tuner = await openTuner({ store, name: 'prices', allowed: () => true });
  expect(await tuner.status()).toMatchObject({
    ...counts,
    ...(counts.gain && { gain: butForRounding(counts.gain) }),
    best: { settings: { offer: best.settings.offer } },
  });
  expect(Math.abs((await tuner.best()).mean - best.mean)).toBeLessThan(best.high - best.low);
  for (const id of open) expect(await tuner.tell(id, best.mean)).toEqual({ changeDetected: false });
  await tuner.close();
});
