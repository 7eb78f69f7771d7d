// Who may call. A page in the operator's browser can reach loopback, by a form or by a name that it points there.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { InputError, show } from '#core';
import { Refusal } from './refusal.js';

/** @param isOpen - Whether the route needs no token. */
export type Gate = (method: string, headers: IncomingHttpHeaders, isOpen: boolean) => Refusal | undefined;

const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
const nameOf = (host: string): string => host.replace(/:\d*$/, '').toLowerCase();
const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** A flag client's key, and a bearer token or the password that a browser asks for. A proxy may have added one of its own. */
function tokensIn({ authorization = '', 'x-api-key': key = '' }: IncomingHttpHeaders): string[] {
  const [, scheme = '', rest = ''] = /^(bearer|basic) +(.*)$/i.exec(authorization) ?? [];
  const isBasic = scheme.toLowerCase() === 'basic';
  return [
    isBasic
      ? Buffer.from(rest, 'base64')
          .toString()
          .replace(/^[^:]*:/, '')
      : rest,
    String(key),
  ];
}

export function gateOf(host: string, token: string | undefined, allowHosts: readonly string[]): Gate {
  if (token !== undefined && (typeof token !== 'string' || !/^[!-~]+$/.test(token)))
    throw new InputError('serve: the token must be printable ASCII, with no spaces');
  const isLocal = isLoopback(host);
  if (!isLocal && token === undefined)
    throw new InputError(
      `serve: ${show(host)} is not loopback, so it needs a token. Set DRIFTGYM_TOKEN to a long random text.`,
    );
  const [digest, names] = [token && digestOf(token), allowHosts.map(nameOf)];
  return (method, headers, isOpen) => {
    const { host: asked = '', origin, 'content-type': type = '' } = headers;
    // Elsewhere a service has many names, and a page that borrows one still lacks the token.
    if (isLocal && !isLoopback(nameOf(asked)) && !names.includes(nameOf(asked)))
      return new Refusal(403, `the Host header ${show(asked)} is not this server's. For a proxy, see --allow-host.`);
    if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== asked)
      return new Refusal(
        403,
        `the Origin header ${show(origin)} is another site's, and no web page may call this server`,
      );
    if (digest && !isOpen && !tokensIn(headers).some((given) => timingSafeEqual(digest, digestOf(given))))
      return new Refusal(401, 'the token must be in the Authorization header, after "Bearer", or in X-API-Key');
    if (method === 'POST' && !/^application\/json\s*(;|$)/i.test(type))
      return new Refusal(415, `the Content-Type header must be application/json, got ${show(type)}`);
    return undefined;
  };
}
