import {
  closingAfter,
  isRecord,
  messageOf,
  refuse,
  refuseAction,
  requireOnOffer,
  requireStepResult,
  situationOf,
  type Environment,
  type Point,
  type Seed,
} from '#core';
import { plainPrior, plainSpace } from '#loader';
import { createEnv } from '../load/instantiate.js';
import type { EnvInput } from './drafts.js';
import { sourceOf } from './play-episode.js';

/** The version of the lines that {@link hostEnvironment} reads and writes. */
const PROTOCOL = 1;

function outlineOf({ space, horizon, prior, contextFields = {} }: Environment): object {
  return {
    protocol: PROTOCOL,
    space: plainSpace(space),
    horizon,
    contextFields,
    prior: prior && plainPrior(prior),
  };
}

/**
 * Lets another program step an environment: all that `driftgym host` does. The first line that it gives describes the
 * world. Each other answers a line of JSON, `{"reset": seed}` or `{"step": action}`, or is `{"error": message}`.
 */
export async function hostEnvironment(
  input: EnvInput,
  requests: AsyncIterable<string>,
  send: (line: string) => void,
): Promise<void> {
  const source = await sourceOf(input, 'env');
  await closingAfter(async (own) => {
    const env = await createEnv(source, own);
    const situation = (): ReturnType<typeof situationOf> => situationOf('situation', env.situation?.(), env);
    let stepsLeft = 0;
    function answer(request: unknown): object {
      if (isRecord(request) && 'reset' in request) {
        env.reset({ seed: request.reset as Seed });
        stepsLeft = env.horizon;
        return { situation: situation() };
      }
      if (!isRecord(request) || !('step' in request))
        refuse('host', 'a request', '{"reset": seed} or {"step": action}', request);
      if (stepsLeft === 0) refuse('host', 'a request outside an episode', '{"reset": seed}', request);
      const action = request.step as Point;
      if (!env.space.contains(action)) refuseAction('step', env.space, action);
      requireOnOffer('step', env.space, situation(), action);
      const result = env.step(action);
      requireStepResult(result);
      stepsLeft = result.done ? 0 : stepsLeft - 1;
      return { ...result, done: stepsLeft === 0, situation: stepsLeft > 0 ? situation() : undefined };
    }
    send(JSON.stringify(outlineOf(env)));
    for await (const line of requests) {
      try {
        send(JSON.stringify(answer(JSON.parse(line))));
      } catch (error) {
        send(JSON.stringify({ error: messageOf(error) }));
      }
    }
  });
}
