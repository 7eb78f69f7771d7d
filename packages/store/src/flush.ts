import { closeSync, fdatasync, fsyncSync, openSync } from 'node:fs';
import { promisify } from 'node:util';
import { codeOf } from '#core';

/** Puts a folder's list of names on disk. Windows cannot, and needs no such step. */
export function flushNames(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some network file systems cannot either.
    if (!['EINVAL', 'ENOTSUP'].includes(codeOf(error))) throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** Puts one open file's content on disk. All who ask during one flush share the next. */
export class SharedFlush {
  private last: Promise<void> = Promise.resolve();
  private next: Promise<void> | undefined;

  request(descriptor: number): Promise<void> {
    // After a failed flush the system may have dropped the data, so all later ones fail too.
    return (this.next ??= this.last =
      this.last.then(() => {
        this.next = undefined;
        return promisify(fdatasync)(descriptor);
      }));
  }

  /** A failure has gone to those who asked. */
  async ended(): Promise<void> {
    await this.last.catch(() => {});
  }
}
