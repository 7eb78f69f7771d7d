import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import { isRecord, messageOf, show } from '#core';
import { isStoreFault } from '#store/parts';
import type { Log } from '../event-log.js';
import { BODY } from './body.js';
import { MEANINGS } from './replies.js';

/** So many refusals of each status are logged in a minute. The metrics count all. */
const LOGGED_EACH_MINUTE = 20;

/** An answer other than 200. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** Bad input is a 4xx that names its field, and whatever else goes wrong is the store's. */
export function refusalOf(error: unknown, body: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (hasZodFastifySchemaValidationErrors(error)) {
    const [{ instancePath, message = '' }] = error.validation;
    const path = instancePath.split('/').filter(Boolean);
    const value = path.reduce((within, name) => (isRecord(within) ? within[name] : undefined), body);
    const named = `${path.join('.') || 'the body'} ${message}`;
    return new Refusal(400, path.length > 0 ? `${named}, got ${show(value)}` : named);
  }
  const { statusCode = 0 } = error as { statusCode?: number };
  if (statusCode === 413) return new Refusal(413, `the body must have at most ${BODY.bytes} bytes`);
  if (statusCode >= 400 && statusCode < 500) return new Refusal(statusCode, messageOf(error));
  return new Refusal(isStoreFault(error) ? 503 : 400, messageOf(error));
}

/** Nothing that the caller sent goes into the log: an address or a bad field may hold a token or a visitor's id. */
export function refusalLog(log: Log): (status: number, route: string, tuner: string | undefined) => void {
  const counts = new Map<number, number>();
  let minute = 0;
  return (status, route, tuner) => {
    const now = Math.floor(Date.now() / 60_000);
    if (now !== minute) counts.clear();
    minute = now;
    const count = (counts.get(status) ?? 0) + 1;
    counts.set(status, count);
    if (count > LOGGED_EACH_MINUTE) return;
    const rest = count === LOGGED_EACH_MINUTE ? ' More of these are not logged this minute.' : '';
    log({
      event: 'refusal',
      message: `Refused a request for the route ${route}. ${MEANINGS[status] ?? ''}${rest}`,
      status,
      tuner,
    });
  };
}
