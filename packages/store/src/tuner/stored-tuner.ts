import { InputError, isRecord } from '#core';
import {
  believerOf,
  bestOf,
  decide,
  gainIn,
  isDue,
  pinOf,
  requireValue,
  revised,
  revisionFrom,
  servingIn,
  sinceIn,
  situationIn,
  snapshotOf,
  statusOf,
  targetOf,
  tellingIn,
  timeAt,
  type AskOptions,
  type Decision,
  type Declaration,
  type Engine,
  type GainOptions,
  type SituationOptions,
  type TellOptions,
} from '#tuner';
import type { JournalStep } from '../journal/journal-records.js';
import type { Calls, Request } from './calls.js';
import type { Replica } from './replica.js';
import type { StoredTuner } from './store-contract.js';

/** JSON would write a missing part as null. */
const given = <Part>(part: Part | undefined): [part?: Part] => (part === undefined ? [] : [part]);

/** The caller may change its object before the call's turn comes. */
const copyOf = (value: unknown): unknown => (isRecord(value) ? { ...value } : value);

export const advancing = (engine: Engine): JournalStep | undefined =>
  isDue(engine, timeAt(engine, { clock: Date.now() })) ? ['advance'] : undefined;

export function storedTuner<Settings extends Declaration>(replica: Replica, calls: Calls): StoredTuner<Settings> {
  let closing: Promise<void> | undefined;

  async function submit(kind: Request['kind'], step: Request['step'], allowed?: Request['allowed']): Promise<unknown> {
    if (closing) throw new InputError('the tuner is closed');
    return calls.submit({ kind, step, allowed });
  }

  async function look<View>(view: (engine: Engine) => View): Promise<View> {
    await submit('advance', advancing);
    return view(replica.engine);
  }

  const tuner = {
    async ask(options?: AskOptions): Promise<unknown> {
      const request = servingIn(replica.engine, options, Date.now());
      return submit('serve', (engine: Engine, decisions: Decision[]): JournalStep => {
        // Another process may have moved the settings to where this one's rule permits nothing.
        engine.layout.requireChoice('ask');
        const serving = engine.book.hashed(request);
        const decision = decide(engine, serving, decisions);
        decisions.push(decision);
        return ['serve', { ...decision, ...serving }];
      });
    },
    async tell(id: unknown, value: number, options?: TellOptions): Promise<unknown> {
      requireValue('tell', value);
      const [target, { time = null, metrics }] = [copyOf(id), tellingIn(replica.engine, options)];
      return submit('tell', (engine) => ['tell', targetOf('tell', engine, target), value, time, ...given(metrics)]);
    },
    fail(id: unknown): Promise<unknown> {
      const target = copyOf(id);
      return submit('fail', (engine) => ['fail', targetOf('fail', engine, target)]);
    },
    async add(settings: unknown, value: number, options?: SituationOptions): Promise<unknown> {
      requireValue('add', value);
      const [copy, { time = null, context }] = [copyOf(settings), situationIn('add', replica.engine, options)];
      return submit('add', ({ layout }) => ['add', layout.valuesOf('add', copy), value, time, ...given(context)]);
    },
    async update(update: unknown): Promise<unknown> {
      const revision = revisionFrom(update);
      const step = (engine: Engine): JournalStep => {
        const { layout, changes } = revised(engine, revision);
        return ['update', revision.entries, layout.allowed !== undefined, changes];
      };
      await submit('update', step, revision.allowed);
      return tuner;
    },
    async pin(settings: unknown): Promise<void> {
      const copy = copyOf(settings);
      await submit('pin', (engine) => ['pin', pinOf(engine, copy)]);
    },
    async best(options?: SituationOptions): Promise<unknown> {
      const situation = situationIn('best', replica.engine, options);
      return look((engine) => bestOf(believerOf(engine), situation));
    },
    async gain(options?: GainOptions): Promise<unknown> {
      const since = sinceIn(options);
      return look((engine) => gainIn(engine, since));
    },
    status: () => look(statusOf),
    snapshot: () => look(snapshotOf),
    events: replica.announcer.events,
    close: (): Promise<void> => (closing ??= calls.close().finally(() => replica.announcer.end())),
  };
  return tuner as unknown as StoredTuner<Settings>;
}
