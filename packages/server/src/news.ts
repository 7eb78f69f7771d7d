import { spelled, warningsIn, type Engine } from '#tuner';
import type { Log } from './event-log.js';

/** Logs what has become of a tuner since the last look, whichever process did it. */
export class News {
  private last: { asked: number; changes: number; pin: string | null } | undefined;
  private codes: ReadonlySet<string> = new Set();

  constructor(private readonly log: Log) {}

  note({ basics, book, layout }: Engine): void {
    const { last, log } = this;
    const { changes, told } = basics.timeline;
    const pin = basics.pin && spelled(layout.named(basics.pin));
    this.last = { asked: book.counts.asked, changes, pin };
    if (last && book.counts.asked < last.asked)
      log({ event: 'replace', message: 'The tuner has been reset, or replaced by an earlier state.' });
    if (last && changes > last.changes) log({ event: 'change', message: `A change was found, after ${told} values.` });
    if (pin !== (last?.pin ?? null))
      log({ event: 'pin', message: pin === null ? 'The pin is off.' : `Everyone now gets ${pin}.` });
  }

  /** It costs too much for each request. */
  noteWarnings(engine: Engine): void {
    const warnings = warningsIn(engine).filter(({ code }) => code !== 'pinned');
    for (const warning of warnings) if (!this.codes.has(warning.code)) this.log({ event: 'warning', ...warning });
    this.codes = new Set(warnings.map(({ code }) => code));
  }
}
