import { DAY, InputError } from '#core';
import { bestOf, fieldsOf } from './best-settings.js';
import { choicesOf } from './choices.js';
import type { Engine } from './engine.js';
import { warningsOf } from './operator-warnings.js';
import { believerOf } from './preview.js';
import { readingsOf, type Gain } from './safety/gain.js';
import { signOf } from './safety/guards.js';
import { straysAmong } from './safety/strays.js';
import type { Declaration } from './settings/declaration.js';
import type { GuardStatus, TunerStatus, TunerWarning } from './status-contract.js';

const MOST_BROKEN = 20;
const RECENT_DAYS = 7;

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
      isExceeded: guard.isExceeded,
      broken,
    };
  });
}

/** Those of the status, without the cost of its estimates. */
export const warningsIn = (engine: Engine): TunerWarning[] =>
  warningsOf(engine, readingsOf(engine.basics.trial, engine.basics.timeline), guardsOf(engine));

function recentGainOf(engine: Engine): TunerStatus<Declaration>['recentGain'] {
  const { believed } = engine.basics.clock;
  if (believed === undefined || engine.basics.trial.periods.at(-1)?.day === -Infinity) return undefined;
  const since = DAY * (Math.floor(believed / DAY) + 1 - RECENT_DAYS);
  return { ...gainIn(engine, since), since };
}

export function statusOf(engine: Engine): TunerStatus<Declaration> {
  const { basics, book, layout } = engine;
  const { goal, added, failed, timedOut, timeline, rules, pin, trial } = basics;
  const { told, changes, recentChanges } = timeline;
  const believer = believerOf(engine);
  const fields = fieldsOf(believer);
  const readings = readingsOf(trial, timeline);
  const [guards, recentGain] = [guardsOf(engine), rules.baseline && recentGainOf(engine)];
  return {
    goal,
    warnings: warningsOf(engine, readings, guards),
    asked: book.counts.asked,
    told,
    added,
    timedOut,
    late: basics.late.count,
    capped: straysAmong(trial.extremes).length,
    failed,
    open: book.open,
    held: book.held,
    expired: book.counts.expired,
    changes,
    recentChanges: structuredClone(recentChanges),
    best: bestOf(believer),
    choices: choicesOf(engine, believer),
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
    ...(recentGain && { recentGain }),
    ...(rules.guards && { guards }),
    ...(pin && { pin: layout.named(pin) }),
  };
}
