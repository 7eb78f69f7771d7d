import { execFileSync, execSync } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { describe, expect, it } from 'vitest';
import { BIN, ROOT, driftgym, folderWith, start, startDriftgym } from '../helpers.js';
import { blocksOf } from '../snippets.js';
import { freshRedis, soon } from './redis.js';

const ARM = { settings: { arm: { values: ['a', 'b', 'c'] } }, goal: 'maximize' };
const TUNERS = { tuners: { arm: ARM, safe: { ...ARM, baseline: { settings: { arm: 'b' } } } } };
const HEADERS = { 'content-type': 'application/json' };
const newFolder = () => folderWith({ 'tuners.json': JSON.stringify(TUNERS) });

const launch = (cwd, flags = '') => attach(startDriftgym(cwd, `serve tuners.json --port 0 ${flags}`.trim()));

async function attach(started) {
  await soon(() => started.output.stdout).toMatch(/^http:\/\/127\.0\.0\.1:\d+\n/);
  const url = started.output.stdout.trim();
  async function call(path, body) {
    const reply = await fetch(url + path, body && { method: 'POST', headers: HEADERS, body: JSON.stringify(body) });
    return { status: reply.status, ...(await reply.json()) };
  }
  const events = () =>
    started.output.stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
      .filter(({ tuner }) => tuner === 'safe')
      .map(({ event }) => event);
  return { ...started, url, call, events };
}

/** Asks and tells on 64 connections, and kills the first server midway. Returns the ids whose value was acknowledged. */
async function loadAndKill(servers) {
  const acknowledged = [];
  async function caller(_, i) {
    const { call } = servers[i % servers.length];
    while (acknowledged.length < 4000) {
      const { id } = await call('/tuners/arm/ask', {});
      if ((await call('/tuners/arm/tell', { id, value: i % 2 })).status === 200) acknowledged.push(id);
      if (acknowledged.length >= 2000) servers[0].child.kill('SIGKILL');
    }
  }
  await Promise.allSettled(Array.from({ length: 64 }, caller));
  expect(acknowledged.length).toBeGreaterThanOrEqual(servers.length > 1 ? 4000 : 2000);
  return acknowledged;
}

async function expectAllKept({ call }, ids) {
  const { told } = await call('/tuners/arm');
  expect([new Set(ids).size, told >= ids.length]).toEqual([ids.length, true]);
  for (let i = 0; i < ids.length; i += 64) {
    const receipts = await Promise.all(ids.slice(i, i + 64).map((id) => call('/tuners/arm/tell', { id, value: 0 })));
    expect(receipts.filter(({ ignored }) => !ignored)).toEqual([]);
  }
}

it("runs the manual's examples with curl and with Python", async () => {
  const blocks = blocksOf('docs/server.md');
  const { url, call } = await launch(folderWith({ 'tuners.json': blocks[0].code }));
  const lines = blocks.flatMap(({ code }) => code.split('\n')).filter((line) => line.startsWith('curl '));
  expect(lines.map((line) => JSON.parse(execSync(line.replace('http://127.0.0.1:8787', url))))).toMatchObject([
    { settings: { price: 20 } },
    { changeDetected: false },
    { asked: 1, told: 1 },
  ]);
  const env = { ...process.env, TUNER: `${url}/tuners/price` };
  expect(execFileSync('python3', [join(ROOT, 'examples/http_client.py')], { env, encoding: 'utf8' })).toMatch(
    /^last price: \d+\n$/,
  );
  expect(await call('/tuners/price')).toMatchObject({ told: 101 });
});

it('loses no acknowledged value when a lone server on files is killed', async () => {
  const cwd = newFolder();
  const ids = await loadAndKill([await launch(cwd)]);
  await expectAllKept(await launch(cwd), ids);
});

it('finishes a request that is under way at SIGTERM', async () => {
  const cwd = newFolder();
  const { url, call, child, ended } = await launch(cwd);
  const body = JSON.stringify({ id: (await call('/tuners/arm/ask', {})).id, value: 1 });
  const slow = request(`${url}/tuners/arm/tell`, { method: 'POST', headers: { ...HEADERS, expect: '100-continue' } });
  await once(slow, 'continue');
  child.kill('SIGTERM');
  await setTimeout(300);
  const [{ statusCode }] = await once(slow.end(body), 'response');
  expect([statusCode, await ended]).toEqual([200, 0]);
  expect(await (await launch(cwd)).call('/tuners/arm')).toMatchObject({ told: 1 });
});

async function expectOutage({ call, url, events }) {
  expect([(await fetch(`${url}/health`)).status, (await fetch(`${url}/live`)).status]).toEqual([503, 200]);
  expect(await (await fetch(`${url}/metrics`)).text()).toContain('driftgym_store_up{tuner="safe"} 0');
  expect(await call('/tuners/safe/ask', {})).toMatchObject({ reason: 'fallback' });
  await soon(events).toContain('outage');
}

async function expectRecovery({ call, url, events }) {
  await soon(() => events().at(-1)).toBe('recovery');
  expect((await fetch(`${url}/health`)).status).toBe(200);
  const { id } = await call('/tuners/safe/ask', {});
  expect(await call('/tuners/safe/tell', { id, value: 1 })).toEqual({ status: 200, changeDetected: false });
  expect((await call('/tuners/safe')).warnings).toContainEqual(expect.objectContaining({ code: 'fallback' }));
}

