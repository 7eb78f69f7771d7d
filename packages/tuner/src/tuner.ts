import { parseOptions } from '#core';
import { Announcer } from './announcer.js';
import { bestOf } from './best-settings.js';
import { timeAt, type CallTime } from './call-clock.js';
import type { Engine } from './engine.js';
import { believerOf } from './preview.js';
import {
  TUNER_FIELDS,
  engineFrom,
  pinOf,
  requireRestriction,
  requireValue,
  revised,
  revisionFrom,
  servingIn,
  sinceIn,
  situationIn,
  targetOf,
  tellingIn,
} from './requests.js';
import { decide, issue } from './serving.js';
import type { Declaration } from './settings/declaration.js';
import { Layout, type Named } from './settings/layout.js';
import { add, advance, settle } from './settling.js';
import type {
  Ask,
  AskOptions,
  GainOptions,
  Receipt,
  Restriction,
  SituationOptions,
  TellOptions,
  Tuner,
  TunerOptions,
  TunerSnapshot,
} from './tuner-contract.js';
import { engineIn, snapshotOf } from './tuner-snapshot.js';
import { gainIn, statusOf } from './tuner-status.js';

function tunerOf<Settings extends Declaration>(engine: Engine): Tuner<Settings> {
  const announcer = new Announcer();
  announcer.note(engine);
  const clock = (): number | undefined => engine.basics.rules.wait && Date.now();
  /** The clock dates a change only if it also dates the asks. */
  const momentOf = (time?: number): CallTime => ({ time, clock: timeAt(engine, { clock: clock() }) });
  const noted = <Result>(result: Result): Result => (announcer.note(engine), result);
  const upToDate = (): Engine => (noted(advance(engine, momentOf().clock)), engine);
  const tuner = {
    ask(options?: AskOptions): Ask<Declaration> {
      const serving = engine.book.hashed(servingIn(engine, options, clock()));
      return noted(issue(engine, serving, decide(engine, serving)));
    },
    tell(id: unknown, value: number, options?: TellOptions): Receipt {
      const target = targetOf('tell', engine, id);
      requireValue('tell', value);
      const { time, metrics } = tellingIn(engine, options);
      return noted(settle(engine, target, value, momentOf(time), metrics));
    },
    fail: (id: unknown): Receipt => noted(settle(engine, targetOf('fail', engine, id), undefined, momentOf())),
    add(settings: Named, value: number, options?: SituationOptions): Receipt {
      const values = engine.layout.valuesOf('add', settings);
      requireValue('add', value);
      return noted(add(engine, values, value, situationIn('add', engine, options)));
    },
    update(update: unknown): unknown {
      const { layout, changes } = revised(engine, revisionFrom(update));
      engine.update(layout, changes);
      engine.basics.restricted ||= layout.allowed !== undefined;
      return tuner;
    },
    pin: (settings: unknown): void => void (engine.basics.pin = pinOf(engine, settings)),
    best(options?: SituationOptions): unknown {
      const situation = situationIn('best', engine, options);
      return bestOf(believerOf(upToDate()), situation);
    },
    gain(options?: GainOptions): unknown {
      const since = sinceIn(options);
      return gainIn(upToDate(), since);
    },
    status: () => statusOf(upToDate()),
    snapshot: () => snapshotOf(engine),
    events: announcer.events,
  };
  return tuner as unknown as Tuner<Settings>;
}

/**
 * Creates a tuner in memory. It learns with `auto`, and has nothing to tune itself.
 *
 * @example
 * ```ts
 * import { createTuner } from 'driftgym/tuner';
 *
 * const tuner = createTuner({ settings: { batch: { values: [8, 16, 32, 64] } }, goal: 'minimize', seed: 1 });
 * for (let job = 0; job < 50; job++) {
 *   const { id, settings } = tuner.ask();
 *   tuner.tell(id, 1000 / settings.batch + settings.batch);
 * }
 * console.log(tuner.best()?.settings); // → { batch: 32 }
 * ```
 */
export function createTuner<const Settings extends Declaration>(options: TunerOptions<Settings>): Tuner<Settings> {
  return tunerOf(engineFrom('createTuner', options));
}

/**
 * Continues a tuner from its snapshot, open asks and all. If it had an `allowed`, give that again.
 *
 * @example
 * ```ts
 * import { createTuner, restoreTuner } from 'driftgym/tuner';
 *
 * const tuner = createTuner({ settings: { price: { min: 5, max: 50 } }, goal: 'maximize' });
 * const { id } = tuner.ask();
 * const later = restoreTuner(JSON.parse(JSON.stringify(tuner.snapshot())));
 * later.tell(id, 12.5);
 * console.log(later.status().told); // → 1
 * ```
 */
export function restoreTuner<Settings extends Declaration = Declaration>(
  snapshot: TunerSnapshot,
  options?: Restriction<Settings>,
): Tuner<Settings> {
  const { allowed } = parseOptions('restoreTuner', { allowed: TUNER_FIELDS.allowed }, options);
  const engine = engineIn('restoreTuner', snapshot, (entries) => new Layout(entries, allowed));
  requireRestriction('restoreTuner', engine);
  engine.basics.restricted ||= allowed !== undefined;
  return tunerOf(engine);
}
