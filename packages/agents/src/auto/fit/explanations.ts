// The ways in which motion and changes can explain the recent rewards, and what is expected of each.
import { AT, belief, type Belief } from '#core';
import type { Parameters } from '../model/parameters.js';
import type { RewardModel } from '../model/reward-model.js';
import { withoutChanges, type Segment } from '../model/segments.js';
import { usualLifeOf } from '../model/tracker.js';

/** Sizes of motion, and the changes that are needed beside them. */
export interface Explanation {
  readonly logs: readonly number[];
  readonly drifts: boolean;
  readonly trends: boolean;
  /** Whether the noise is fitted as well, although nothing drifts. */
  readonly freesNoise?: boolean;
  readonly segments: readonly Segment[];
}

/** The terms that may be in an explanation. */
export interface Terms {
  readonly level: boolean;
  readonly cycles: boolean;
  readonly drift: boolean;
  /** Whether the noise may give way to drift. That of counts follows from their mean. */
  readonly noise: boolean;
}

/** The indices of the logarithms. */
const [WANDER, WANDER_RATE, CYCLE, DRIFT, DRIFT_RATE, LASTING, NOISE, TREND] = [0, 1, 2, 3, 4, 5, 6, 7];

/** The usual sizes in the likelihood's units, and how often the wander and the drift turn in a function's usual life. */
const USUAL = { wander: 0.04, cycle: 0.3, drift: 0.7, wanderTurns: 8, driftTurns: 1 };
/** Laplace's approximation flatters a wide prior where counts are 0, so rates move by at most this many logarithms. */
const MOST_LOGARITHMS = 1.5;
/** Motion that is over before it could be measured is noise. It lasts at least this many steps for each unit of the noise's variance. */
const BRIEFEST = { counts: 4, other: 0.5 };
/** Drift may bring the noise down to this share of what repeats show. Any less would fit its bulk, and miss its tails. */
const LEAST_NOISE = 0.6;
/** A level that wanders this far may do so smoothly. */
const SLOPING = 0.3;

export function beliefsFor(model: RewardModel): Belief[] {
  const [noise, life] = [Math.sqrt(model.noiseVariance), usualLifeOf(model)];
  const isCount = model.likelihood.scaled.power === 1;
  const most = isCount ? MOST_LOGARITHMS / model.likelihood.rate : Infinity;
  const briefest = (isCount ? BRIEFEST.counts : BRIEFEST.other) * model.noiseVariance;
  const least = Math.max(LEAST_NOISE * (model.parameters.repeatNoise ?? 0), 1e-3);
  return [
    belief(USUAL.wander * Math.min(noise, 1), 2, 1e-3, Math.min(1e4, most)),
    belief(USUAL.wanderTurns / life, 1.5, 1e-9, 1 / (2 + briefest)),
    belief(USUAL.cycle, 1.5, 1e-3, Math.min(1e3, most)),
    belief(USUAL.drift, 1, 0.01, Math.min(10, most)),
    belief(USUAL.driftTurns / life, 2.5, 1e-9, 1 / (1 + briefest)),
    belief(USUAL.drift, 0.5, 0.01, Math.min(10, 2 * most)),
    belief(noise, 1, least, 100 * Math.max(noise, least)),
    belief(USUAL.wanderTurns / life, 2.5, 1e-12, Math.min(1e4, most / (2 + briefest))),
  ];
}

/** The indices of the logarithms that are fitted. */
export function freeIn({ drifts, trends, freesNoise }: Explanation, terms: Terms): number[] {
  const level = [
    WANDER,
    WANDER_RATE,
    ...(terms.cycles ? [CYCLE] : []),
    ...(trends ? [TREND] : []),
    ...(freesNoise ? [NOISE] : []),
  ];
  return drifts ? [...level, DRIFT, DRIFT_RATE, LASTING, ...(terms.noise ? [NOISE] : [])] : level;
}

export function parametersOf(
  { logs, drifts, trends, freesNoise }: Explanation,
  rest: Parameters,
  terms: Terms,
): Parameters {
  const [wander, wanderRate, cycle, drift, driftRate] = logs.map(Math.exp);
  return {
    ...rest,
    logs: drifts || freesNoise ? rest.logs.with(AT.lasting, logs[LASTING]).with(AT.noise, logs[NOISE]) : rest.logs,
    motion: {
      wander: terms.level ? wander : 0,
      wanderRate,
      trend: trends ? Math.exp(logs[TREND]) : 0,
      cycle: terms.cycles ? cycle : 0,
      drift: drifts ? drift : 0,
      driftRate,
    },
  };
}

