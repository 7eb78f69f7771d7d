import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Redis } from 'ioredis';
import { describe, expect, it, vi } from 'vitest';
import { inspectTuner, openTuner } from 'driftgym';
import { createRandom } from 'driftgym/core';
import { ROOT, driftgym, folderWith, start } from '../helpers.js';
import { keepsALog } from '../log-rules.js';
import { behavesAsAStore } from '../store-rules.js';
import { PASSWORD, freshRedis, soon } from './redis.js';

const redis = freshRedis();
const OPTIONS = { settings: { arm: { values: ['a', 'b', 'c'] } }, goal: 'maximize' };

// It writes down each id when it has it, and again when its value is acknowledged.
const SERVICE = `
import { openSync, writeSync } from 'node:fs';
import { openTuner } from '${pathToFileURL(join(ROOT, 'packages/store/dist/index.js'))}';
const log = openSync('log-' + process.pid, 'a');
const tuner = await openTuner({ ...${JSON.stringify(OPTIONS)}, store: process.argv[2] });
console.log('open');
await Promise.all([1, 2, 3].map(async () => {
  for (;;) {
    const { id, settings } = await tuner.ask();
    writeSync(log, 'asked ' + id + '\\n');
    const { ignored } = await tuner.tell(id, Number(Math.random() < (settings.arm === 'b' ? 0.5 : 0.2)));
    writeSync(log, (ignored ? 'ignored ' : 'told ') + id + '\\n');
  }
}));`;

it.each(['file', 'Redis'])(
  'keeps every acknowledged value exactly once through 50 kills of four processes: %s',
  async (kind) => {
    const [cwd, random] = [folderWith({ 'service.mjs': SERVICE }), createRandom(1)];
    const store = kind === 'file' ? join(cwd, 'shared.journal') : redis.url;
    let kills = 0;
    const logSoFar = () =>
      readdirSync(cwd)
        .filter((name) => name.startsWith('log-'))
        .map((name) => readFileSync(join(cwd, name), 'utf8'))
        .join('\n');
    async function keepKilling() {
      // On a busy machine it takes more lives to tell enough.
      while (kills++ < 50 || logSoFar().split('\ntold ').length < 3200) {
        const { child, output, ended } = start(cwd, process.execPath, ['service.mjs', store]);
        if (random() < 0.8) await soon(() => output.stdout + output.stderr).not.toBe('');
        await setTimeout(1000 * random());
        child.kill('SIGKILL');
        expect([await ended, output.stderr]).toEqual([null, '']);
      }
    }
    await Promise.all([1, 2, 3, 4].map(keepKilling));

    const log = logSoFar();
    const [asked, told, ignored] = ['asked', 'told', 'ignored'].map(
      (word) => log.match(new RegExp(`(?<=^${word} ).*(?=\n)`, 'gm')) ?? [],
    );
    expect([new Set(asked).size, ignored]).toEqual([asked.length, []]);
    // Enough for several checkpoints to have met a kill.
    expect(told.length).toBeGreaterThan(3000);
    const tuner = await openTuner({ store });
    const before = await tuner.status();
    expect(before.told + before.open).toBe(before.asked);
    expect(before.told).toBeLessThanOrEqual(asked.length);
    const receipts = await Promise.all(told.map((id) => tuner.tell(id, 1e9)));
    expect([receipts.every(({ ignored }) => ignored), await tuner.status()]).toMatchObject([
      true,
      { told: before.told },
    ]);
    // With the unacknowledged ones retried, each id that was handed out has one value.
    await Promise.all(asked.map((id) => tuner.tell(id, 0)));
    expect(await tuner.status()).toMatchObject({ told: asked.length });
    await tuner.close();
  },
);

