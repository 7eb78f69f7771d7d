import { readFileSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { OFREPProvider } from '@openfeature/ofrep-provider';
import { OpenFeature } from '@openfeature/server-sdk';
import iconv from 'iconv-lite';
import { afterEach, describe, expect, it } from 'vitest';
import * as z from 'zod';
import { serveTuners } from 'driftgym/server';
import { pinTuner } from 'driftgym/store';
import { folderWith } from '../../../test/helpers.js';

const PRICE = {
  settings: { price: { min: 10, max: 30, step: 10 } },
  goal: 'maximize',
  context: { device: 'category' },
  baseline: { settings: { price: 20 } },
  guards: { errors: { max: 0.1 } },
};
const PAIR = { settings: { codec: { values: ['a', 'b'] }, level: { values: [1, 2] } }, goal: 'minimize' };
const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));

/** Unlike fetch, it may set the Host header. */
function send(url, body, headers) {
  const options = {
    method: body === undefined ? 'GET' : 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    agent: false,
  };
  return new Promise((resolve, reject) => {
    const sent = request(url, options, async (reply) => {
      const text = Buffer.concat(await reply.toArray()).toString();
      resolve({
        status: reply.statusCode,
        text,
        body: reply.headers['content-type'].includes('json') && JSON.parse(text),
      });
    });
    sent.on('error', reject).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}

async function serve(file = { tuners: { price: PRICE, pair: PAIR } }, options = {}) {
  const store = options.store ?? folderWith();
  const server = await serveTuners(file, { port: 0, ...options, store });
  servers.push(server);
  return { ...server, store, call: (path, body, headers) => send(server.url + path, body, headers) };
}

it('asks, tells, fails and pins, and keeps it all through a restart', async () => {
  const { call, close, store } = await serve();
  const ask = async (body) => (await call('/tuners/price/ask', body)).body;
  const [first, second, third] = [
    await ask({ context: { device: 'phone' }, time: null }),
    await ask({ unit: 7 }),
    await ask(''),
  ];
  expect([first, await ask({ unit: '7' })]).toEqual([
    { id: expect.any(String), settings: { price: 20 }, probability: 1, reason: expect.any(String) },
    second,
  ]);
  const told = { id: first.id, value: 3, time: '2026-01-01T00:00:00+01:00', metrics: { errors: false } };
  const receipts = [
    await call('/tuners/price/tell', told),
    await call('/tuners/price/tell', told),
    await call('/tuners/price/tell', { unit: 7, value: 1 }),
  ];
  expect(receipts.map(({ body }) => body.ignored)).toEqual([undefined, true, undefined]);
  await call('/tuners/price/fail', { id: third.id });
  await call('/tuners/price/pin', { settings: { price: 30 } });
  await close();
  const again = await serve(undefined, { store });
  expect((await again.call('/tuners/price')).body).toMatchObject({
    asked: 3,
    told: 2,
    failed: 1,
    pin: { price: 30 },
    guards: [{ measured: 1 }],
  });
  await again.call('/tuners/price/pin', { settings: null });
  expect((await again.call('/tuners/price')).body).not.toHaveProperty('pin');
});

it('names the field of bad input, and changes nothing', async () => {
  const { call } = await serve();
  const { id } = (await call('/tuners/price/ask', {})).body;
  for (const [route, body, status, named] of [
    ['price/ask', { contxt: {} }, 400, 'contxt'],
    ['price/ask', { context: { devise: 'a' } }, 400, 'devise'],
    ['price/ask', { context: { device: {} } }, 400, 'context.device'],
    ['price/ask', { time: 'noon' }, 400, 'time'],
    ['price/ask', { unit: '' }, 400, 'unit'],
    ['price/ask', '[]', 400, 'the body must be an object'],
    ['price/ask', '{"unit":', 400, 'not JSON'],
    ['price/ask', `{"context":${'['.repeat(1e4)}${']'.repeat(1e4)}}`, 400, '16 deep'],
    ['price/tell', { id, value: '3' }, 400, 'value must be a finite number, got "3"'],
    ['price/tell', `{"id":"${id}","value":1e999}`, 400, 'value'],
    ['price/tell', { id }, 400, 'value'],
    ['price/tell', { value: 1 }, 400, 'an id or a unit'],
    ['price/tell', { id: 'x', value: 1 }, 400, 'unknown id'],
    ['price/tell', { id, value: 1, metrics: { eror: 1 } }, 400, 'eror'],
    ['price/pin', {}, 400, 'settings'],
    ['price/pin', { settings: { price: 99 } }, 400, 'price'],
    ['prise/ask', {}, 404, 'price'],
    ['constructor/ask', {}, 404, 'no tuner'],
    ['%E0%A4%A/ask', {}, 400, 'url'],
  ])
    expect(await call(`/tuners/${route}`, body)).toMatchObject({
      status,
      body: { error: expect.stringContaining(named) },
    });
  expect(await call('/tuners/price/ask', '{}', { 'content-length': 6e5 })).toMatchObject({ status: 413 });
  expect((await call('/tuners/price')).body).toMatchObject({ asked: 1, told: 0 });
});

describe('the gate', () => {
  it('keeps out a page in a browser', async () => {
    const { call, url } = await serve(undefined, { allowHosts: ['proxy.example'] });
    const statusWith = async (headers) => (await call('/tuners/price/ask', '{}', headers)).status;
    const tried = [
      { 'content-type': 'text/plain' },
      { 'content-type': 'application/x-www-form-urlencoded' },
      { host: 'rebound.example' },
      { host: '127.0.0.1.rebound.example' },
      { origin: 'https://other.example' },
      { origin: url },
      { host: 'localhost:1' },
      { host: 'proxy.example:443', 'content-type': 'Application/JSON; charset=utf-8' },
    ];
    expect(await Promise.all(tried.map(statusWith))).toEqual([415, 415, 403, 403, 403, 200, 200, 200]);
    expect((await call('/', undefined, { host: 'rebound.example' })).status).toBe(403);
  });

  it('wants a token beyond loopback, and then on all routes but the health check', async () => {
    await expect(serve(undefined, { host: '0.0.0.0' })).rejects.toThrow('DRIFTGYM_TOKEN');
    const { call } = await serve(undefined, { token: 's3:cret' });
    const statusOf = async (path, headers) => (await call(path, undefined, headers)).status;
    expect(
      await Promise.all(
        ['/', '/metrics', '/openapi.json', '/tuners/price', '/health', '/health?x=1', '/live', '/no?/health'].map(
          (path) => statusOf(path),
        ),
      ),
    ).toEqual([401, 401, 401, 401, 200, 200, 200, 401]);
    const tried = [
      { authorization: 'Bearer s3' },
      { authorization: 'Bearer s3:cret' },
      { 'x-api-key': 's3:cret', authorization: 'Bearer of-a-proxy' },
      { 'x-api-key': 's3:cret' },
      { authorization: `Basic ${btoa('me:s3:cret')}` },
    ];
    expect(await Promise.all(tried.map((headers) => statusOf('/metrics', headers)))).toEqual([401, 200, 200, 200, 200]);
  });
});

it("gives OpenFeature's provider its settings", async () => {
  const { url, call } = await serve();
  await OpenFeature.setProviderAndWait(new OFREPProvider({ baseUrl: url }));
  const [client, visitor] = [OpenFeature.getClient(), { targetingKey: 'v1', device: 'phone', plan: { paid: true } }];
  const [first, again] = [
    await client.getNumberDetails('price', -1, visitor),
    await client.getNumberDetails('price', -1, visitor),
  ];
  expect([first.value, again.flagMetadata.id]).toEqual([20, first.flagMetadata.id]);
  expect((await call('/tuners/price/tell', { id: first.flagMetadata.id, value: 1 })).body).toEqual({
    changeDetected: false,
  });
  expect(Object.keys(await client.getObjectValue('pair', {}))).toEqual(['codec', 'level']);
  expect(await client.getNumberDetails('nothing', -1)).toMatchObject({ value: -1, errorCode: 'FLAG_NOT_FOUND' });
  expect(await client.getNumberDetails('price', -1, { device: [1] })).toMatchObject({
    value: -1,
    errorCode: 'INVALID_CONTEXT',
  });
  await OpenFeature.close();
});

it('gives a flag client floats as floats, names with a slash, and a reason for having no bulk route', async () => {
  const only = (settings, pinned) => ({ settings, goal: 'maximize', baseline: { settings: pinned } });
  const { url, call } = await serve({
    tuners: {
      'shop/eu/rate': only({ x: { min: 0, max: 2 } }, { x: 1 }),
      half: only({ x: { min: -3, max: 2, step: 0.5 } }, { x: -2 }),
      whole: only({ x: { min: 0, max: 2, step: 1 } }, { x: 1 }),
      mixed: only({ x: { values: [1, 1.5] }, 'a"': { values: ['7'] } }, { x: 1, 'a"': '7' }),
    },
  });
  const replies = ['shop/eu/rate', 'shop%2Feu%2Frate', 'half', 'whole', 'mixed'].map((name) =>
    call(`/ofrep/v1/evaluate/flags/${name}`, {}),
  );
  expect((await Promise.all(replies)).map(({ text }) => /"value":(.*),"key"/.exec(text)[1])).toEqual([
    '1.0',
    '1.0',
    '-2.0',
    '1',
    '{"x":1.0,"a\\"":"7"}',
  ]);
  await OpenFeature.setProviderAndWait(new OFREPProvider({ baseUrl: url }));
  expect(await OpenFeature.getClient().getNumberValue('shop/eu/rate', -1)).toBe(1);
  await OpenFeature.close();
  expect(await call('/ofrep/v1/evaluate/flags', { context: {} })).toMatchObject({
    status: 400,
    body: { errorCode: 'GENERAL', errorDetails: expect.stringContaining('server-side provider') },
  });
});

it('describes every route, its refusals and the whole status', async () => {
  const { call } = await serve();
  const { paths } = (await call('/openapi.json')).body;
  expect(Object.keys(paths)).toHaveLength(11);
  const { requestBody, responses } = paths['/tuners/{name}/tell'].post;
  expect(requestBody.content['application/json'].schema.required).toEqual(['value']);
  expect(Object.keys(responses).join()).toBe('200,400,401,403,404,408,413,415,503');
  const described = z.fromJSONSchema(paths['/tuners/{name}'].get.responses[200].content['application/json'].schema);
  await call('/tuners/price/pin', { settings: { price: 30 } });
  await call('/tuners/price/ask', { unit: 1, context: { device: 'tv' } });
  await call('/tuners/price/tell', { unit: 1, value: 3, metrics: { errors: 1 } });
  for (const name of ['price', 'pair']) {
    const { body } = await call(`/tuners/${name}`);
    expect(described.parse(body)).toEqual(body);
  }
});

it('refuses a time in another unit, or ahead of its clock', async () => {
  const { call } = await serve();
  const now = Date.now();
  for (const [time, status, cause] of [
    [Math.floor(now / 1000), 400, 'looks like seconds'],
    [now / 1000 - 86_400.5, 400, 'looks like seconds'],
    [1000 * now, 400, 'looks like microseconds'],
    [now + 3_700_000, 400, 'an hour ahead'],
    [new Date(now).toISOString().replace('Z', '-05:00'), 400, 'time zone'],
    [now + 3_500_000, 200, ''],
    [now - 3e10, 200, ''],
  ])
    for (const [route, body] of [
      ['ask', { time }],
      ['tell', { unit: 1, value: 1, time }],
    ])
      expect(await call(`/tuners/price/${route}`, body)).toMatchObject({
        status,
        text: expect.stringContaining(cause),
      });
});

it('logs starts, pins, changes and refusals, with no token and no visitor, and counts them', async () => {
  const [entries, headers] = [[], { 'x-api-key': 'sesame' }];
  const options = { token: 'sesame', onMessage: (_, entry) => entries.push(entry) };
  const { call, store } = await serve({ tuners: { pair: { ...PAIR, seed: 1 } } }, options);
  for (let t = 0; t < 120; t++) {
    const { id, settings } = (await call('/tuners/pair/ask', { unit: 'ann@example.org' }, headers)).body;
    await call(
      '/tuners/pair/tell',
      { id, value: 9 * Number((settings.codec === 'a') === t < 80) + Math.sin(t * t) / 9 },
      headers,
    );
  }
  await call('/tuners/pair/ask?token=sesame', {}, { authorization: 'Bearer sesam' });
  await call('/tuners/pair/ask', { unit: ['ann@example.org'] }, headers);
  for (let i = 0; i < 50; i++) await call('/tuners/ann@example.org/ask', '{"ann@example.org', headers);
  await pinTuner({ store, name: 'pair', settings: { codec: 'a', level: 1 } });
  await expect.poll(() => entries.at(-1).message, { timeout: 5000 }).toBe('Everyone now gets codec=a level=1.');
  expect([...new Set(entries.map(({ event }) => event))]).toEqual(['start', 'change', 'refusal', 'pin']);
  expect([entries.length < 45, /sesam|example/.test(JSON.stringify(entries))]).toEqual([true, false]);
  const { text } = await call('/metrics', undefined, headers);
  for (const line of [
    'refused_requests_total{route="/tuners/:name/ask",status="400"} 51',
    'request_seconds_count{route="/tuners/:name/tell"} 120',
    'late_values_total{tuner="pair"} 0',
    'held_values{tuner="pair"} 0',
    'warnings{tuner="pair",code="pinned"} 1',
    'choice_share{tuner="pair",choice="codec=a level=1"} 0.',
  ])
    expect(text).toContain(`driftgym_${line}`);
});

it('keeps a connection for longer than a load balancer does', async () => {
  const { headers } = await fetch(`${(await serve()).url}/live`);
  expect(Number(/timeout=(\d+)/.exec(headers.get('keep-alive'))[1])).toBeGreaterThan(600);
});

it.each(['50%off', '%e0'])('names the cause of a Redis password such as %s', async (password) => {
  await expect(serve(undefined, { store: `redis://:${password}@127.0.0.1:1` })).rejects.toThrow(
    /a % in the URL's password .* %25$/,
  );
});

it('keeps names and values as text in the dashboard, the metrics and the paths', async () => {
  const names = ['<b>x</b>', 'a"\nb', '../../up', 'a%2Fb', 'a/b', '長'.repeat(200)];
  const odd = {
    settings: { '<i>\\': { values: ['<b>x</b>', 'a"\nb'] } },
    goal: 'maximize',
    guards: { '<u>': { max: 1 } },
  };
  const { call, store } = await serve({ tuners: Object.fromEntries(names.map((name) => [name, odd])) });
  for (const name of names.map(encodeURIComponent)) {
    await call(`/tuners/${name}/pin`, { settings: { '<i>\\': 'a"\nb' } });
    await call(`/tuners/${name}/tell`, { id: (await call(`/tuners/${name}/ask`, {})).body.id, value: 1 });
  }
  const [page, metrics] = [(await call('/')).text, (await call('/metrics')).text];
  expect([/<[biu]>/.test(page), page.includes('<h2>&#60;b&#62;x'), page.includes('http-equiv="refresh"')]).toEqual([
    false,
    true,
    true,
  ]);
  expect(metrics).toContain('driftgym_values_total{tuner="a\\"\\nb"} 1\n');
  expect(
    metrics.split('\n').filter((line) => !/^(# .*|driftgym_\w+\{(\w+="([^"\\]|\\.)*",?)+\} \S+|)$/.test(line)),
  ).toEqual([]);
  expect(readdirSync(store).filter((name) => /^[\w%.-]+\.journal$/.test(name))).toHaveLength(names.length);
});

describe('a changed file', () => {
  async function used() {
    const { call, close, store } = await serve();
    await call('/tuners/price/tell', { id: (await call('/tuners/price/ask', {})).body.id, value: 1 });
    await close();
    return store;
  }

  it('is applied as an update, once', async () => {
    const [store, messages] = [await used(), []];
    const price = { ...PRICE, settings: { price: { min: 20, max: 40, step: 10 } }, guards: undefined, explore: 0.1 };
    const pair = { ...PAIR, settings: { level: PAIR.settings.level, codec: PAIR.settings.codec } };
    for (let turn = 0; turn < 2; turn++) {
      const { call, close } = await serve(
        { tuners: { price, pair } },
        {
          store,
          onMessage: (text, { event, tuner }) =>
            event === 'start' && (messages[2 * turn + Number(tuner === 'pair')] = text),
        },
      );
      const { told, guards } = (await call('/tuners/price')).body;
      expect([told, guards, (await call('/tuners/price/pin', { settings: { price: 40 } })).status]).toEqual([
        1,
        undefined,
        200,
      ]);
      await close();
    }
    expect(
      messages.map((text) => /Updated: .*price.*guards.*explore/.test(text) || (!text.includes('Updated') && 'same')),
    ).toEqual([true, 'same', 'same', 'same']);
  });

  it.each([
    [{ goal: 'maximize' }, "has the goal 'minimize', not 'maximize'"],
    [{ context: { a: 'number' } }, 'has the context'],
    [{ settings: { codec: PAIR.settings.codec } }, '"level" is stored but not given'],
    [{ sttings: {} }, 'sttings'],
  ])('is refused for %j, and then no tuner is changed', async (change, message) => {
    const store = await used();
    const before = readFileSync(join(store, 'price.journal'));
    await expect(
      serve({ tuners: { price: { ...PRICE, explore: 0.5 }, pair: { ...PAIR, ...change } } }, { store }),
    ).rejects.toThrow(message);
    expect(readFileSync(join(store, 'price.journal'))).toEqual(before);
  });
});

it('takes a module with a rule, or JSON as Windows saves it, and names the line of a slip', async () => {
  const json = JSON.stringify({ tuners: { pair: PAIR } }, null, 2);
  const folder = folderWith({
    'a.ts': `export default { tuners: { pair: { ...${JSON.stringify(PAIR)}, allowed: ({ level }: { level: number }) => level > 1 } } };`,
    'b.json': iconv.encode(json.replaceAll('\n', '\r\n'), 'utf-16'),
    'c.json': json.replace('"goal"', 'goal'),
  });
  const { call } = await serve(join(folder, 'a.ts'));
  const asks = await Promise.all(Array.from({ length: 12 }, () => call('/tuners/pair/ask', {})));
  expect(new Set(asks.map(({ body }) => body.settings.level))).toEqual(new Set([2]));
  expect((await (await serve(join(folder, 'b.json'))).call('/tuners/pair')).status).toBe(200);
  await expect(serve(join(folder, 'c.json'))).rejects.toThrow(/c\.json, line 18 is not JSON/);
});
