import { redirectWarnings } from '#core';
import { serveTuners, type LogEntry, type ServeOptions } from '#server';
import { say } from './say.js';

const write = (entry: LogEntry): void => say(JSON.stringify(entry));

export async function serveCommand(
  path: string,
  { allowHost: allowHosts, ...options }: ServeOptions & { allowHost?: string[] },
): Promise<number> {
  // A signal that comes during the start is kept until there is something to close.
  const stopped = new Promise((resolve) => ['SIGTERM', 'SIGINT'].forEach((signal) => process.once(signal, resolve)));
  redirectWarnings((message) => write({ time: new Date().toISOString(), level: 'warn', event: 'warning', message }));
  const server = await serveTuners(path, { ...options, allowHosts, onMessage: (_, entry) => write(entry) });
  console.log(server.url);
  await stopped;
  await server.close();
  return 0;
}
