import { listAgents } from '#agents';
import { InputError, customField, parseOptions, refuse, show, suggest, type Environment } from '#core';
import { SUITES, listEnvs } from '#envs';
import { LABEL, isPython, parseSpec } from '#loader';
import type { AgentInput, Axes, BuiltinSpec, ModuleSpec } from '#loader/subject';
import type { DataInput } from '../load/table-source.js';
import type { Source } from '../plan/source.js';
import { isSweep } from '../plan/sweep.js';

/** An id or a module's path with any options or lists, as on the command line; the name of a suite; a table; a factory; or one of those with a label. */
export type EnvInput = string | DataInput | (() => Environment) | LabelledEnv;

/** An environment under a name of your choice. */
export interface LabelledEnv {
  /** An id, a file, a table or a factory. */
  readonly env: string | DataInput | (() => Environment);
  /** Its name in every table and figure. The members of a sweep add their own values to it. */
  readonly label: string;
}

export type Role = 'agent' | 'env';

/** An input that has been read, with nothing yet loaded or multiplied out. */
export interface Draft {
  readonly subject: Extract<Source, { kind: 'builtin' | 'function' }> | ModuleSpec | DataInput;
  readonly axes: Axes;
  /** True if the lists are the agent's own, and not the user's. */
  readonly declared?: boolean;
  readonly label?: string;
}

function draftsOfOne(input: EnvInput | AgentInput | undefined, role: Role): Draft[] {
  if (typeof input === 'function') return [{ subject: { kind: 'function', create: input, options: {} }, axes: {} }];
  if (role === 'env' && typeof (input as DataInput)?.data === 'string')
    return [{ subject: input as DataInput, axes: {} }];
  if (typeof input === 'object' && input !== null && role in input) {
    const fields = { [role]: customField<string>(`the ${role}`, '', () => true), label: LABEL };
    const { [role]: subject, label } = parseOptions('compare', fields, input) as Record<string, string | undefined>;
    const drafts = draftsOfOne(subject, role);
    if (drafts.length > 1 && label)
      refuse('compare', 'what a label names', 'one environment, and not a suite', subject);
    return drafts.map((draft) => ({ ...draft, label }));
  }
  if (typeof input !== 'string')
    refuse('compare', `each ${role}`, "an id, a module's path or a function that creates one", input);
  const { axes, ...subject } = parseSpec(input);
  if (role === 'env' && 'path' in subject && isPython(subject.path))
    refuse('compare', 'an environment', 'an id, or a .ts, .js or .mjs module (Python is for agents)', input);
  if (role === 'agent' || 'path' in subject) return [{ subject, axes }];
  if (Object.hasOwn(SUITES, subject.id))
    return SUITES[subject.id as keyof typeof SUITES].map((member) => {
      const { id, options } = parseSpec(member) as BuiltinSpec;
      return { subject: { ...subject, id, options: { ...options, ...subject.options } }, axes };
    });
  const known = [...listEnvs().map(({ id }) => id), ...Object.keys(SUITES)];
  if (known.includes(subject.id)) return [{ subject, axes }];
  throw new InputError(`unknown environment ${show(subject.id)}. ${suggest(subject.id, known)}`);
}

export function draftsOf(inputs: readonly (EnvInput | AgentInput)[], role: Role): Draft[] {
  if (!Array.isArray(inputs) || inputs.length === 0) refuse('compare', `${role}s`, 'a list of one or more', inputs);
  const drafts = inputs.flatMap((input) => draftsOfOne(input, role));
  const labels = drafts.flatMap(({ label }) => label ?? []);
  const twice = labels.find((label, i) => labels.indexOf(label) !== i);
  if (twice) throw new InputError(`compare: the label ${show(twice)} is given twice`);
  return drafts;
}

/** Gives a rival that has no lists its own, for the options that were not set. */
export function withDeclaredSweep(draft: Draft): Draft {
  const { subject } = draft;
  if (isSweep(draft) || !('id' in subject)) return draft;
  const sweep = listAgents().find(({ id }) => id === subject.id)?.sweep ?? {};
  // A constant β replaces the schedule that `betaScale` multiplies.
  const isSet = (name: string): boolean => (name === 'betaScale' && isSet('beta')) || name in subject.options;
  return { ...draft, declared: true, axes: Object.fromEntries(Object.entries(sweep).filter(([name]) => !isSet(name))) };
}