/** The last fit, with the usual size for each term that it lacks. */
export function incumbent(
  parameters: Parameters,
  beliefs: readonly Belief[],
  segments: readonly Segment[],
): Explanation {
  const { wander, wanderRate, trend, cycle, drift, driftRate } = parameters.motion;
  const logOf = (value: number, index: number): number => (value > 0 ? Math.log(value) : beliefs[index].mean);
  const motion = [wander, wanderRate, cycle, drift, driftRate].map(logOf);
  const logs = [...motion, parameters.logs[AT.lasting], parameters.logs[AT.noise], logOf(trend, TREND)];
  return { logs, drifts: drift > 0, trends: trend > 0, segments };
}

/** The same with a level that wanders more, and at least as far as the function's values spread. */
const wandering = (logs: readonly number[], beliefs: readonly Belief[]): number[] =>
  logs.with(WANDER, Math.max(logs[WANDER] + 0.5, 0)).with(WANDER_RATE, beliefs[WANDER_RATE].mean);

/** The same with a level that wanders no more than usual. Undefined if it hardly does. */
export function calmed(
  { logs, drifts, trends, segments }: Explanation,
  beliefs: readonly Belief[],
): Explanation | undefined {
  const { mean } = beliefs[WANDER];
  return logs[WANDER] > mean + 1 ? { logs: logs.with(WANDER, mean), drifts, trends, segments } : undefined;
}

/** An explanation with no drift, whose noise starts at that of one with drift. */
export function withNoiseOf({ logs, trends, segments }: Explanation, drifting: Explanation): Explanation {
  return { logs: logs.with(NOISE, drifting.logs[NOISE]), drifts: false, trends, freesNoise: true, segments };
}

/** A start from which the level alone may explain the changes after some step. */
export function byLevelAlone(
  { logs, drifts, trends, segments }: Explanation,
  beliefs: readonly Belief[],
  after: number,
): Explanation {
  return {
    logs: wandering(logs, beliefs),
    drifts,
    trends,
    segments: withoutChanges(segments, ({ start, kind }) => start > after && kind !== 'jump'),
  };
}

/**
 * Starts that no climb from an explanation would reach: more motion with fewer changes, or a term less.
 *
 * @param first - Only changes after this step are put in question.
 */
export function challengers(held: Explanation, beliefs: readonly Belief[], terms: Terms, first: number): Explanation[] {
  const { logs, drifts, trends, segments } = held;
  const usual = beliefs.map(({ mean }) => mean);
  const withoutSmall = withoutChanges(
    segments,
    ({ start, kind }) => start > first && (kind === 'shift' || kind === 'jump'),
  );
  const withoutAny = withoutChanges(segments, ({ start }) => start > first);
  const accounts = withoutAny.length < withoutSmall.length ? [withoutSmall, withoutAny] : [withoutSmall];
  const starts: Explanation[] = [];
  const add = (difference: Partial<Explanation>): number =>
    starts.push({ logs, drifts, trends, segments, ...difference });
  const drifting = logs.map((log, i) => (i >= DRIFT && i <= LASTING ? usual[i] : log));
  for (const own of accounts) {
    if (!drifts) add({ logs: wandering(logs, beliefs), segments: own });
    else if (own.length < segments.length) add({ segments: own });
    if (!drifts && terms.drift) add({ logs: drifting, drifts: true, segments: own });
  }
  if (trends) add({ trends: false });
  else if (terms.level && logs[WANDER] > Math.log(SLOPING)) {
    const sloping = logs.with(TREND, logs[WANDER] + logs[WANDER_RATE] + 1).with(WANDER, logs[WANDER] - 1);
    add({ logs: sloping, drifts: false, trends: true, segments: withoutSmall });
  }
  if (drifts) add({ drifts: false });
  else if (terms.drift && terms.noise) {
    // Noise that lasts a few steps is drift too.
    const brief = logs
      .with(DRIFT, logs[NOISE] - 0.3)
      .with(NOISE, logs[NOISE] - 0.5)
      .with(DRIFT_RATE, Math.log(0.2));
    add({ logs: brief, drifts: true, segments: withoutAny });
  }
  return starts;
}
