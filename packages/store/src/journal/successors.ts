// The files that are offered to take a sealed journal's place. Each has a name of its own and can be renamed only once,
// so a slow process cannot put a stale one over a journal that has gone on.
import type { Stats } from 'node:fs';
import { link, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '#core';
import { framed } from './framing.js';
import type { Draft } from './journal.js';

const ENDING = /^\.(\d+)\.[0-9a-f]+-\d+\.next$/;

export const successorPath = (path: string, position: number, id: string): string =>
  `${path}.${position}.${id.replace(/[^0-9a-f-]/g, '')}.next`;

const [STICKY, WRITABLE_BY_OTHERS] = [0o1000, 0o022];

/** Whether a new file of this process's could be given a group. */
const mayGive = (group: number, folder: Stats): boolean =>
  process.geteuid?.() === 0 ||
  (process.getgroups?.() ?? [group]).includes(group) ||
  (folder.gid === group && (folder.mode & 0o2000) !== 0);

/** Why a checkpoint cannot take a journal's place, with a remedy. Undefined if it can. */
export async function obstacleAt(path: string): Promise<string | undefined> {
  const [file, folder] = await Promise.all([stat(path), stat(dirname(path))]);
  // Any writer that meets a seal may be the one to offer the successor, so each must be able to.
  if (folder.mode & STICKY && file.mode & WRITABLE_BY_OTHERS)
    return "It is shared, and its folder is sticky, where only a file's owner may replace it. Move it to a folder that its group may write.";
  if (!mayGive(file.gid, folder) && ((file.mode >> 3) & 7) !== (file.mode & 7))
    return `This process is not in its group ${file.gid}, which a new file would lose. Add the user to that group.`;
  // A second name fails in a folder that may not be written, and for a file that is mounted on its own.
  const probe = successorPath(path, 0, '0-0');
  const problem = await link(path, probe)
    .then(() => rm(probe, { force: true }))
    .then(() => '', codeOf);
  return ['EACCES', 'EROFS', 'EXDEV', 'ENAMETOOLONG'].includes(problem)
    ? 'Make its folder writable, and mount the folder, not the file.'
    : undefined;
}

/** With the old file's mode and group, and its owner where that is permitted. */
export async function writeSuccessor(path: string, { checkpoint, pages }: Draft, old: Stats): Promise<void> {
  const file = await open(successorPath(path, checkpoint.position, checkpoint.id), 'wx', old.mode);
  try {
    await Promise.allSettled([file.chown(old.uid, old.gid).catch(() => file.chown(-1, old.gid)), file.chmod(old.mode)]);
    await file.writeFile(framed(checkpoint));
    for (const page of pages) await file.writeFile(framed(page));
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Whether the file at a path is still one that was sealed at some position. */
export async function awaitsSuccessor(path: string, position: number): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(128), 0, 128, 0).finally(() => file.close());
  return Number(/"position":(\d+)/.exec(buffer.toString('latin1'))?.[1] ?? 0) < position;
}

/** Removes those that have lost, which killed processes leave behind. */
async function sweep(path: string, position: number): Promise<void> {
  const [folder, name] = [dirname(path), basename(path)];
  const isLost = (other: string): boolean =>
    other.startsWith(name) && Number(ENDING.exec(other.slice(name.length))?.[1]) <= position;
  const names = await readdir(folder).catch(() => []);
  await Promise.allSettled(names.filter(isLost).map((other) => rm(join(folder, other))));
}

/** Puts the first successor that still exists in the journal's place, unless another process has done so. */
export async function installSuccessor(path: string, position: number, ids: readonly string[]): Promise<void> {
  for (const id of ids) {
    try {
      await rename(successorPath(path, position, id), path);
      return await sweep(path, position);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      if (!(await awaitsSuccessor(path, position))) return;
    }
  }
}
