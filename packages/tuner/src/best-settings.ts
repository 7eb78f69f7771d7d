// What a tuner believes, in the user's own units and sign.
import type { Estimates } from '#agents';
import type { Point, Situation } from '#core';
import type { Believer } from './preview.js';
import type { Declaration, Value } from './settings/declaration.js';
import type { Best, FieldStatus } from './status-contract.js';

export type Estimate = Omit<Best<Declaration>, 'settings'>;

/** The expected value as one setting varies, with the others at their best. */
export interface Effect {
  readonly name: string;
  readonly points: readonly (Estimate & { readonly value: Value })[];
}

/** In deviations. It is above 1.96 since the best is partly the luckiest, and the model's parameters are in doubt too. */
const REACH = { least: 2.3, early: 8 };
const MOST_EFFECT_POINTS = { ordered: 40, unordered: 1000 };

/** Values of one sign are mostly skewed, so a sample's mean and its scatter fall short together. The far end allows for that. */
function endsOfPositive(mean: number, reach: number): [number, number] {
  return [Math.max(mean - reach, 0), mean + reach * Math.min(1 + reach / mean, 2)];
}

export function estimateAt(
  { policy, sign, basics, isCensored }: Believer,
  estimates: Estimates,
  point: Point,
): Estimate {
  const belief = estimates.predict(point);
  const [{ rewards }, { least, most }] = [policy, basics.timeline];
  const mean = sign * belief.mean + 0;
  if (isCensored) return { mean, low: -Infinity, high: Infinity };
  // Values that are all equal show no scatter, but by the rule of three 3 in n may yet differ.
  const reach =
    belief.variance === 0 && !policy.hasModel
      ? (3 * Math.max(Math.abs(mean), 1)) / rewards
      : (REACH.least + REACH.early / Math.sqrt(rewards)) * Math.sqrt(belief.variance);
  const side = least >= 0 && mean > 0 ? 1 : most <= 0 && mean < 0 ? -1 : 0;
  if (side === 0 || reach === Infinity) return { mean, low: mean - reach, high: mean + reach };
  const [near, far] = endsOfPositive(side * mean, reach);
  return side > 0 ? { mean, low: near, high: far } : { mean, low: -far, high: 0 - near };
}

export function bestPoint({ policy, basics, layout }: Believer, estimates: Estimates): Point | undefined {
  if (policy.rewards === 0) return undefined;
  // A reader that lacks `allowed` can vouch only for settings that have been asked for.
  return estimates.best(basics.restricted && !layout.allowed);
}

export function bestAt(engine: Believer, estimates: Estimates, point: Point): Best<Declaration> {
  return { settings: engine.layout.named(engine.layout.valuesAt(point)), ...estimateAt(engine, estimates, point) };
}

export function bestOf(engine: Believer, situation?: Situation, isPartial?: boolean): Best<Declaration> | undefined {
  const estimates = engine.policy.estimatesIn(situation, isPartial);
  const point = bestPoint(engine, estimates);
  return point && bestAt(engine, estimates, point);
}

export function fieldsOf(engine: Believer): FieldStatus<Declaration>[] {
  return engine.policy.relevance.map(({ name, kind, matters, isLikely, values: usual }) => {
    const values = usual.flatMap(({ value, situation }) => {
      const best = bestOf(engine, situation, true);
      return best ? { value, best } : [];
    });
    const differ = new Set(values.map(({ best }) => JSON.stringify(best.settings))).size > 1;
    return { name, kind, matters: matters === 'level' && isLikely && differ ? 'choice' : matters, values };
  });
}

export function effectsOf(engine: Believer): Effect[] {
  const estimates = engine.policy.estimatesIn();
  const best = bestPoint(engine, estimates);
  if (!best) return [];
  return engine.layout.scales.map(({ low, high, count, ordered, place, nearest }, axis) => {
    const length = Math.min(count, ordered ? MOST_EFFECT_POINTS.ordered : MOST_EFFECT_POINTS.unordered);
    const places = Array.from({ length }, (_, i) => low + ((high - low) * i) / (length - 1 || 1));
    const values = new Set([...places, best[axis]].sort((a, b) => a - b).map(nearest));
    const points = [...values].map((value) => ({
      value,
      ...estimateAt(engine, estimates, best.with(axis, place(value) as number)),
    }));
    if (!ordered) points.sort((a, b) => engine.sign * (b.mean - a.mean));
    return { name: engine.layout.entries[axis][0], points };
  });
}
