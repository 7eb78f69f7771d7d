import type { AddressInfo } from 'node:net';
import {
  InputError,
  customField,
  functionField,
  integerField,
  messageOf,
  parseOptions,
  show,
  textField,
  withDefault,
} from '#core';
import { logTo } from './event-log.js';
import type { ServeOptions, TunerServer, TunersFile } from './server-contract.js';

const FIELDS = {
  store: withDefault(textField('the store'), 'driftgym-tuners'),
  port: withDefault(integerField('the port', 0, 65_535), 8787),
  host: withDefault(textField('the host'), '127.0.0.1'),
  token: customField<string>('the token', '', () => true),
  allowHosts: customField<string[]>(
    'the names of hosts',
    'a list of names',
    (names) => Array.isArray(names) && names.every((name) => typeof name === 'string'),
  ),
  onMessage: functionField<ServeOptions['onMessage']>('messages'),
};

/** In milliseconds: how often a closing server drops the connections that have gone idle, and when it drops all. */
const CLOSING = { sweep: 50, patience: 10_000 };

/**
 * Puts tuners behind HTTP: all that `driftgym serve` does. Options that differ from those in the store are applied as
 * `update` would, or else refused, and then no tuner is changed. If the store is away, it starts all the same.
 *
 * @param file - The path of a `.json`, `.ts` or `.js` file, or what such a file holds.
 *
 * @example
 * ```ts
 * import { serveTuners } from 'driftgym/server';
 *
 * const server = await serveTuners({ tuners: { bid: { settings: { cents: { values: [5] } }, goal: 'maximize' } } }, { port: 0 });
 * const reply = await fetch(`${server.url}/tuners/bid/ask`, { method: 'POST', headers: { 'content-type': 'application/json' } });
 * console.log((await reply.json()).settings); // → { cents: 5 }
 * await server.close();
 * ```
 */
export async function serveTuners(file: string | TunersFile, options?: ServeOptions): Promise<TunerServer> {
  const {
    store,
    port,
    host,
    token = process.env.DRIFTGYM_TOKEN || undefined,
    allowHosts = [],
    onMessage,
  } = parseOptions('serve', FIELDS, options);
  // Every user's module is offered this entry point, so it loads nothing heavy until it is called.
  const [{ gateOf }, { tunersIn }, { closeAll, openTuners, startTuners }, { appOf }] = await Promise.all([
    import('./http/gate.js'),
    import('./tuners-file.js'),
    import('./open-tuners.js'),
    import('./http/app.js'),
  ]);
  const gate = gateOf(host, token, allowHosts);
  const [log, polling] = [logTo(onMessage), new AbortController()];
  const tuners = await openTuners(await tunersIn(file), store, log);
  const app = await appOf(tuners, gate, log);
  async function close(): Promise<void> {
    polling.abort();
    const sweep = setInterval(() => app.server.closeIdleConnections(), CLOSING.sweep);
    const last = setTimeout(() => app.server.closeAllConnections(), CLOSING.patience);
    await app.close().finally(() => (clearInterval(sweep), clearTimeout(last)));
    await closeAll(tuners);
  }
  try {
    await app.listen({ host, port }).catch((error: unknown) => {
      throw new InputError(`cannot listen on ${show(host)}, port ${port}: ${messageOf(error)}`, { cause: error });
    });
    await startTuners(tuners, polling.signal);
  } catch (error) {
    await close();
    throw error;
  }
  let closing: Promise<void> | undefined;
  const bound = app.server.address() as AddressInfo;
  return {
    url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    close: () => (closing ??= close()),
  };
}
