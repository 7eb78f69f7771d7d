import { setImmediate } from 'node:timers/promises';
import { InputError, messageOf, show, warnOnce } from '#core';
import { RedisLink } from '../redis/link.js';
import {
  CHECKSUM_LENGTH,
  lineOf,
  recordIn,
  refuseDamage,
  refuseNewer,
  type Batch,
  type Checkpoint,
} from './journal-records.js';
import type { Access, Cursor, Journal } from './journal.js';

/**
 * The journal is one list: its checkpoint's id, the checkpoint, its pages and the batches. A caller says how much it has read.
 * If the list no longer begins with that, nothing is written and the whole list comes back. After a compaction, the
 * reply is −1 and what follows the caller's own lines.
 */
const SCRIPT = `
local key, head, known, checksum, action = KEYS[1], ARGV[1], tonumber(ARGV[2]), ARGV[3], ARGV[4]
if action == 'begin' and redis.call('EXISTS', key) == 0 then redis.call('RPUSH', key, ARGV[5], ARGV[6]) end
if redis.call('LINDEX', key, 0) ~= head or
  (known > 2 and string.sub(redis.call('LINDEX', key, known - 1) or '', -${CHECKSUM_LENGTH}) ~= checksum) then
  known = 0
elseif action == 'append' then
  redis.call('RPUSH', key, ARGV[5])
elseif action == 'rebase' then
  redis.call('LSET', key, 0, ARGV[5])
  redis.call('LSET', key, 1, ARGV[6])
  known = 0
elseif action == 'compact' then
  redis.call('LTRIM', key, known, -1)
  for i = #ARGV, 5, -1 do redis.call('LPUSH', key, ARGV[i]) end
  return { -1, redis.call('LRANGE', key, #ARGV - 4, -1) }
end
return { known, redis.call('LRANGE', key, known, -1) }`;

/** So much is replayed before the process attends to other work. */
const STRIDE_BYTES = 1 << 16;

const REMEDY = 'Set appendonly yes, and maxmemory-policy noeviction.';

/** How much of the list a process has read. */
interface Bookmark {
  readonly head: string;
  readonly length: number;
  readonly checksum: string;
}

const bytesOf = (record: object): Buffer => Buffer.from(lineOf(record));
const linesOf = (checkpoint: Checkpoint): Buffer[] => [Buffer.from(checkpoint.id), bytesOf(checkpoint)];

export class RedisJournal implements Journal {
  readonly place: string;
  private readonly key: string;
  private read: Bookmark = { head: '', length: 0, checksum: '' };

  private constructor(
    private readonly link: RedisLink,
    name: string,
    private readonly isWriter: boolean,
    private readonly cursor: Cursor,
  ) {
    this.key = `driftgym:tuner:${encodeURIComponent(name)}`;
    this.place = `the tuner ${show(name)} at ${link.address}`;
  }

  static async open(url: string, name: string, access: Access, cursor: Cursor): Promise<RedisJournal> {
    return new RedisJournal(await RedisLink.open(url), name, access !== 'read', cursor);
  }

  private send({ head, length, checksum }: Bookmark, action: string, parts: Buffer[]): Promise<[number, Buffer[]]> {
    const { link, key } = this;
    return link
      .run<[number, Buffer[]]>(SCRIPT, key, [head, length, checksum, action, ...parts])
      .catch((cause: unknown) => {
        if (!messageOf(cause).includes('WRONGTYPE')) throw cause;
        throw new InputError(`the key ${key} at ${link.address} is not a tuner's journal`, { cause });
      });
  }

  /** A whole list, once it no longer begins with an older state than this process has. What was written on top of that stays. */
  private async rebased(lines: Buffer[]): Promise<Buffer[]> {
    const { cursor } = this;
    // The mark is in the first few fields, and a checkpoint may be long.
    while (this.isWriter && lines[1]?.subarray(0, 4096).includes('"isProvisional"')) {
      const base = recordIn(lines[1]) as Checkpoint | undefined;
      if (!base || !cursor.isAheadOf(base)) break;
      const own = cursor.revived(base.revival);
      [, lines] = await this.send({ head: lines[0].toString(), length: 0, checksum: '' }, 'rebase', linesOf(own));
    }
    return lines;
  }

  /** Carries out an action, and replays what is new. False if there is no journal. */
  private async exchange(action: string, parts: Buffer[] = []): Promise<boolean> {
    const [known, sent] = await this.send(this.read, action, parts);
    const first = Math.max(known, 0);
    const lines = known < 0 ? [...parts, ...sent] : known === 0 ? await this.rebased(sent) : sent;
    const { cursor } = this;
    const reached = cursor.position ?? 0;
    if (first === 0 && lines.length === 1) refuseDamage(this.place, 'its checkpoint is missing');
    let bytes = 0;
    for (const [i, line] of lines.entries()) {
      const index = first + i;
      if (index === 0) continue;
      if (bytes > STRIDE_BYTES) bytes = await setImmediate(0);
      bytes += line.length;
      const place = (): string => `${this.place}, at index ${index} of the list ${this.key},`;
      if (index === 1) refuseNewer(place(), line);
      const record = recordIn(line) ?? refuseDamage(place(), 'the record does not match its checksum');
      if (index === 1) cursor.startFrom(record, place());
      else cursor.pass(record, place);
      const head = index === 1 ? lines[0].toString() : this.read.head;
      this.read = { head, length: index + 1, checksum: line.toString('latin1', line.length - CHECKSUM_LENGTH) };
    }
    cursor.requireWhole(this.place);
    if ((cursor.position ?? 0) < reached) warnOnce(`Redis has lost the latest values of ${this.place}. ${REMEDY}`);
    return first > 0 || lines.length > 0;
  }

  async catchUp(): Promise<void> {
    if ((await this.exchange('read')) || this.cursor.position === undefined) return;
    warnOnce(`Redis has lost ${this.place}, and gets it back from this process. ${REMEDY}`);
    await this.begin(this.cursor.revived());
  }

  async begin(checkpoint: Checkpoint): Promise<void> {
    await this.exchange('begin', linesOf(checkpoint));
  }

  async compact(): Promise<void> {
    const { checkpoint, pages } = this.cursor.draft();
    const lines = linesOf(checkpoint);
    for (const page of pages) lines.push(await setImmediate(bytesOf(page)));
    await this.exchange('compact', lines);
  }

  async append(batch: Batch): Promise<void> {
    await this.exchange('append', [bytesOf(batch)]);
  }

  /** The server's own settings decide when it writes to disk. */
  flush(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve(this.link.close());
  }
}
