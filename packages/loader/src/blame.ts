import { pathToFileURL } from 'node:url';
import { messageOf } from '#core';
import { OWN_CODE } from './version.js';

/** An exception from a Python agent. */
export class PythonError extends Error {
  constructor(
    message: string,
    readonly traceback: string,
  ) {
    super(message);
  }
}

const NOT_THE_USERS = /\bnode:|[\\/]node_modules[\\/](jiti|rxjs|piscina|@?vitest)[\\/]/;

/** The frames of an error that lie in the user's code, one on each line. */
export function stackOf(error: unknown): string | undefined {
  if (error instanceof PythonError) return error.traceback || undefined;
  if (!(error instanceof Error)) return undefined;
  const frames = (error.stack ?? '')
    .split('\n')
    .filter((line) => /^\s+at .*:\d+:\d+\)?$/.test(line) && !NOT_THE_USERS.test(line))
    .filter((line) => !line.includes(OWN_CODE) && !line.includes(pathToFileURL(OWN_CODE).href));
  return frames.map((line) => line.trim()).join('\n') || stackOf(error.cause === error ? undefined : error.cause);
}

/** For an error that ends a command before anything is played. */
export function messageWithStack(error: unknown): string {
  return [messageOf(error), ...(stackOf(error)?.split('\n') ?? [])].join('\n    ');
}
