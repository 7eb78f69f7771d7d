import { printable } from '#pages';

export const say = (message: string): void => void process.stderr.write(`${printable(message)}\n`);

/** Returns the only way left to stdout, which is for results. What an agent or a world prints goes to stderr. */
export function reserveStdout(): NodeJS.WriteStream['write'] {
  const print = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return print;
}
