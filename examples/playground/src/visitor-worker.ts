// Runs a visitor's agent, where an endless loop stops nothing but this worker.
import type * as core from 'driftgym/core';
import { PROVIDED } from './provided.js';
import { worldOf } from './worlds.js';

Object.assign(globalThis, { driftgym: PROVIDED });

const urlOf = (source: string): string => URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));

/** Workers have no import maps, so each entry point's name is replaced by a module that hands out the running copy. */
function linked(source: string): string {
  return source.replace(/(?<=\bfrom\s*)(['"])(driftgym\/(?:core|agents))\1/g, (_, _quote, name: string) =>
    JSON.stringify(urlOf(`export const { ${Object.keys(PROVIDED[name])} } = driftgym['${name}'];`)),
  );
}

const METHODS = ['reset', 'act', 'observe'];
const MEMBERS = [...METHODS, 'name', 'supports', 'close'];

/** Names a missing method, with the line of the member that is most like it. */
function requireMethods(made: object, source: string): void {
  const missing = METHODS.find((name) => typeof (made as Record<string, unknown>)[name] !== 'function');
  if (!missing) return;
  const likeness = (name: string): number =>
    [...missing].filter((letter) => name.includes(letter)).length - Math.abs(name.length - missing.length) / 2;
  const [like] = [made, Object.getPrototypeOf(made) as object]
    .flatMap((owner) => (owner && owner !== Object.prototype ? Object.getOwnPropertyNames(owner) : []))
    .filter((name) => /^\w+$/.test(name) && !MEMBERS.includes(name) && likeness(name) >= missing.length / 2)
    .sort((a, b) => likeness(b) - likeness(a));
  const place = new RegExp(like ? `^(?!\\s*//).*\\b${like}\\s*[(:,}]` : 'export default');
  const line = 1 + source.split('\n').findIndex((text) => place.test(text));
  throw new Error(
    `your agent has no method ${missing}${like ? `, but has ${like}` : ''}${line > 0 ? ` (line ${line})` : ''}`,
  );
}

let agent: core.AsyncAgent;
let address = '';

const REQUESTS = {
  async reset(source: string, envId: string, seed: core.Seed): Promise<void> {
    const { default: create } = await import(/* @vite-ignore */ (address = urlOf(linked(source))));
    if (typeof create !== 'function') throw new Error('the default export must be a function that returns an agent');
    agent = await create({});
    if (typeof agent !== 'object' || agent === null) throw new Error('the default export must return an agent');
    requireMethods(agent, source);
    const { space, horizon, prior, contextFields } = worldOf(envId);
    if (agent.supports?.includes(space.kind) === false) throw new Error(`it does not support a ${space.kind} space`);
    await agent.reset({ space, horizon, prior, contextFields, seed });
  },
  act: async (situation?: core.Situation): Promise<core.Point> => agent.act(situation),
  observe: async (action: core.Point, reward: number, situation?: core.Situation): Promise<core.Report> => ({
    changeDetected: Boolean((await agent.observe(action, reward, situation))?.changeDetected),
  }),
};

export type Requests = typeof REQUESTS;
export type Reply = { value: unknown } | { error: string };

function describe(error: unknown): string {
  const line = error instanceof Error ? parseInt(error.stack?.split(`${address}:`)[1] ?? '') : NaN;
  return `${error}${line ? ` (line ${line})` : ''}`;
}

addEventListener('message', async ({ data: [name, ...values] }: MessageEvent<[keyof Requests, ...unknown[]]>) => {
  try {
    postMessage({ value: await (REQUESTS[name] as (...given: unknown[]) => unknown)(...values) } satisfies Reply);
  } catch (error) {
    postMessage({ error: describe(error) } satisfies Reply);
  }
});
postMessage({ value: 'ready' } satisfies Reply);
