// Checks of what users give, which a tuner in memory and one with a store share.
import {
  InputError,
  LIMITS,
  choiceField,
  contextOf,
  customField,
  functionField,
  isRecord,
  parseOptions,
  refuse,
  requireContextFields,
  requireNumber,
  requireSeed,
  timeOf,
  type ContextFields,
  type Fields,
  type Seed,
  type Situation,
} from '#core';
import type { Metrics } from './asks/table.js';
import { Engine } from './engine.js';
import { numberOf } from './ids.js';
import { RULE_FIELDS, metricsOf, revisedRules, ruleChangesOf, type RuleChanges } from './safety/rules.js';
import type { Serving } from './serving.js';
import { entriesOf, updatedEntries, type Entries, type Value } from './settings/declaration.js';
import { Layout, type Allowed } from './settings/layout.js';
import type { AskTarget } from './settling.js';

const anything = <Value>(description: string): ReturnType<typeof customField<Value>> =>
  customField(description, '', () => true);

export const TUNER_FIELDS = {
  settings: anything<unknown>('the settings'),
  goal: choiceField('the goal', ['minimize', 'maximize']),
  allowed: functionField<Allowed>('the rule for combinations'),
  context: anything<ContextFields>("the context's fields"),
  seed: anything<Seed>('the seed'),
  ...RULE_FIELDS,
};

/** @param secret - For the key of the units' hashes. Default: the seed. */
export function engineFrom(owner: string, options: unknown, secret?: string): Engine {
  const {
    settings,
    goal,
    allowed,
    context,
    seed = Math.random(),
    ...rules
  } = parseOptions(owner, TUNER_FIELDS, options);
  const entries = entriesOf(owner, settings);
  if (goal === undefined) refuse(owner, 'goal', "'minimize' or 'maximize'", goal);
  requireSeed(owner, seed);
  requireContextFields(owner, 'context', context);
  const layout = new Layout(entries, allowed).requireChoice(owner);
  return Engine.create(
    layout,
    goal,
    seed,
    context && { ...context },
    revisedRules({}, ruleChangesOf(owner, rules, layout)),
    secret,
  );
}

/** `allowed` is code, and is not stored. Without it, forbidden settings would be asked for. */
export function requireRestriction(owner: string, { basics, layout }: Engine): void {
  if (basics.restricted && !layout.allowed)
    throw new InputError(
      `${owner}: this tuner had an \`allowed\`, which must be given again. To drop it, give allowed: () => true.`,
    );
  layout.requireChoice(owner);
}

/** An update as it was given. */
export interface Revision {
  readonly entries: Entries;
  readonly allowed: Allowed | undefined;
  readonly rules: Parameters<typeof ruleChangesOf>[1];
}

export function revisionFrom(update: unknown): Revision {
  const fields = { settings: TUNER_FIELDS.settings, allowed: TUNER_FIELDS.allowed, ...RULE_FIELDS };
  const { settings, allowed, explore } = parseOptions('update', fields, update);
  // Null removes a rule, and parsing would take it for none.
  const { wait, baseline, guards } = (update ?? {}) as Revision['rules'];
  const hasOthers = [allowed, wait, baseline, guards, explore].some((part) => part !== undefined);
  const entries = settings === undefined && hasOthers ? [] : entriesOf('update', settings);
  return { entries, allowed, rules: { wait, baseline, guards, explore } };
}

/** What an update would make of a tuner. A baseline must stay among the settings. */
export function revised({ layout: old, basics }: Engine, revision: Revision): { layout: Layout; changes: RuleChanges } {
  const isSame = revision.entries.length === 0 && !revision.allowed;
  const layout = isSame ? old : revisedLayout(old, revision).requireChoice('update');
  const changes = ruleChangesOf('update', revision.rules, layout);
  const { baseline } = revisedRules(basics.rules, changes);
  if (baseline) layout.permittedValuesOf('update: baseline', layout.named(baseline.values));
  return { layout, changes };
}

export function revisedLayout(
  old: Pick<Layout, 'entries' | 'allowed'>,
  { entries, allowed = old.allowed }: Omit<Revision, 'rules'>,
): Layout {
  return new Layout(updatedEntries(old.entries, entries), allowed);
}

export const requireValue = (owner: string, value: number): void => requireNumber(owner, 'the value', value);

const TELL_FIELDS = { time: anything<unknown>('the time'), metrics: anything<unknown>('the metrics') };
const SITUATION_FIELDS = { time: TELL_FIELDS.time, context: anything<unknown>('the context') };
const ASK_FIELDS = { ...SITUATION_FIELDS, unit: anything<unknown>('the unit') };

/** A call's options, which are refused if they hold anything else. This runs at every call, so it parses only to refuse. */
function optionsOf<Shape extends Fields>(owner: string, fields: Shape, options: unknown): Record<keyof Shape, unknown> {
  if (!isRecord(options)) refuse(owner, 'options', 'an object such as { time }', options);
  for (const name in options) if (!Object.hasOwn(fields, name)) parseOptions(owner, fields, options);
  return options as Record<keyof Shape, unknown>;
}

export function tellingIn({ basics }: Engine, options: unknown = {}): { time?: number; metrics?: Metrics } {
  const { time, metrics } = optionsOf('tell', TELL_FIELDS, options);
  return { time: timeOf('tell', time), metrics: metricsOf('tell', metrics, basics.rules) };
}

export function situationIn(owner: string, { basics }: Engine, options: unknown = {}): Situation {
  const { time, context } = optionsOf(owner, SITUATION_FIELDS, options);
  return { time: timeOf(owner, time), context: contextOf(owner, context, basics.fields) };
}

export function sinceIn(options: unknown = {}): number | undefined {
  return timeOf('gain: since', optionsOf('gain', { since: TELL_FIELDS.time }, options).since);
}

function unitOf(owner: string, unit: unknown): string {
  if (Number.isSafeInteger(unit) || (typeof unit === 'string' && unit !== '' && unit.length <= LIMITS.text))
    return String(unit);
  return refuse(owner, 'unit', `a string of 1 to ${LIMITS.text} characters, or a whole number`, unit);
}

export function servingIn({ basics }: Engine, options: unknown = {}, clock: number | undefined): Serving {
  const given = optionsOf('ask', ASK_FIELDS, options);
  const time = timeOf('ask', given.time);
  const unit = given.unit === undefined ? undefined : unitOf('ask', given.unit);
  return {
    time,
    clock: time === undefined ? clock : undefined,
    context: contextOf('ask', given.context, basics.fields),
    unit,
  };
}

export function targetOf(owner: string, engine: Engine, target: unknown): AskTarget {
  if (!isRecord(target) || !('unit' in target)) return numberOf(owner, engine, target);
  return engine.book.hashed({ unit: unitOf(owner, optionsOf(owner, { unit: ASK_FIELDS.unit }, target).unit) });
}

export const pinOf = ({ layout }: Engine, settings: unknown): Value[] | null =>
  settings === null ? null : layout.permittedValuesOf('pin', settings);
