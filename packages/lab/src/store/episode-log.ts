import { closeSync, createReadStream, fdatasync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import type { Cell } from '../results/cell.js';
import { sha256 } from '../load/hashes.js';
import type { EpisodeRecord } from '../plan/job.js';
import { EPISODES, FORMAT_VERSION, type Folder } from './folder.js';

export interface StoredEpisode {
  readonly formatVersion: number;
  readonly key: string;
  readonly seed: number;
  readonly record: EpisodeRecord;
}

const LINE = /^\{"checksum":"(\w{32})","episode":(.*)\}$/;

/** The whole episodes in a log. A torn or damaged line is passed over, and its episode is simply played again. */
export async function* readEpisodes(path: string): AsyncGenerator<StoredEpisode> {
  for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
    const [, checksum, text] = LINE.exec(line) ?? [];
    const episode = text !== undefined && sha256(text) === checksum ? (JSON.parse(text) as StoredEpisode) : undefined;
    if (episode?.formatVersion === FORMAT_VERSION) yield episode;
  }
}

/** Finished episodes, one JSON line each, appended as they end. */
export class EpisodeLog {
  private descriptor: number | undefined;
  /** The last flush, and the one that has yet to start. */
  private flushed: Promise<void> = Promise.resolve();
  private next: Promise<void> | undefined;

  constructor(private readonly folder: Folder) {}

  /** Gives the cells what the log holds for them, and returns how many episodes that was. */
  async restore(cells: readonly Cell[]): Promise<number> {
    if (!this.folder.has(EPISODES)) return 0;
    const byKey = new Map<string | undefined, Cell[]>();
    for (const cell of cells) byKey.set(cell.key, [...(byKey.get(cell.key) ?? []), cell]);
    let count = 0;
    for await (const { key, seed, record } of readEpisodes(this.folder.pathOf(EPISODES))) {
      for (const cell of byKey.get(key) ?? []) count += Number(cell.add(seed, record));
    }
    return count;
  }

  /** Resolves once the episode is on disk. All that come during one flush share the next. */
  append(key: string, seed: number, record: EpisodeRecord): Promise<void> {
    if (this.descriptor === undefined) {
      const { size } = statSync(this.folder.pathOf(EPISODES), { throwIfNoEntry: false }) ?? { size: 0 };
      this.descriptor = openSync(this.folder.pathOf(EPISODES), 'a+');
      this.folder.flushNames();
      // A torn last line must not swallow the first new one.
      const last = Buffer.from('\n');
      if (size > 0) readSync(this.descriptor, last, 0, 1, size - 1);
      if (last.toString() !== '\n') writeFileSync(this.descriptor, '\n');
    }
    const text = JSON.stringify({ formatVersion: FORMAT_VERSION, key, seed, record } satisfies StoredEpisode);
    writeFileSync(this.descriptor, `{"checksum":"${sha256(text)}","episode":${text}}\n`);
    const { descriptor } = this;
    return (this.next ??= this.flushed =
      this.flushed.then(() => {
        this.next = undefined;
        return promisify(fdatasync)(descriptor);
      }));
  }

  async close(): Promise<void> {
    // A failed flush has already failed its episodes.
    await this.flushed.catch(() => {});
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}