describe('Redis', () => {
  behavesAsAStore(() => ({ store: `${redis.url}/3`, name: 'shop: *' }));
  keepsALog(() => ({ store: redis.url, log: join(folderWith(), 'decisions.jsonl') }));

  it('keeps tuners apart by name, in a list that stays short', async () => {
    const names = ['a', 'a:b', 'a%3Ab', '{a}\n*'];
    for (const [i, name] of names.entries()) {
      const tuner = await openTuner({ ...OPTIONS, store: redis.url, name });
      for (let t = 0; t < 800 * i; t++) await tuner.add({ arm: 'a' }, t % 2);
      await tuner.close();
    }
    for (const [i, name] of names.entries())
      expect((await inspectTuner({ store: redis.url, name })).told).toBe(800 * i);
    const client = new Redis(redis.url);
    const lengths = await Promise.all((await client.keys('*')).map((key) => client.llen(key)));
    client.disconnect();
    expect([lengths.length, Math.max(...lengths) < 1100]).toEqual([4, true]);
  });

  it('names damage and foreign keys, and never the password', async () => {
    const [cwd, client] = [folderWith(), new Redis(redis.url)];
    const tuner = await openTuner({ ...OPTIONS, store: redis.url });
    await tuner.add({ arm: 'a' }, 7);
    await tuner.close();
    expect(driftgym(cwd, `status ${redis.url} --json --out o`).json()).toMatchObject({ told: 1 });
    const key = 'driftgym:tuner:default';
    await client.lset(key, 2, (await client.lindex(key, 2)).replace('],7', '],8'));
    await client.set('driftgym:tuner:text', 'x');
    client.disconnect();
    const runs = ['', ' --name text', ' --name none'].map((flag) => driftgym(cwd, `status ${redis.url}${flag}`));
    expect(runs).toMatchObject(
      [/index 2 .* is damaged/, /not a tuner's journal/, /does not exist/].map((message) => ({
        status: 2,
        stderr: expect.stringMatching(message),
      })),
    );
    expect(JSON.stringify(runs) + readFileSync(join(cwd, 'o/status.html'), 'utf8')).not.toContain(PASSWORD);
  });

  it('rejects calls while it hangs, and counts a retried value once', async () => {
    const tuner = await openTuner({ ...OPTIONS, store: redis.url });
    const { id } = await tuner.ask();
    redis.server.child.kill('SIGSTOP');
    await expect(tuner.tell(id, 1)).rejects.toThrow('cannot reach Redis');
    redis.server.child.kill('SIGCONT');
    await tuner.tell(id, 1);
    expect(await tuner.status()).toMatchObject({ asked: 1, told: 1 });
    await tuner.close();
  });

  it('rejects calls while it is away, and gets its tuner back if it returns empty', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const [tuner, other] = [
      await openTuner({ ...OPTIONS, store: `${redis.url}/2` }),
      await openTuner({ store: `${redis.url}/2` }),
    ];
    await tuner.add({ arm: 'a' }, 1);
    const { id } = await tuner.ask();
    redis.server.child.kill('SIGKILL');
    await redis.server.ended;
    for (const call of [tuner.ask(), tuner.tell(id, 1), other.status()].map((promise) =>
      expect(promise).rejects.toThrow('cannot reach Redis'),
    ))
      await call;
    await redis.restart();
    await soon(() => tuner.status().catch(() => {})).toMatchObject({ told: 1, open: 1 });
    await soon(() => other.tell(id, 1).catch(() => {})).toEqual({ changeDetected: false });
    expect(await inspectTuner({ store: `${redis.url}/2` })).toMatchObject({ told: 2, open: 0 });
    expect(warn.mock.calls).toEqual([[expect.stringContaining('Redis has lost')]]);
    await Promise.all([tuner.close(), other.close()]);
    warn.mockRestore();
  });
});

const VISITS = `
import { openTuner } from '${pathToFileURL(join(ROOT, 'packages/store/dist/index.js'))}';
const tuner = await openTuner({ ...${JSON.stringify(OPTIONS)}, store: process.argv[2], wait: { ms: 3_600_000, value: 0 } });
for (let i = 0; ; i++) {
  const unit = process.pid + ' ' + i;
  console.log(JSON.stringify([unit, await tuner.ask({ unit })]));
  if (i % 2) await tuner.tell({ unit }, 1);
  if (i === Number(process.argv[3])) await tuner.pin({ arm: 'b' }).then(() => process.kill(process.pid, 'SIGKILL'));
}`;

it.each(['file', 'Redis'])('keeps every acknowledged unit and pin through kills: %s', async (kind) => {
  const cwd = folderWith({ 'visits.mjs': VISITS });
  const [store, seen] = [kind === 'file' ? join(cwd, 'a.journal') : redis.url, []];
  for (const last of [-1, -1, -1, 700]) {
    const { child, output, ended } = start(cwd, process.execPath, ['visits.mjs', store, String(last)]);
    await soon(() => output.stdout.length).toBeGreaterThan(50_000);
    if (last < 0) child.kill('SIGKILL');
    await ended;
    seen.push(
      ...output.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    );
  }
  const tuner = await openTuner({ store });
  expect((await tuner.status()).pin).toEqual({ arm: 'b' });
  await tuner.pin(null);
  expect(await Promise.all(seen.map(async ([unit]) => [unit, await tuner.ask({ unit })]))).toEqual(seen);
  await tuner.close();
});
