import { messageOf, warnOnce } from '#core';
import {
  Announcer,
  Layout,
  add,
  advance,
  decide,
  engineIn,
  issue,
  revisedLayout,
  settle,
  timeAt,
  type Allowed,
  type Ask,
  type Declaration,
  type Engine,
  type Entries,
  type Receipt,
  type TunerSnapshot,
} from '#tuner';
import type { Batch, JournalStep } from '../journal/journal-records.js';
import type { Follower } from '../journal/journal.js';
import { Recorder } from '../log/recorder.js';

/** What came of a step. */
export type StepOutcome = Ask<Declaration> | Receipt | undefined;

/** A batch of this process's, on its way through the journal. */
export interface OwnBatch {
  readonly id: string;
  /** The rule that comes with its update. */
  readonly allowed: Allowed | undefined;
  /** Set once it has been replayed. */
  outcomes?: StepOutcome[];
}

/** Another process may have added values that this one's rule has never heard of, and a replay must not stop halfway. */
function guarded(allowed: Allowed | undefined): Allowed | undefined {
  return (
    allowed &&
    ((settings): unknown => {
      try {
        return allowed(settings);
      } catch (error) {
        return warnOnce(`allowed threw, and those settings count as forbidden: ${messageOf(error)}`);
      }
    })
  );
}

/** One process's copy of a stored tuner. Only the journal's records move it, so all copies have the same asks and values. */
export class Replica implements Follower {
  readonly announcer: Announcer = new Announcer();
  own: OwnBatch | undefined;
  private state: Engine | undefined;

  constructor(
    private readonly owner: string,
    public allowed: Allowed | undefined,
    readonly recorder: Recorder = new Recorder(),
  ) {}

  get engine(): Engine {
    return this.state as Engine;
  }

  get size(): number {
    return this.state?.book.table.length ?? 0;
  }

  engineOf(snapshot: TunerSnapshot): Engine {
    const known = this.state?.layout;
    const layoutOf = (entries: Entries): Layout =>
      JSON.stringify(entries) === JSON.stringify(known?.entries)
        ? (known as Layout)
        : new Layout(entries, guarded(this.allowed));
    return engineIn(this.owner, snapshot, layoutOf);
  }

  adopt(engine: Engine, skipped: number = 0): void {
    this.state = engine;
    engine.book.skipTo(skipped);
    this.announcer.note(engine);
  }

  apply({ id, steps, time }: Batch): void {
    const own = this.own?.id === id ? this.own : undefined;
    this.allowed = own?.allowed ?? this.allowed;
    const outcomes = steps.map((step) => {
      const outcome = this.take(step, time, own);
      this.announcer.note(this.engine);
      return outcome;
    });
    if (own) own.outcomes = outcomes;
  }

  private take(step: JournalStep, clock: number, own: OwnBatch | undefined): StepOutcome {
    const { engine } = this;
    switch (step[0]) {
      case 'ask': {
        const [, values, exploring, time, context] = step;
        return this.take(
          ['serve', { values, exploring, source: 'learner', probability: NaN, time, context }],
          clock,
          own,
        );
      }
      case 'serve':
        // Another process's draw is made here too, so that all keep the same random state.
        if (!own) decide(engine, step[1]);
        return issue(engine, step[1], step[1]);
      case 'tell':
        return settle(engine, step[1], step[2], { time: step[3] ?? undefined, clock }, step[4]);
      case 'fail':
        return settle(engine, step[1], undefined, { clock });
      case 'add':
        return add(engine, step[1], step[2], { time: step[3] ?? undefined, context: step[4] }, clock);
      case 'advance':
        advance(engine, timeAt(engine, { clock }));
        return undefined;
      case 'replace':
        // No number is given out twice, so a value for an earlier ask cannot be taken for a later one's.
        this.adopt(this.engineOf(step[1]), engine.book.counts.last);
        this.recorder.listenTo(this.engine);
        return undefined;
      case 'pin':
        engine.basics.pin = step[1];
        return undefined;
      case 'update': {
        const [, entries, restricted, rules = {}] = step;
        engine.basics.restricted ||= restricted;
        // Another process's new rule is code, and does not come along.
        const moves = entries.length > 0 || own?.allowed;
        engine.update(
          moves ? revisedLayout(engine.layout, { entries, allowed: guarded(this.allowed) }) : engine.layout,
          rules,
        );
        return undefined;
      }
    }
  }
}
