import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as z from 'zod/mini';
import { InputError, messageOf } from '#core';

export const FORMAT_VERSION = 1;
const MANIFEST = 'driftgym.json';
export const EPISODES: string = 'episodes.jsonl';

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

const MANIFEST_SHAPE = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  files: z.array(z.string().check(z.refine((name) => name === basename(name) && !name.startsWith('.')))),
});

/** A result folder. A manifest lists the files that are driftgym's, and no other is ever written or removed. */
export class Folder {
  private owned: string[];

  /** Claims the names before any work is done, so that a clash costs nothing. */
  constructor(
    readonly path: string,
    planned: readonly string[],
  ) {
    try {
      this.owned = this.has(MANIFEST) ? readStored(this.pathOf(MANIFEST), MANIFEST_SHAPE).files : [];
      const clash = planned.find((name) => this.has(name) && !this.owned.includes(name));
      if (clash)
        throw new InputError(`${this.pathOf(clash)} exists and is not driftgym's. Move it, or choose another --out.`);
      mkdirSync(path, { recursive: true });
      this.own([...this.owned, ...planned]);
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError(`cannot use ${path} as a folder for results: ${messageOf(error)}`, { cause: error });
    }
  }

  pathOf(name: string): string {
    return join(this.path, name);
  }

  has(name: string): boolean {
    return lstatSync(this.pathOf(name), { throwIfNoEntry: false }) !== undefined;
  }

  /** Whole or not at all. */
  private write(name: string, content: string): void {
    const draft = this.pathOf(`.driftgym-${process.pid}.draft`);
    writeFileSync(draft, content);
    renameSync(draft, this.pathOf(name));
  }

  private own(names: readonly string[]): void {
    this.owned = [...new Set(names)];
    this.write(MANIFEST, `${JSON.stringify({ formatVersion: FORMAT_VERSION, files: this.owned }, null, 2)}\n`);
  }

  /** Writes a report's files, and removes an earlier report's figures, which would no longer match it. */
  publish(files: Readonly<Record<string, string>>): void {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    const replacesReport = Object.hasOwn(files, 'report.html');
    const current = (name: string): boolean =>
      Object.hasOwn(files, name) || (this.has(name) && !(replacesReport && /^(?!changes\.).*\.svg$/.test(name)));
    for (const name of this.owned) if (!current(name)) rmSync(this.pathOf(name), { force: true });
    this.own(this.owned.filter(current));
  }
}
