import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { InputError, codeOf, messageOf, refuse } from '#core';
import { MOST_BYTES } from '../file-options.js';

/** A pipe can be read only once, and its bytes are wanted again for their hash. */
const piped: Map<string, Buffer> = new Map();

export function requireSize(path: string, what: string, bytes: number): void {
  if (bytes > MOST_BYTES) refuse(path, what, `at most ${MOST_BYTES / 1e6} MB`, Math.ceil(bytes / 1e6));
}

function readPipe(path: string, descriptor: number): Buffer {
  const [chunks, room]: [Buffer[], Buffer] = [[], Buffer.alloc(1 << 16)];
  for (let [size, count] = [0, -1]; count !== 0;) {
    try {
      count = readSync(descriptor, room);
    } catch (error) {
      const code = codeOf(error);
      if (code === 'EOF') break;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      continue;
    }
    requireSize(path, 'the input', (size += count));
    chunks.push(Buffer.from(room.subarray(0, count)));
  }
  return Buffer.concat(chunks);
}

function readOpen(path: string, descriptor: number): Buffer {
  // After a plain fstat of a pipe, Node's next import follows no symbolic link, and loads a package twice.
  const status = fstatSync(descriptor, { bigint: true });
  requireSize(path, 'the file', Number(status.size));
  if (status.isFile() && descriptor !== 0) return readFileSync(descriptor);
  const bytes = readPipe(path, descriptor);
  piped.set(path, bytes);
  return bytes;
}

/** @param path - `-` is standard input. */
export function readBytes(path: string): Buffer {
  const known = piped.get(path);
  if (known) return known;
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    return readOpen(path, descriptor);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const missing = codeOf(error) === 'ENOENT';
    throw new InputError(`cannot read ${path}: ${missing ? 'there is no such file' : messageOf(error)}`, {
      cause: error,
    });
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}
