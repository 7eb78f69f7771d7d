import { hash, randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { InputError, functionField, messageOf, textField } from '#core';
import { lockFolder } from './lock.js';
import * as z from 'zod/mini';

export const FORMAT_VERSION = 1;
const DRAFT = '.driftgym.draft';
const MANIFEST = 'driftgym.json';

/** Names that people also give to their own notes. Such a file is left alone, and is no reason to refuse a folder. */
export const SUMMARIES: readonly string[] = ['summary.md', 'summary.tex'];

/** Reads a stored JSON file, refusing one that is damaged or from a later release. */
export function readStored<Shape>(path: string, schema: z.ZodMiniType<Shape>): Shape {
  let content: { formatVersion?: number } | null;
  try {
    content = JSON.parse(readFileSync(path, 'utf8')) as typeof content;
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
  if (Number(content?.formatVersion) > FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${content?.formatVersion}, newer than this driftgym reads (${FORMAT_VERSION}). Upgrade driftgym.`,
    );
  }
  const issue = schema.safeParse(content).error?.issues[0];
  if (issue)
    throw new InputError(`${path} is damaged or is not driftgym's: ${issue.path.join('.') || 'its content'} is wrong`);
  return content as Shape;
}

type MessageListener = (message: string) => void;

/** Where a command's files and remarks go. */
export interface OutputOptions {
  /** A folder for the page and any other files. Default: nothing is written. */
  readonly out?: string;
  /** Called with things worth knowing, such as a wait for another command. */
  readonly onMessage?: MessageListener;
}

export const OUTPUT_FIELDS = {
  out: textField('the folder'),
  onMessage: functionField<MessageListener>('messages'),
};

const MANIFEST_SHAPE = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  id: z.optional(z.string()),
  files: z.array(z.string().check(z.refine((name) => name === basename(name) && !name.startsWith('.')))),
});

/** A result folder. A manifest lists the files that are driftgym's, and no other is ever written or removed. */
export class Folder {
  private owned: string[] = [];
  private id: string = randomUUID();
  private unlock: (() => void) | undefined;

  private constructor(readonly path: string) {}

  /** Waits for any other writer, then claims the names before any work is done, so that a clash costs nothing. */
  static async open(path: string, planned: readonly string[], onMessage?: MessageListener): Promise<Folder> {
    const folder = new Folder(path);
    try {
      mkdirSync(path, { recursive: true });
      folder.unlock = await lockFolder(path, onMessage);
      folder.claim(planned, onMessage);
      return folder;
    } catch (error) {
      folder.close();
      throw error instanceof InputError
        ? error
        : new InputError(`cannot use ${path} as a folder for results: ${messageOf(error)}`, { cause: error });
    }
  }

  private claim(planned: readonly string[], onMessage?: MessageListener): void {
    if (this.has(MANIFEST)) {
      const { files, id = this.id } = readStored(this.pathOf(MANIFEST), MANIFEST_SHAPE);
      [this.owned, this.id] = [files, id];
    }
    const foreign = planned.filter((name) => this.has(name) && !this.owned.includes(name));
    const clash = foreign.find((name) => !SUMMARIES.includes(name));
    if (clash)
      throw new InputError(`${this.pathOf(clash)} exists and is not driftgym's. Move it, or choose another --out.`);
    for (const name of foreign) onMessage?.(`${this.pathOf(name)} is not driftgym's, and is left as it is.`);
    this.own([...this.owned, ...planned.filter((name) => !foreign.includes(name))]);
  }

  /** Different for every folder, even a copy, or a new one in the place of a deleted one. */
  get scope(): string {
    return hash('sha256', `${this.id} ${realpathSync(this.path)}`).slice(0, 32);
  }

  /** Disowns whatever a queue still holds for this folder. */
  renewScope(): void {
    this.id = randomUUID();
    this.own(this.owned);
  }

  close(): void {
    this.unlock?.();
    this.unlock = undefined;
  }

  pathOf(name: string): string {
    return join(this.path, name);
  }

  has(name: string): boolean {
    return lstatSync(this.pathOf(name), { throwIfNoEntry: false }) !== undefined;
  }

  /** Whole or not at all. */
  private write(name: string, content: string | Uint8Array): void {
    const draft = this.pathOf(DRAFT);
    rmSync(draft, { force: true });
    writeFileSync(draft, content, { flush: true });
    renameSync(draft, this.pathOf(name));
  }

  /** The same, for content that may not fit in memory. */
  async rewrite(name: string, content: AsyncIterable<string>): Promise<void> {
    const draft = this.pathOf(DRAFT);
    rmSync(draft, { force: true });
    await writeFile(draft, content, { flush: true });
    renameSync(draft, this.pathOf(name));
  }

  private own(names: readonly string[]): void {
    this.owned = [...new Set(names)];
    this.write(
      MANIFEST,
      `${JSON.stringify({ formatVersion: FORMAT_VERSION, id: this.id, files: this.owned }, null, 2)}\n`,
    );
  }

  /**
   * Writes a report's files, and removes an earlier report's figures, which would no longer match it.
   * A file whose name the run decided is left out if it would replace a user's own.
   */
  publish(files: Readonly<Record<string, string | Uint8Array>>, onMessage?: MessageListener): void {
    const unplanned = Object.keys(files).filter((name) => !this.owned.includes(name) && !SUMMARIES.includes(name));
    for (const name of unplanned)
      if (this.has(name)) onMessage?.(`${this.pathOf(name)} is not driftgym's, and is left as it is.`);
    if (unplanned.length > 0) this.own([...this.owned, ...unplanned.filter((name) => !this.has(name))]);
    for (const [name, content] of Object.entries(files)) if (this.owned.includes(name)) this.write(name, content);
    const replacesReport = Object.hasOwn(files, 'report.html');
    const current = (name: string): boolean =>
      Object.hasOwn(files, name) ||
      (this.has(name) && !(replacesReport && /^(?!changes\.|episode\.).*\.(svg|pdf)$|^metrics\.csv$/.test(name)));
    for (const name of this.owned) if (!current(name)) rmSync(this.pathOf(name), { force: true });
    this.own(this.owned.filter(current));
  }
}
