import { execFileSync } from 'node:child_process';
import { hash, randomUUID } from 'node:crypto';
import { readFileSync, readdirSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { codeOf } from '#core';

/** A claim names its place, its process's id and that process's birth. */
const CLAIM = /^\.driftgym-lock-(\w+)-(\d+)-(\w+)[\w-]*$/;
// In milliseconds: a holder touches its claim, and one that cannot be asked after is dead when it has stopped.
const TOUCH_EVERY = 1000;
const STALE_AFTER = 15_000;
/** It has a thread of its own, which goes on through a long episode on the calling one. */
const HEARTBEAT = `const { utimes } = require('node:fs');
setInterval(() => utimes(require('node:worker_threads').workerData, new Date(), new Date(), () => {}), ${TOUCH_EVERY});`;

function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const short = (...parts: string[]): string => hash('sha256', parts.join('\n')).slice(0, 12);

/** Where a process id means one thing. Containers may share a host's name, and each counts its ids from 1. */
function placeOfThis(): string {
  const boot = attempt(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  return short(hostname(), boot ?? '', attempt(() => readlinkSync('/proc/self/ns/pid')) ?? '');
}

/** What tells a process from an earlier one with its id. Undefined if the system does not say. */
function birthOf(pid: number): string | undefined {
  const started = attempt(() => {
    if (process.platform !== 'linux')
      return execFileSync('ps', ['-o', 'lstart=', '-p', String(pid)], {
        encoding: 'utf8',
        stdio: 'pipe',
        env: { PATH: process.env.PATH, TZ: 'UTC' },
      });
    // A /proc that was mounted for other ids describes other processes.
    if (readlinkSync('/proc/self') !== String(process.pid)) return '';
    const fields = (readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1) as string).split(' ');
    return fields[0] === 'Z' ? 'ended' : fields[19];
  });
  return started ? short(started) : undefined;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function isAlive(folder: string, name: string, here: string): boolean {
  const [, place, id, birth] = CLAIM.exec(name) as RegExpExecArray;
  const pid = Number(id);
  if (place === here) {
    if (!isRunning(pid)) return false;
    const present = birthOf(pid);
    if (present !== undefined && present !== birth) return false;
    // Within this process, the holder may be a thread that has ended.
    if (present !== undefined && pid !== process.pid) return true;
  }
  return Date.now() - (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0) < STALE_AFTER;
}

/**
 * Waits to be the one writer of a folder, and returns the function that ends that. Each contender leaves a claim of
 * its own and then looks for others, so two can never both win. proper-lockfile goes by a heartbeat on the calling
 * thread, so it gives away the lock of a holder that is busy or suspended, and keeps that of a killed one.
 */
export async function lockFolder(folder: string, onWait?: (message: string) => void): Promise<() => void> {
  const here = placeOfThis();
  const own = `.driftgym-lock-${here}-${process.pid}-${birthOf(process.pid) ?? 'unknown'}-${randomUUID()}`;
  const path = join(folder, own);
  for (let tries = 0; ; tries++) {
    writeFileSync(path, '');
    const others = readdirSync(folder).filter((name) => CLAIM.test(name) && name !== own);
    const rival = others.find((name) => isAlive(folder, name, here));
    if (rival === undefined) {
      for (const name of others) rmSync(join(folder, name), { force: true });
      break;
    }
    rmSync(path);
    if (tries === 1) onWait?.(`Waiting for another command that writes to ${folder}. Its lock is ${rival}.`);
    await setTimeout(50 + 200 * Math.random());
  }
  const heartbeat = new Worker(HEARTBEAT, { eval: true, workerData: path, execArgv: [] });
  heartbeat.unref();
  return () => {
    void heartbeat.terminate();
    rmSync(path, { force: true });
  };
}
