import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { driftgym, folderWith } from '../../../test/helpers.js';
import { openTuner } from 'driftgym';
import { behavesAsAStore } from '../../../test/store-rules.js';

const newPath = () => join(folderWith(), 'tuner.journal');

describe('a file', () => behavesAsAStore(() => ({ store: newPath() })));

it('holds one tuner, and is not made without settings', async () => {
  const store = newPath();
  await expect(openTuner({ store })).rejects.toThrow('cannot open');
  await expect(openTuner({ store, settings: { x: { min: 1, max: 0 } }, goal: 'minimize' })).rejects.toThrow(
    'setting "x"',
  );
  expect(existsSync(store)).toBe(false);
  await (await openTuner({ store, name: 'one', settings: { x: { min: 0, max: 1 } }, goal: 'minimize' })).close();
  await expect(openTuner({ store, name: 'two' })).rejects.toThrow('holds the tuner "one", not "two"');
});

it('writes the calls that are made at once as one record', async () => {
  const store = newPath();
  const tuner = await openTuner({ store, settings: { arm: { values: ['a', 'b'] } }, goal: 'minimize' });
  const asks = await Promise.all(Array.from({ length: 100 }, () => tuner.ask()));
  await Promise.all(asks.map(({ id }, i) => tuner.tell(id, i)));
  await tuner.close();
  expect(readFileSync(store, 'utf8').trim().split('\n').length).toBe(3);
});

it('driftgym status prints and draws a tuner, with names as text, and changes nothing', { tags: 'slow' }, async () => {
  const cwd = folderWith();
  const settings = { '<b>': { values: ['<img src=x>', '\u001b[2J'] }, rate: { min: 1e-4, max: 1, log: true } };
  const tuner = await openTuner({
    store: join(cwd, 'j'),
    settings,
    goal: 'minimize',
    seed: 1,
    allowed: ({ rate }) => rate > 0.01,
  });
  expect(driftgym(cwd, 'status j --json').json()).toMatchObject({ formatVersion: 1, told: 0, best: null });
  for (let t = 0; t < 140; t++) {
    const { id, settings: chosen } = await tuner.ask();
    const isGood = (chosen['<b>'] === '<img src=x>') === t < 80;
    await (t === 5
      ? tuner.fail(id)
      : tuner.tell(id, (isGood ? 10 : 30) + Math.log(chosen.rate) + 0.1 * Math.sin(t * t)));
  }
  // A reader lacks `allowed`, and so has a slightly different model.
  const { best, choices, ...counts } = await tuner.status();
  await tuner.close();
  const before = readFileSync(join(cwd, 'j'), 'utf8');

  const printed = driftgym(cwd, 'status j --json').json();
  expect(printed).toMatchObject({
    ...counts,
    told: 139,
    failed: 1,
    changes: 1,
    best: { mean: expect.closeTo(best.mean, 0) },
  });
  expect(printed.choices[0].asked).toBe(choices[0].asked);
  expect(printed.best.settings.rate).toBeGreaterThan(0.01);
  const { status, stdout } = driftgym(cwd, 'status j --out page');
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/to minimize.*<b>=\ufffd\[2J.*recent share.*140 +139.*found at value/s),
  ]);
  const page = readFileSync(join(cwd, 'page/status.html'), 'utf8');
  expect(page.match(/<figure><div[^>]*><svg/g).length).toBe(5);
  expect(page).not.toMatch(/<b>|<img|NaN/);
  expect(readFileSync(join(cwd, 'j'), 'utf8')).toBe(before);
  expect([driftgym(cwd, 'status none').status, existsSync(join(cwd, 'none'))]).toEqual([2, false]);
});

