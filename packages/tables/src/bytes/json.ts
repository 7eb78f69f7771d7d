import { InputError, messageOf } from '#core';
import { decoded } from './encoding.js';
import { readBytes } from './read.js';

/** @param remedy - Added to a refusal. */
export function readJson(path: string, remedy: string = ''): unknown {
  const text = decoded(path, readBytes(path)).bytes.toString();
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split(/\r\n|\r|\n/).length}` : '';
    throw new InputError(`${path}${line} is not JSON: ${messageOf(error)}.${remedy}`, {
      cause: error,
    });
  }
}
