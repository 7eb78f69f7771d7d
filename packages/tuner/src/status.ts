import { DAY, InputError } from '#core';
import { bestOf, fieldsOf } from './beliefs.js';
import type { Engine } from './engine.js';
import { believerOf } from './preview.js';
import { readingsOf, type Gain } from './safety/gain.js';
import { signOf } from './safety/guards.js';
import type { Declaration } from './settings/declaration.js';
import type { GuardStatus, TunerStatus } from './status-contract.js';

const MOST_BROKEN = 20;

/** @param since - In milliseconds since 1970. */
export function gainIn({ basics: { rules, trial, timeline } }: Engine, since?: number): Gain {
  if (!rules.baseline)
    throw new InputError('gain: this tuner has no baseline to compare with. Give it baseline: { settings }.');
  if (since !== undefined && trial.periods.at(-1)?.day === -Infinity)
    throw new InputError('gain: since needs asks with a time, and none has had one. Give ask() a time.');
  return readingsOf(trial, timeline, since === undefined ? undefined : Math.round(since / DAY)).gain;
}

function guardsOf({ guards, layout }: Engine): GuardStatus<Declaration>[] {
  return guards.all.flatMap(({ rule, guard }) => {
    if (!rule) return [];
    const [sign, { served, total }] = [signOf(rule), guard.state];
    const broken = [...guard.cells.values()]
      .filter((cell) => guard.isBroken(cell))
      .sort((a, b) => b.count - a.count)
      .slice(0, MOST_BROKEN)
      .map(({ values, sum, count }) => ({ settings: layout.named(values), mean: (sign * sum) / count + 0 }));
    return {
      name: rule.name,
      [rule.kind]: rule.bound,
      measured: served,
      mean: served > 0 ? (sign * total) / served + 0 : undefined,
      broken,
    };
  });
}

export function statusOf(engine: Engine): TunerStatus<Declaration> {
  const { basics, book, layout } = engine;
  const { goal, added, failed, timedOut, timeline, rules, pin, trial } = basics;
  const { told, changes, recentChanges } = timeline;
  const believer = believerOf(engine);
  const fields = fieldsOf(believer);
  const readings = readingsOf(trial, timeline);
  return {
    goal,
    asked: book.counts.asked,
    told,
    added,
    timedOut,
    late: basics.late.count,
    failed,
    open: book.open,
    held: book.held,
    expired: book.counts.expired,
    changes,
    recentChanges: structuredClone(recentChanges),
    best: bestOf(believer),
    ...(fields.length > 0 && { fields }),
    ...(rules.baseline && {
      baseline: {
        settings: layout.named(rules.baseline.values),
        share: rules.baseline.share,
        maxLoss: rules.baseline.maxLoss,
        ...readings.holdout,
      },
      gain: readings.gain,
    }),
    ...(rules.guards && { guards: guardsOf(engine) }),
    ...(pin && { pin: layout.named(pin) }),
  };
}
