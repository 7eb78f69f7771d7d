// OpenFeature's remote evaluation protocol, 0.3: a flag is a tuner, and an evaluation is an ask.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { AskOptions, Entries, Value } from '#tuner';
import type { ServedTuner } from '../served-tuner.js';
import { Refusal } from './refusal.js';
import { EVALUATION, FLAG_PROBLEMS } from './replies.js';
import { FLAG, NAME } from './schemas.js';

export const FLAGS_PATH: string = '/ofrep/v1/evaluate/flags';

const NO_BULK =
  'there is no bulk evaluation, which would ask every tuner for every visitor. Web and mobile providers need it, so use a server-side provider.';

export function nameIn({ params }: FastifyRequest): string | undefined {
  const { name, '*': rest } = (params ?? {}) as Partial<Record<string, string>>;
  return name ?? rest;
}

export function flagProblemOf({ statusCode, message }: Refusal, request: FastifyRequest): object {
  const [key, invalid] = [nameIn(request), request.body === undefined ? 'PARSE_ERROR' : 'INVALID_CONTEXT'];
  const errorCode =
    statusCode === 404 ? 'FLAG_NOT_FOUND' : statusCode === 400 && message !== NO_BULK ? invalid : 'GENERAL';
  return { key, errorCode, errorDetails: message };
}

const isFloat = (setting: Entries[number][1]): boolean =>
  ('min' in setting ? [setting.min, setting.step ?? 0.5] : setting.values).some(
    (value) => typeof value === 'number' && !Number.isInteger(value),
  );

/** Typed clients take 1 for an integer, and refuse it for a float flag. */
const jsonOf = (value: Value, setting: Entries[number][1]): string =>
  JSON.stringify(value).replace(/^-?\d+$/, (whole) => (isFloat(setting) ? `${whole}.0` : whole));

export function addFlagRoutes(app: FastifyInstance, find: (name: string) => ServedTuner): void {
  async function evaluate(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const key = nameIn(request) as string;
    const tuner = find(key);
    const given = (request.body as { context?: Record<string, unknown> | null }).context ?? {};
    const { fields = {} } = tuner.engine.basics;
    // A flag client sends all that it knows of a visitor.
    const context = Object.fromEntries(Object.entries(given).filter(([field]) => Object.hasOwn(fields, field)));
    const unit = given.targetingKey === '' ? undefined : (given.targetingKey ?? undefined);
    const { settings, ...metadata } = await tuner.ask({ context, unit } as AskOptions);
    const parts = tuner.engine.layout.entries.map(([name, setting]) => [
      JSON.stringify(name),
      jsonOf(settings[name], setting),
    ]);
    const value = parts.length === 1 ? parts[0][1] : `{${parts.map((part) => part.join(':')).join()}}`;
    const reason = metadata.reason === 'tuned' || metadata.reason === 'baseline' ? 'SPLIT' : 'STATIC';
    const rest = JSON.stringify({ key, reason, variant: Object.values(settings).join(), metadata });
    return reply.type('application/json').send(`{"value":${value},${rest.slice(1)}`);
  }
  const summary = 'Choose settings, as an OpenFeature flag';
  const response = { 200: EVALUATION, ...FLAG_PROBLEMS };
  app.post(
    `${FLAGS_PATH}/:name`,
    { schema: { operationId: 'evaluateFlag', summary, params: NAME, body: FLAG, response } },
    evaluate,
  );
  // Providers do not escape a slash in a flag's name.
  app.post(`${FLAGS_PATH}/*`, { schema: { hide: true, body: FLAG } }, evaluate);
  app.post(FLAGS_PATH, { schema: { hide: true } }, () => Promise.reject(new Refusal(400, NO_BULK)));
}
