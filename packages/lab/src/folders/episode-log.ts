import { closeSync, createReadStream, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { sha256 } from '#loader';
import { FORMAT_VERSION, type Folder } from '#pages';
import { SharedFlush, flushNames } from '#store/parts';
import type { EpisodeRecord } from '../plan/job.js';
import type { Cell } from '../results/cell.js';

export interface StoredEpisode {
  readonly formatVersion: number;
  readonly key: string;
  readonly seed: number;
  readonly record: EpisodeRecord;
}

export const EPISODES: string = 'episodes.jsonl';

const LINE = /^\{"checksum":"(\w{32})","episode":(.*)\}$/;

function lineOf(episode: StoredEpisode): string {
  const text = JSON.stringify(episode);
  return `{"checksum":"${sha256(text)}","episode":${text}}\n`;
}

const linesIn = (path: string): AsyncIterable<string> =>
  createInterface({ input: createReadStream(path), crlfDelay: Infinity });

function episodeIn(line: string): StoredEpisode | undefined {
  const [, checksum, text] = LINE.exec(line) ?? [];
  const episode = text !== undefined && sha256(text) === checksum ? (JSON.parse(text) as StoredEpisode) : undefined;
  return episode?.formatVersion === FORMAT_VERSION ? episode : undefined;
}

/** The whole episodes in a log. A torn or damaged line is passed over, and its episode is simply played again. */
export async function* readEpisodes(path: string): AsyncGenerator<StoredEpisode> {
  for await (const line of linesIn(path)) {
    const episode = episodeIn(line);
    if (episode) yield episode;
  }
}

/** Finished episodes, one JSON line each, appended as they end. */
export class EpisodeLog {
  private descriptor: number | undefined;
  private readonly flushes: SharedFlush = new SharedFlush();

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

  /** Drops the episodes of some keys on every seed, so that old and new ones are never mixed. */
  async discard(keys: ReadonlySet<string | undefined>): Promise<void> {
    if (keys.size === 0 || !this.folder.has(EPISODES)) return;
    const path = this.folder.pathOf(EPISODES);
    async function* others(): AsyncGenerator<string> {
      for await (const line of linesIn(path)) if (!keys.has(episodeIn(line)?.key)) yield `${line}\n`;
    }
    await this.folder.rewrite(EPISODES, others());
    flushNames(this.folder.path);
  }

  /** Resolves once the episode is on disk. */
  append(key: string, seed: number, record: EpisodeRecord): Promise<void> {
    if (this.descriptor === undefined) {
      const { size } = statSync(this.folder.pathOf(EPISODES), { throwIfNoEntry: false }) ?? { size: 0 };
      this.descriptor = openSync(this.folder.pathOf(EPISODES), 'a+');
      flushNames(this.folder.path);
      // A torn last line must not swallow the first new one.
      const last = Buffer.from('\n');
      if (size > 0) readSync(this.descriptor, last, 0, 1, size - 1);
      if (last.toString() !== '\n') writeFileSync(this.descriptor, '\n');
    }
    writeFileSync(this.descriptor, lineOf({ formatVersion: FORMAT_VERSION, key, seed, record }));
    return this.flushes.request(this.descriptor);
  }

  async close(): Promise<void> {
    await this.flushes.ended();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}
