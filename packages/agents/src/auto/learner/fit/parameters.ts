// Fits the noise, the function's size and shape, and how it moves.
import { isIndependent, sumOf, type Space, type Work } from '#core';
import { ACCOUNT, GLANCE, LIFE, MOTION, PRIOR_COUNT, USUAL } from '../../constants.js';
import type { Part } from '../../parts.js';
import { isTable } from '../../region.js';
import { followsChange, withEvent, type Pool } from '../history/pool.js';
import { Likelihood } from '../model/likelihood.js';
import type { Parameters } from '../model/model.js';
import { Kernel } from '../model/site-kernel.js';
import { usedAxes, usualLength, usualShape, withBestAxes } from './axes.js';
import { glanceAt, type Given, type Glance } from './glance.js';
import { Evidence, climbed, priorOf, type Knob, type Scored } from './search.js';

/** The steps so far, and the work that a search may take. A history from elsewhere has no limit, and its events and terms stand. */
export type Search = Readonly<{ age: number; allowance?: number; terms?: Parameters['terms'] }>;

/** What a search starts from. `last` is the last fit, if that was of the same family. */
export type Premises = Search & Readonly<{ space: Space; given: Given; without?: Part; last?: Parameters }>;

/** With the history, and the changes in it that still stand. */
export type Fitted = Readonly<{ parameters: Parameters; pools: readonly Pool[] }>;

/** Axes are selected from this many on, and up to that many have lengthscales of their own. */
const AXES = { selected: 5, own: 8 };
const RATES = { drift: 'drift', wander: 'level', termDrift: 'drift' } as const;

function startOf({ space, given, last, age, without }: Premises, glance: Glance): Parameters {
  const [shape, { signal }, likelihood] = [last ?? usualShape(space), last ?? glance, new Likelihood(given.family)];
  const { centre, ratios, dispersion } = glance;
  const ratio = dispersion / likelihood.information(likelihood.mean(centre)) / signal;
  const slowness = 1 + LIFE.perNoise * Math.min(ratio, LIFE.mostRatio);
  const life = LIFE.steps * Math.max(new Kernel(space, shape).watched, LIFE.leastPlaces) * slowness;
  const [drift, wander, termDrift] = (['drift', 'wander', 'termDrift'] as const).map((name) =>
    without === RATES[name] ? 0 : (last?.[name] ?? USUAL[name].value / (age + life)),
  );
  return { ...shape, ...given, centre, ratios, dispersion, signal, ratio, life, drift, wander, termDrift };
}

/** The allowance may not reach them all, so after the function's size each search begins at another. */
function knobsOf({ space, age }: Premises, start: Parameters, { signal, noise }: Glance, fastest: number): Knob[] {
  const knobs: Knob[] = noise ? [noise] : [];
  for (const name of ['drift', 'wander', 'termDrift'] as const) {
    const [usual, most] = [USUAL[name], name === 'wander' ? Infinity : fastest];
    const leap = (MOTION.leap * usual.step ** (Math.floor(age) % 3)) / start.life;
    const isUsed = start[name] > 0 && (name !== 'termDrift' || start.terms.length > 0);
    if (isUsed) knobs.push({ name, ...usual, value: usual.value / (age + start.life), leap, most });
  }
  if (!isIndependent(space)) {
    const [used, fine] = [usedAxes(start.axes), USUAL[isTable(space) ? 'table' : 'fine']];
    knobs.push({ name: 'length', ...USUAL.length, value: usualLength(start.axes) });
    knobs.push({ name: 'rough', ...USUAL.rough, least: USUAL.rough.value, most: 1 });
    knobs.push({ name: 'fine', ...fine, least: fine.value / 2, most: 1 });
    if (used.length > 1 && used.length <= AXES.own) knobs.push(...used.map((name) => ({ name, ...USUAL.axis })));
  }
  const rest = knobs.map((_, i) => knobs[(i + Math.floor(age)) % knobs.length]);
  return [{ name: 'signal', ...USUAL.signal, value: signal, least: signal / GLANCE.most }, ...rest];
}

/** The logarithm of the prior chance of some changes. */
function tollOf(changes: readonly Pool[], span: number, { ratio }: Parameters): number {
  const kinds = changes.map(({ event }) => event?.kind as keyof typeof PRIOR_COUNT);
  const counts = kinds.map((kind) => kinds.filter((other) => other === kind).length / (kind === 'return' ? 4 : 2));
  const chances = kinds.map((kind, i) => ((PRIOR_COUNT[kind] ?? PRIOR_COUNT.local) + counts[i]) / span);
  return ACCOUNT.toll * sumOf(chances, (chance) => Math.log(chance * ACCOUNT.blur * (1 + ratio)));
}

/** @param short - A short form of the history, which is replayed. */
export function* fitted(premises: Premises, history: readonly Pool[], short: readonly Pool[]): Work<Fitted> {
  const { space, given, last, age, allowance = Infinity } = premises;
  const [glance, told] = [glanceAt(history, given, last), new Evidence(space, short)];
  let start = startOf(premises, glance);
  if (space.dimension >= AXES.selected && !isTable(space)) start = yield* withBestAxes(space, told, start);
  const fastest = MOTION.fastest / ((1 + start.ratio) * new Kernel(space, start).watched);
  const knobs = knobsOf(premises, start, glance, fastest);

  // A drift or a wander may be a simpler account than the changes found, each of which pays a toll.
  // Merged pools hide how steady a function was, so only changes among the newest or the vague are put in doubt, and not a lone one.
  const vague = short.length - 1 - short.findLastIndex(({ weight }) => weight > ACCOUNT.vague * start.ratio);
  const recent = short.slice(-Math.max(ACCOUNT.pools, vague));
  const [changes, span] = [recent.filter(followsChange), short[short.length - 1].clock - recent[0].clock + start.life];
  const rate = (Math.max(changes.length - 1, 0) * ACCOUNT.boost ** (Math.floor(age) % 3)) / span;
  const undone = (pool: Pool): Pool => (pool.clock >= recent[0].clock && followsChange(pool) ? withEvent(pool) : pool);
  const untold = rate > 0 ? new Evidence(space, short.map(undone)) : told;
  const accounts = [
    rate > 0 && start.drift > 0 && { ...start, drift: Math.min(start.drift + rate / 2, fastest) },
    rate > 0 && start.wander > 0 && { ...start, wander: start.wander + rate },
  ];
  let best: Scored = { evidence: told, parameters: start, score: (yield* told.of(start)) + priorOf(knobs, start) };
  for (const parameters of accounts.filter((one) => one !== false)) {
    const score = (yield* untold.of(parameters)) + priorOf(knobs, parameters);
    const toll = best.evidence === untold ? 0 : tollOf(changes, span, start);
    if (score > best.score + toll) best = { evidence: untold, parameters, score };
  }
  const found = yield* climbed(best, knobs, allowance);
  const ratio = (start.ratio * found.dispersion * start.signal) / (start.dispersion * found.signal);
  return { parameters: { ...found, ratio }, pools: best.evidence === told ? history : history.map(undone) };
}
