import { spawn, type ChildProcess } from 'node:child_process';
import { realpathSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { messageOf, show, type Report } from '#core';
import { PythonError } from '../blame.js';
import { OWN_CODE } from '../version.js';
import { interpreter } from './interpreter.js';

const BRIDGE = join(OWN_CODE, 'loader/python/bridge.py');

type PythonReply = [value: unknown, message?: string, traceback?: string];

export type Answerer = Readonly<Record<string, (...points: number[][]) => unknown>>;

/** One interpreter with one agent's file loaded. `python/bridge.py` describes what passes between them. */
export class PythonProcess {
  /** What each agent may ask back, by its key. */
  readonly answerers: Map<number, Answerer> = new Map();
  private readonly child: ChildProcess;
  private readonly channel: Socket | undefined;
  private readonly exited: Promise<void>;
  /** Replies come in the order of the requests. */
  private readonly waiting: { resolve(value: never): void; reject(error: Error): void }[] = [];
  private unread: string = '';
  private ending: Error | undefined;

  constructor(path: string) {
    const python = interpreter();
    this.child = spawn(python, ['-u', '-B', BRIDGE, realpathSync(path)], {
      // Prints go to stderr. On the calling thread, a debugger in the agent gets the keyboard.
      stdio: [isMainThread ? 'inherit' : 'ignore', 2, 2, 'pipe', 'pipe'],
      // Otherwise the order of a set of strings would differ between runs.
      env: { PYTHONHASHSEED: '0', ...process.env },
      // A signal to the command's group must not end the process that cleans up.
      detached: process.platform !== 'win32',
    });
    this.channel = this.child.stdio?.[3] as Socket | undefined;
    this.channel?.setEncoding('utf8').on('data', (text: string) => this.receive(text));
    // A broken pipe is followed by the exit, which says more.
    for (const pipe of this.child.stdio ?? []) pipe?.on('error', () => {});
    this.exited = new Promise<string>((resolve) => {
      this.child.on('error', ({ message }) =>
        resolve(`cannot start Python as ${show(python)} (${message}). Name the interpreter in DRIFTGYM_PYTHON.`),
      );
      this.child.on('exit', (code, signal) => resolve(`the Python process ended with ${signal ?? `code ${code}`}`));
    }).then((reason) => this.abandon(reason));
  }

  get isAlive(): boolean {
    return this.ending === undefined;
  }

  private receive(text: string): void {
    const lines = (this.unread + text).split('\n');
    this.unread = lines.pop() as string;
    for (const line of lines) {
      if (line.startsWith('{')) {
        this.channel?.write(`${this.answer(line)}\n`);
        continue;
      }
      const [value, message, traceback = ''] = JSON.parse(line) as PythonReply;
      const waiter = this.waiting.shift();
      if (message === undefined) waiter?.resolve(value as never);
      else waiter?.reject(new PythonError(message, traceback));
    }
  }

  private answer(line: string): string {
    try {
      const { key, question, points } = JSON.parse(line) as { key: number; question: string; points: number[][] };
      return JSON.stringify({ value: this.answerers.get(key)?.[question](...points) ?? null });
    } catch (error) {
      return JSON.stringify({ error: messageOf(error) });
    }
  }

  private nextReply<Value>(): Promise<Value> {
    if (this.ending) return Promise.reject(this.ending);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  call<Value>(...request: unknown[]): Promise<Value> {
    if (!this.ending) this.channel?.write(`${JSON.stringify(request)}\n`);
    return this.nextReply();
  }

  /** An agent's `observe` of its last action and its next `act`, in one request. */
  step(key: number, reward: number): [said: Promise<Report>, action: Promise<unknown[]>] {
    if (!this.ending) this.channel?.write(`${key} ${reward}\n`);
    return [this.nextReply(), this.nextReply()];
  }

  private abandon(reason: string): void {
    this.ending ??= new Error(reason);
    for (const pipe of this.child.stdio ?? []) pipe?.destroy();
    for (const { reject } of this.waiting.splice(0)) reject(this.ending);
  }

  /** Python exits when its pipes close, or is killed half a second later. */
  end(): Promise<void> {
    this.abandon('the Python process was ended');
    return this.exited;
  }
}
