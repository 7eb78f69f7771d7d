import { fstatSync, mkdirSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError, messageOf, warnOnce } from '#core';
import { flushNames } from '../flush.js';
import type { Batch, Checkpoint } from './journal-records.js';
import type { Access, Cursor, Journal } from './journal.js';
import { awaitsSuccessor, installSuccessor, obstacleAt, successorPath, writeSuccessor } from './successors.js';
import { Volume } from './volume.js';

/**
 * A journal in one file, with no lock for a killed process to leave behind. To compact it, any process seals it. Each
 * that meets the seal writes a successor and appends its name, and the first named takes the file's place.
 */
export class FileJournal implements Journal {
  private readonly path: string;
  /** Undefined between a sealed file and its successor. */
  private volume: Volume | undefined;
  private mayCompact: boolean = true;

  constructor(
    readonly place: string,
    private readonly access: Access,
    private readonly cursor: Cursor,
  ) {
    try {
      if (access === 'create') mkdirSync(dirname(place), { recursive: true });
      this.volume = this.opened(place, access);
      this.path = realpathSync(place);
    } catch (error) {
      throw new InputError(`cannot open ${place} as a tuner's journal: ${messageOf(error)}`, { cause: error });
    }
  }

  private opened(path: string, access: Access): Volume {
    const volume = new Volume(path, this.place, access, this.cursor);
    // A flush of the file is worth nothing until its name is on disk, and whoever named it may have been killed.
    if (access !== 'read') flushNames(dirname(realpathSync(path)));
    return volume;
  }

  async catchUp(): Promise<void> {
    for (;;) {
      const volume = (this.volume ??= this.opened(this.path, 'write'));
      while (volume.read()) await setImmediate();
      if (!volume.successors || this.access === 'read') return;
      await this.succeed(volume, volume.successors);
    }
  }

  private async succeed(volume: Volume, successors: readonly string[]): Promise<void> {
    const { path, cursor } = this;
    const position = cursor.position as number;
    const own = (await awaitsSuccessor(path, position)) ? cursor.draft() : undefined;
    try {
      if (own) {
        await writeSuccessor(path, own, fstatSync(volume.descriptor));
        volume.append({ successor: own.checkpoint.id });
      }
      this.volume = undefined;
      await volume.close();
      if (own) await installSuccessor(path, position, successors);
    } finally {
      if (own) await rm(successorPath(path, position, own.checkpoint.id), { force: true });
    }
  }

  async begin(checkpoint: Checkpoint): Promise<void> {
    (this.volume as Volume).append(checkpoint);
    await this.flush();
    await this.catchUp();
  }

  async compact(): Promise<void> {
    if (!this.mayCompact) return;
    const obstacle = await obstacleAt(this.path);
    this.mayCompact = obstacle === undefined;
    if (obstacle)
      return warnOnce(`${this.place} cannot be replaced by a checkpoint, and will keep growing. ${obstacle}`);
    (this.volume as Volume).append({ sealed: true });
    await this.catchUp();
  }

  append(batch: Batch): Promise<void> {
    return Promise.resolve((this.volume as Volume).append(batch));
  }

  flush(): Promise<void> {
    const { flushes, descriptor } = this.volume as Volume;
    return flushes.request(descriptor);
  }

  async close(): Promise<void> {
    await this.volume?.close();
  }
}
