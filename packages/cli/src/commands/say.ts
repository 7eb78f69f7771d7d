import { printable } from '#lab';

export const say = (message: string): void => void process.stderr.write(`${printable(message)}\n`);
