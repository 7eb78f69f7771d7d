import type { FastifyInstance } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { AskUnit, Chosen, Declaration } from '#tuner';
import type { ServedTuner } from '../served-tuner.js';
import { Refusal } from './refusal.js';
import { ANSWER, LOOK_PROBLEMS, PINNED, PROBLEMS, RECEIPT, STATUS } from './replies.js';
import { ASK, FAIL, NAME, PIN, TELL } from './schemas.js';
import { timeOf } from './time.js';

// Many languages write a missing field as null.
function targetOf({ id, unit }: { id?: string | null; unit?: string | number | null }): string | AskUnit {
  const target = id ?? (unit === undefined || unit === null ? undefined : { unit });
  if (target === undefined || (typeof id === 'string' && (unit ?? undefined) !== undefined))
    throw new Refusal(400, 'the body must have either an id or a unit');
  return target;
}

export function addTunerRoutes(plain: FastifyInstance, find: (name: string) => ServedTuner): void {
  const app = plain.withTypeProvider<ZodTypeProvider>();
  app.post(
    '/tuners/:name/ask',
    {
      schema: {
        operationId: 'ask',
        summary: 'Choose settings',
        params: NAME,
        body: ASK,
        response: { 200: ANSWER, ...PROBLEMS },
      },
    },
    async ({ params, body }) =>
      find(params.name).ask({
        context: body.context ?? undefined,
        time: timeOf(body.time),
        unit: body.unit ?? undefined,
      }),
  );
  app.post(
    '/tuners/:name/tell',
    {
      schema: {
        operationId: 'tell',
        summary: 'Give an ask its value. The reply means that it is stored.',
        params: NAME,
        body: TELL,
        response: { 200: RECEIPT, ...PROBLEMS },
      },
    },
    async ({ params, body }) =>
      find(params.name).settle(targetOf(body), body.value, {
        time: timeOf(body.time),
        metrics: body.metrics ?? undefined,
      }),
  );
  app.post(
    '/tuners/:name/fail',
    {
      schema: {
        operationId: 'fail',
        summary: 'Say that an ask crashed or timed out',
        params: NAME,
        body: FAIL,
        response: { 200: RECEIPT, ...PROBLEMS },
      },
    },
    async ({ params, body }) => find(params.name).settle(targetOf(body), undefined),
  );
  app.post(
    '/tuners/:name/pin',
    {
      schema: {
        operationId: 'pin',
        summary: 'Serve one choice to everyone',
        params: NAME,
        body: PIN,
        response: { 200: PINNED, ...PROBLEMS },
      },
    },
    async ({ params, body: { settings } }) => {
      await find(params.name).pin(settings as Chosen<Declaration> | null);
      return { pin: settings as Chosen<Declaration> | null };
    },
  );
  app.get(
    '/tuners/:name',
    {
      schema: {
        operationId: 'status',
        summary: 'The warnings, the counts, the gain, the choices and the changes',
        params: NAME,
        response: { 200: STATUS, ...LOOK_PROBLEMS },
      },
    },
    async ({ params }) => find(params.name).status() as Promise<never>,
  );
}
