// A record in a file lies between a record separator and a line feed, as in RFC 7464. So a record that a killed writer
// left unfinished can be told from a damaged one, and others can append after it with no lock and no repair.
import { InputError } from '#core';
import { JOURNAL_VERSION, OPENING, lineOf, recordIn, refuseDamage, refuseNewer } from './journal-records.js';

const [SEPARATOR, LINE_FEED, RETURN] = [0x1e, 0x0a, 0x0d];
const NEW_JOURNAL = `\x1e${OPENING}${JOURNAL_VERSION},"position":0,`;

export const framed = (record: object): Buffer => Buffer.from(`\x1e${lineOf(record)}\n`);

/** Finds the records in a file as it grows. */
export class Frames {
  /** Where the next record begins. */
  offset: number = 0;
  /** The whole records so far. */
  count: number = 0;
  private line: number = 1;

  constructor(private readonly path: string) {}

  readonly place = (): string => `${this.path}, at line ${this.line} (byte ${this.offset}),`;

  /** Refuses another kind of file by its first bytes. */
  checkStart(bytes: Buffer): void {
    if (bytes.length > 0 && bytes[0] !== SEPARATOR)
      throw new InputError(
        `${this.path} is not a tuner's journal, or is damaged at line 1 (byte 0). It is left as it is.`,
      );
  }

  /** @param bytes - The file from `offset` on. An unfinished record at its end is left for the next time. */
  read(bytes: Buffer, take: (record: object) => void): void {
    for (let start = 0; start < bytes.length;) {
      const separator = bytes.indexOf(SEPARATOR, start + 1);
      const rest = bytes.subarray(start, separator < 0 ? bytes.length : separator);
      const feed = rest.indexOf(LINE_FEED);
      const piece = feed < 0 ? rest : rest.subarray(0, feed);
      const record = this.recordOf(piece.at(-1) === RETURN ? piece.subarray(0, -1) : piece, feed >= 0);
      if (!record && feed < 0 && separator < 0) return;
      if (record) take(record);
      const length = piece.length + Number(feed >= 0);
      start += length;
      this.offset += length;
      this.count += Number(record !== undefined);
      this.line += Number(feed >= 0);
    }
  }

  /** Undefined for a blank line or an unfinished record. */
  private recordOf(piece: Buffer, isEnded: boolean): object | undefined {
    if (piece.length === 0) return undefined;
    const line = piece.subarray(1);
    if (this.count === 0) refuseNewer(this.place(), line);
    const record = piece[0] === SEPARATOR ? recordIn(line) : undefined;
    if (record) return record;
    if (isEnded) refuseDamage(this.place(), 'the record does not match its checksum');
    if (recordIn(line.subarray(0, -1))) refuseDamage(this.place(), 'the record lacks its line feed');
    // Only a new journal's checkpoint is appended. A later one is whole before it becomes the journal.
    if (this.count === 0 && !NEW_JOURNAL.startsWith(piece.toString('latin1', 0, NEW_JOURNAL.length)))
      refuseDamage(this.place(), 'the checkpoint is cut short');
    return undefined;
  }
}
