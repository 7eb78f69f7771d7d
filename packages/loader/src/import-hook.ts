// Node runs this on a thread of its own, and it reports each ES module that Node resolves.
import type { InitializeHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';

let listener: MessagePort;

export const initialize: InitializeHook<MessagePort> = (port) => void (listener = port);

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier, context);
  listener.postMessage(resolved.url);
  return resolved;
};