it('shows that its disk takes no more, and goes on when it does', async () => {
  const limited = ['--fsize=40000:unlimited', process.execPath, BIN, ...'serve tuners.json --port 0'.split(' ')];
  const server = await attach(start(newFolder(), 'prlimit', limited));
  while ((await server.call('/tuners/safe/ask', {})).reason !== 'fallback');
  await expectOutage(server);
  execFileSync('prlimit', ['--pid', String(server.child.pid), '--fsize=unlimited']);
  await expectRecovery(server);
});

it('cuts a request that stalls after the 30 seconds that the manual states', async () => {
  const { port } = new URL((await launch(newFolder())).url);
  const [socket, begun] = [connect(port, '127.0.0.1'), Date.now()];
  socket.write(
    'POST /tuners/arm/ask HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n{',
  );
  expect(String((await once(socket, 'data'))[0])).toContain(' 408 ');
  expect(Math.floor((Date.now() - begun) / 10_000)).toBe(3);
});

describe('on Redis', () => {
  const redis = freshRedis();

  it('loses no acknowledged value when one of two servers is killed', async () => {
    const servers = await Promise.all([0, 1].map(() => launch(newFolder(), `--store ${redis.url}`)));
    await expectAllKept(servers[1], await loadAndKill(servers));
    expect(servers[1].output.stderr).not.toContain('hunter2');
  });

  it('serves the last pin while Redis is away, also one that another process set', async () => {
    const server = await launch(newFolder(), `--store ${redis.url}`);
    for (const name of ['safe', 'arm']) driftgym(ROOT, `pin ${redis.url} --name ${name} arm=c`);
    await soon(() => server.output.stderr.match(/"pin"/g)?.length).toBe(2);
    redis.server.child.kill('SIGKILL');
    await expectOutage(server);
    for (const name of ['safe', 'arm'])
      expect(await server.call(`/tuners/${name}/ask`, {})).toMatchObject({
        settings: { arm: 'c' },
        reason: 'fallback',
      });
    expect(await (await fetch(server.url)).text()).toContain('takes no values, so everyone gets arm=c');
  });

  it.each([
    ['is out of memory', 'maxmemory', '1'],
    ['lacks replicas', 'min-replicas-to-write', '1'],
  ])('shows that Redis %s, and that it is well again', async (_, option, value) => {
    const [server, client] = [await launch(newFolder(), `--store ${redis.url}`), new Redis(redis.url)];
    await client.config('SET', option, value);
    await expectOutage(server);
    await client.config('SET', option, '0');
    client.disconnect();
    await expectRecovery(server);
  });

  it.each(['SIGKILL', 'SIGSTOP'])('starts while Redis has had a %s, and joins when it can', async (signal) => {
    redis.server.child.kill(signal);
    const server = await launch(newFolder(), `--store ${redis.url}`);
    await expectOutage(server);
    expect([
      await server.call('/tuners/arm/ask', {}),
      await server.call('/tuners/safe/ask', { unit: '' }),
    ]).toMatchObject([{ status: 503 }, { status: 400 }]);
    await (signal === 'SIGKILL' ? redis.restart() : redis.server.child.kill('SIGCONT'));
    await expectRecovery(server);
  });

  it('does not make each ask wait for a Redis that is frozen', async () => {
    const server = await launch(newFolder(), `--store ${redis.url}`);
    redis.server.child.kill('SIGSTOP');
    for (let i = 0; i < 30; i++) expect((await server.call('/tuners/safe/ask', {})).reason).toBe('fallback');
    const metrics = await (await fetch(`${server.url}/metrics`)).text();
    expect(Number(/bucket\{le="0.25",route="\/tuners\/:name\/ask"\} (\d+)/.exec(metrics)[1])).toBeGreaterThan(27);
    redis.server.child.kill('SIGCONT');
    await expectRecovery(server);
  });

  it('does not start with a wrong password', () => {
    const { status, stderr } = driftgym(
      newFolder(),
      `serve tuners.json --port 0 --store ${redis.url.replace('hunter2', 'no')}`,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('WRONGPASS')]);
  });

  it('gives the baseline or a 503 while the store is away, and goes on when it is back', async () => {
    const { call, url } = await launch(newFolder(), `--store ${redis.url}`);
    const { id } = await call('/tuners/safe/ask', {});
    redis.server.child.kill('SIGKILL');
    await redis.server.ended;
    const fallback = await call('/tuners/safe/ask', {});
    expect(fallback).toMatchObject({ status: 200, settings: { arm: 'b' }, reason: 'fallback' });
    expect([
      await call('/tuners/arm/ask', {}),
      await call('/tuners/safe/tell', { id, value: 1 }),
      await call('/tuners/safe/ask', { context: { no: 1 } }),
      await call('/tuners/safe/tell', { id: fallback.id, value: 1 }),
      await call('/ofrep/v1/evaluate/flags/safe', {}),
    ]).toMatchObject([
      { status: 503 },
      { status: 503 },
      { status: 400 },
      { ignored: true },
      { value: 'b', metadata: { reason: 'fallback' } },
    ]);
    expect([(await fetch(`${url}/health`)).status, await (await fetch(`${url}/metrics`)).text()]).toEqual([
      503,
      expect.stringContaining('driftgym_store_up{tuner="safe"} 0'),
    ]);
    await redis.restart();
    await soon(() => call('/tuners/safe/tell', { id, value: 1 })).toEqual({ status: 200, changeDetected: false });
  });
});
