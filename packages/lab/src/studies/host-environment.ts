import {
  closingAfter,
  isRecord,
  messageOf,
  refuse,
  refuseAction,
  requireOnOffer,
  requireStepResult,
  situationOf,
  spread,
  type Environment,
  type Point,
  type Seed,
  type Situation,
} from '#core';
import { plainPrior, plainSpace } from '#loader';
import { createEnv } from '../load/instantiate.js';
import type { EnvInput } from './drafts.js';
import { sourceOf } from './play-episode.js';

/** The version of the lines that {@link hostEnvironment} reads and writes. */
const PROTOCOL = 1;

const MOST = { copies: 4096, categories: 1000, surveyedSteps: 20_000 };

/** A world does not declare the values of its categories, so it is played ahead to meet them. */
function categoriesOf(env: Environment): Record<string, unknown[]> {
  const fields = Object.entries(env.contextFields ?? {}).filter(([, kind]) => kind === 'category');
  const seen = fields.map(([name]) => ({ name, values: new Set<unknown>() }));
  const [anyAction] = spread(env.space, 1);
  for (let seed = 0, steps = 0; fields.length > 0 && steps < MOST.surveyedSteps && seed < 100; seed++) {
    env.reset({ seed });
    for (let t = 0, done = false; !done && t < env.horizon && steps < MOST.surveyedSteps; t++, steps++) {
      const { context, available } = env.situation?.() ?? {};
      for (const { name, values } of seen)
        if (context?.[name] !== undefined && values.size < MOST.categories) values.add(context[name]);
      done = env.step(available?.[0] ?? anyAction).done;
    }
  }
  return Object.fromEntries(seen.map(({ name, values }) => [name, [...values].sort()]));
}

function outlineOf(env: Environment): object {
  const { space, horizon, prior, contextFields = {} } = env;
  return {
    protocol: PROTOCOL,
    space: plainSpace(space),
    horizon,
    contextFields,
    categories: categoriesOf(env),
    prior: prior && plainPrior(prior),
  };
}

/** Checks a request, and returns what carries it out. A list is checked whole before any world moves. */
type Servant = (request: unknown) => () => object;

function servantOf(env: Environment): Servant {
  let [stepsLeft, situation]: [number, Situation | undefined] = [0, undefined];
  const nextSituation = (): Situation | undefined => (situation = situationOf('situation', env.situation?.(), env));
  function reset(seed: Seed): object {
    env.reset({ seed });
    stepsLeft = env.horizon;
    return { situation: nextSituation() };
  }
  function step(action: Point): object {
    const result = env.step(action);
    requireStepResult(result);
    stepsLeft = result.done ? 0 : stepsLeft - 1;
    return { ...result, done: stepsLeft === 0, situation: stepsLeft > 0 ? nextSituation() : undefined };
  }
  return (request) => {
    if (isRecord(request) && 'reset' in request) return () => reset(request.reset as Seed);
    if (!isRecord(request) || !('step' in request))
      refuse('host', 'a request', '{"reset": seed} or {"step": action}', request);
    if (stepsLeft === 0) refuse('host', 'a request outside an episode', '{"reset": seed}', request);
    const action = request.step as Point;
    if (!env.space.contains(action)) refuseAction('step', env.space, action);
    requireOnOffer('step', env.space, situation, action);
    return () => step(action);
  };
}

/**
 * Lets another program step an environment: all that `driftgym host` does. The first line that it gives describes the
 * world. Each other answers a line of JSON, `{"reset": seed}` or `{"step": action}`, or is `{"error": message}`.
 * A list of requests goes to as many copies of the world, and gets a list.
 */
export async function hostEnvironment(
  input: EnvInput,
  requests: AsyncIterable<string>,
  send: (line: string) => void,
): Promise<void> {
  const source = await sourceOf(input, 'env');
  await closingAfter(async (own) => {
    const first = await createEnv(source, own);
    const servants = [servantOf(first)];
    send(JSON.stringify(outlineOf(first)));
    for await (const line of requests) {
      try {
        const request: unknown = JSON.parse(line);
        const list: unknown[] = Array.isArray(request) ? request : [request];
        if (list.length > MOST.copies)
          refuse('host', 'the number of requests in a list', `at most ${MOST.copies}`, list.length);
        while (servants.length < list.length) servants.push(servantOf(await createEnv(source, own)));
        const replies = list.map((one, copy) => servants[copy](one)).map((carryOut) => carryOut());
        send(JSON.stringify(Array.isArray(request) ? replies : replies[0]));
      } catch (error) {
        send(JSON.stringify({ error: messageOf(error) }));
      }
    }
  });
}
