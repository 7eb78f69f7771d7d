import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { InputError } from '#core';
import { SharedFlush } from '../flush.js';
import { Frames, framed } from './framing.js';
import type { Access, Cursor } from './journal.js';

const { O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_NONBLOCK = 0 } = constants;
// Opening a named pipe would otherwise wait for a writer.
const FLAGS = { read: O_RDONLY | O_NONBLOCK, write: O_RDWR | O_APPEND, create: O_RDWR | O_APPEND | O_CREAT };
/** Checkpoints keep a journal thousands of times smaller. */
const MOST_BYTES = 1e9;
/** So much is replayed before the process attends to other work. */
const STRIDE_BYTES = 1 << 16;

/**
 * One journal file, from its checkpoint to its seal. The system keeps appends whole and in one order, so writers need no
 * lock. Batches after the seal are void, and only the names of successors count there.
 */
export class Volume {
  readonly descriptor: number;
  readonly flushes: SharedFlush = new SharedFlush();
  /** The ids of the successors on offer, in order. Undefined until it is sealed. */
  successors: string[] | undefined;
  private readonly frames: Frames;
  private hasCheckpoint: boolean = false;

  constructor(
    path: string,
    private readonly shownPath: string,
    access: Access,
    private readonly cursor: Cursor,
  ) {
    this.descriptor = openSync(path, FLAGS[access]);
    this.frames = new Frames(shownPath);
  }

  private bytesAt(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, offset));
  }

  /** Replays some of what is new, and returns whether there may be more. */
  read(stride: number = STRIDE_BYTES): boolean {
    const { frames, shownPath } = this;
    const stats = fstatSync(this.descriptor);
    if (!stats.isFile()) throw new InputError(`${shownPath} is not a regular file`);
    const { offset } = frames;
    if (offset === 0) frames.checkStart(this.bytesAt(0, 1));
    if (stats.size > MOST_BYTES)
      throw new InputError(`${shownPath} has ${stats.size} bytes, and a journal may have ${MOST_BYTES}`);
    if (stats.size - offset > stride) {
      const bytes = this.bytesAt(offset, stride);
      frames.read(bytes.subarray(0, bytes.lastIndexOf('\n') + 1), (record) => this.take(record));
      return frames.offset > offset || this.read(4 * stride);
    }
    if (stats.size > offset) frames.read(this.bytesAt(offset, stats.size - offset), (record) => this.take(record));
    if (!this.successors && (stats.nlink === 0 || stats.size < offset))
      throw new Error(`${shownPath} was removed, replaced or cut while it was open. Open the tuner again.`);
    this.cursor.requireWhole(shownPath);
    return false;
  }

  private take(record: object): void {
    if (!this.hasCheckpoint) {
      this.cursor.startFrom(record, this.frames.place());
      this.hasCheckpoint = true;
    } else if ('successor' in record) this.successors?.push(String(record.successor));
    else if ('sealed' in record) this.successors ??= [];
    // Several processes may begin a journal at once, and the first has won.
    else if (!this.successors && !('position' in record && record.position === 0))
      this.cursor.pass(record, this.frames.place);
  }

  /** In one call of the system, since another process may append between two. */
  append(record: object): void {
    const bytes = framed(record);
    if (writeSync(this.descriptor, bytes) < bytes.length - 1)
      throw new Error(`cannot write to ${this.shownPath}: the disk is full`);
    this.read(Infinity);
  }

  async close(): Promise<void> {
    await this.flushes.ended();
    closeSync(this.descriptor);
  }
}