it('driftgym status shows the best settings for each value of a field, as text', { tags: 'slow' }, async () => {
  const cwd = folderWith();
  const options = { settings: { arm: { values: ['a', 'b'] } }, context: { '<i>': 'category' }, goal: 'maximize' };
  const tuner = await openTuner({ ...options, store: join(cwd, 'j') });
  for (let t = 0; t < 200; t++) {
    const [arm, kind] = [t % 2, (t >> 1) % 2];
    await tuner.add({ arm: 'ab'[arm] }, Number(arm === kind) + Math.sin(t * t) / 5, {
      context: { '<i>': ['<script>', 'tv'][kind] },
    });
  }
  await tuner.close();
  const { stdout } = driftgym(cwd, 'status j --out o');
  expect(stdout).toMatch(/<i> +category +the best settings\n/);
  expect([/<script> +a /.test(stdout), /tv +b /.test(stdout)]).toEqual([true, true]);
  const page = readFileSync(join(cwd, 'o/status.html'), 'utf8');
  expect([page.includes('&#60;script&#62;'), /<script|<i>/.test(page)]).toEqual([true, false]);
});

it(
  'driftgym pin sets and lifts the pin, and status shows it with the gain and the guards',
  { tags: 'slow' },
  async () => {
    const cwd = folderWith();
    const rules = { baseline: { settings: { price: 20 }, share: 0.3 }, guards: { '<i>': { max: 1 } } };
    const tuner = await openTuner({
      store: join(cwd, 'j'),
      settings: { price: { min: 5, max: 50 } },
      goal: 'maximize',
      allowed: () => true,
      seed: 1,
      ...rules,
    });
    for (let t = 0; t < 200; t++) {
      const {
        id,
        settings: { price },
      } = await tuner.ask();
      await tuner.tell(id, price + Math.sin(t * t), { metrics: { '<i>': price / 40 } });
    }
    expect(driftgym(cwd, 'pin j price=12.5')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('price=12.5'),
    });
    expect((await tuner.ask()).settings).toEqual({ price: 12.5 });
    expect(driftgym(cwd, 'status j --out o').stdout).toMatch(
      /^Pinned: everyone gets price=12.5.*Tuning has done better.*<i> +at most 1 +200/s,
    );
    expect(readFileSync(join(cwd, 'o/status.html'), 'utf8')).toMatch(/Pinned: .*95% interval.*&#60;i&#62;/s);
    for (const line of ['pin j', 'pin j price=99', 'pin j prize=9', 'pin j price=9 --off', 'pin none price=9'])
      expect(driftgym(cwd, line).status).toBe(2);
    expect([driftgym(cwd, 'pin j --off --json').json().pin, (await tuner.status()).pin]).toEqual([null, undefined]);
    await tuner.close();
  },
);

it('waits longer between checkpoints while many asks are open', { tags: 'slow' }, async () => {
  const store = newPath();
  const tuner = await openTuner({ store, settings: { arm: { values: ['a', 'b'] } }, goal: 'maximize' });
  const checkpoints = new Set();
  for (let round = 0; round < 100; round++) {
    await Promise.all(Array.from({ length: 1000 }, () => tuner.ask()));
    if (round >= 50) checkpoints.add(readFileSync(store, 'latin1').slice(0, 120));
  }
  await tuner.close();
  expect(checkpoints.size).toBeLessThan(6);
});

it(
  "driftgym export, reset and import work on a server's folder, and go on with its log",
  { tags: 'slow' },
  async () => {
    const cwd = folderWith({ 'other.json': '{}' });
    const options = { settings: { arm: { values: ['a', 'b'] } }, goal: 'maximize', log: join(cwd, 'log') };
    const tuner = await openTuner({ ...options, store: cwd, name: 'a/b' });
    const told = async () => (await tuner.tell((await tuner.ask()).id, 1), (await tuner.status()).told);
    await told();
    // As PowerShell saves what a command prints.
    writeFileSync(join(cwd, 'saved.json'), `\ufeff${driftgym(cwd, 'export . --name a/b').stdout}`, 'utf16le');
    for (const line of [
      'reset . --name a/b',
      'import . saved.json --name a/b',
      'import . other.json --name a/b --yes',
      'export .',
    ])
      expect(driftgym(cwd, line).status).toBe(2);
    expect(await told()).toBe(2);
    expect([driftgym(cwd, 'reset . --name a/b --yes').status, await told()]).toEqual([0, 1]);
    expect([driftgym(cwd, 'import . saved.json --name a/b --yes').status, await told()]).toEqual([0, 2]);
    await tuner.close();
    expect(readFileSync(options.log, 'utf8').trim().split('\n')).toHaveLength(5);
  },
);
