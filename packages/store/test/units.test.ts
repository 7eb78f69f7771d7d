import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inspectTuner, openTuner } from 'driftgym';
import { folderWith } from '../../../test/helpers.js';

const OPTIONS = { settings: { arm: { values: [...'abcdefgh'] } }, goal: 'maximize', seed: 1 };
const newPath = () => join(folderWith(), 'tuner.journal');
const sample = (name) => new URL(`samples/${name}`, import.meta.url);

describe('a unit', () => {
  it('is in no journal, log or snapshot, and has another hash in each store', async () => {
    const hashes = [];
    for (const store of [newPath(), newPath()]) {
      const [log, unit] = [`${store}.log`, 'ann@example.org'];
      const tuner = await openTuner({ ...OPTIONS, store, log, wait: { ms: 60_000, value: 0 } });
      const ask = await tuner.ask({ unit });
      await tuner.tell({ unit }, 1);
      await tuner.fail({ unit: 'bob@example.org' });
      expect(await tuner.ask({ unit })).toEqual(ask);
      const texts = [readFileSync(store, 'utf8'), readFileSync(log, 'utf8'), JSON.stringify(await tuner.snapshot())];
      expect(texts.join()).not.toContain('example.org');
      hashes.push(/"unit":([\d.]+)/.exec(texts[0])[1]);
      await tuner.close();
    }
    expect(hashes[0]).not.toBe(hashes[1]);
  });

  it.each([
    ['with later records', (text) => text, 1_700_000_544_000, { price: 5, offer: 'bundle' }],
    ['that is a checkpoint alone', (text) => text.slice(0, text.indexOf('\n') + 1), 1_700_000_539_000, undefined],
  ])('of a released journal %s is hashed at the opening, and keeps its ask', async (_, cut, time, settings) => {
    const store = newPath();
    writeFileSync(store, cut(readFileSync(sample('tuner-v3.journal'), 'utf8')));
    const before = await inspectTuner({ store });
    expect(readFileSync(store, 'utf8')).toContain(`v${time}`);
    await (await openTuner({ store, allowed: () => true })).close();
    expect(readFileSync(store, 'utf8')).not.toMatch(/v17000/);
    const tuner = await openTuner({ store, allowed: () => true });
    expect(await inspectTuner({ store })).toEqual(before);
    await tuner.pin(null);
    const ask = await tuner.ask({ unit: `v${time}`, time: time + 5000 });
    expect([(await tuner.status()).asked, ask.settings]).toEqual([before.asked, settings ?? ask.settings]);
    await tuner.close();
  });

  it('is converted once by processes that open a released journal together', async () => {
    const store = newPath();
    copyFileSync(sample('tuner-v3.journal'), store);
    const tuners = await Promise.all([1, 2, 3].map(() => openTuner({ store, allowed: () => true })));
    const receipts = await Promise.all(tuners.map((tuner) => tuner.tell({ unit: 'v1700000547000' }, 1)));
    expect(receipts.filter(({ ignored }) => !ignored)).toHaveLength(1);
    await Promise.all(tuners.map((tuner) => tuner.close()));
  });
});

it('refuses a checkpoint that lacks a page', { tags: 'slow' }, async () => {
  const store = newPath();
  const tuner = await openTuner({ ...OPTIONS, store });
  for (let round = 0; round < 14; round++) await Promise.all(Array.from({ length: 1000 }, () => tuner.ask()));
  await tuner.close();
  const lines = readFileSync(store, 'utf8').split(/(?<=\n)/);
  for (const damaged of [lines.toSpliced(2, 1), lines.slice(0, 2)]) {
    writeFileSync(store, damaged.join(''));
    await expect(inspectTuner({ store })).rejects.toThrow('a page of its checkpoint is missing');
  }
});
