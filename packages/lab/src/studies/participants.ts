import { basename } from 'node:path';
import { formatOptions } from '#core';
import { labeller } from '#loader';
import type { Options } from '#loader/subject';
import { tableSource } from '../load/table-source.js';
import { identityOf, type Description, type Participant, type Source } from '../plan/source.js';
import { combinationsOf, isSweep, sweptOptions, type Entry } from '../plan/sweep.js';
import { describe } from '../play/tasks.js';
import { defaultsOf } from '../results/contest.js';
import { answerAbout } from '../runners/open-module.js';
import type { Draft, Role } from './drafts.js';
import type { Session } from './session.js';

async function sourceOf({ subject }: Draft, session: Session): Promise<Source> {
  if ('data' in subject) return tableSource(subject);
  return 'kind' in subject ? subject : { kind: 'module', ...subject, ...(await session.fingerprintOf(subject.path)) };
}

function describeSafely(source: Source, role: Role, session: Session): Promise<Description> {
  if (source.kind !== 'module') return describe(source, role);
  return answerAbout<Description>(source.path, session.threads.perform('describe', { source, role }));
}

/** @param options - As they are to be written, with any lists. */
export function labelOf(source: Source, name: string | undefined, options: string): string {
  const late = source.delay ? ` (delay ${source.delay})` : '';
  if (source.kind === 'table') return basename(source.path) + late;
  const stem =
    source.kind === 'builtin' ? source.id : (name ?? (source.kind === 'module' ? basename(source.path) : 'custom'));
  return stem + options + late;
}

/** Finds and tries each draft, so that bad ones are refused before anything runs. Repeats are dropped. */
export async function entriesOf(
  drafts: readonly Draft[],
  role: Role,
  session: Session,
  { delay, tuned }: { delay?: number; tuned?: boolean } = {},
): Promise<Entry[]> {
  const known = new Map<unknown, Participant>();
  const entries = new Map<unknown, Entry>();
  const [memberLabel, sweepLabel] = [labeller(), labeller()];
  const placeOf = (source: Source, ...more: unknown[]): unknown =>
    source.kind === 'function' ? source : JSON.stringify([identityOf(source), 'path' in source && source.path, more]);

  async function memberOf(base: Source, swept: Options, given: string | undefined): Promise<Participant> {
    const source = { ...base, options: { ...base.options, ...swept } } as Source;
    const place = placeOf(source, given);
    if (!known.has(place)) {
      const description = await describeSafely(source, role, session);
      const stem = given
        ? given + formatOptions(swept)
        : labelOf(source, description.name, formatOptions(source.options as Options));
      known.set(place, { ...description, source, label: memberLabel(stem) });
    }
    return known.get(place) as Participant;
  }

  async function untunedOf(
    base: Source,
    { axes, label }: Draft,
    members: Participant[],
  ): Promise<Participant | undefined> {
    const defaults = defaultsOf(members[0]);
    const isDefault = (member: Participant): boolean =>
      Object.entries(sweptOptions(member, axes)).every(([name, value]) => value === defaults[name]);
    const options = Object.fromEntries(Object.entries(base.options).filter(([name]) => !Object.hasOwn(axes, name)));
    // A user's agent may refuse to start without these options.
    return members.find(isDefault) ?? memberOf({ ...base, options } as Source, {}, label).catch(() => undefined);
  }

  for (const draft of drafts) {
    const { axes, declared, label: given } = draft;
    const base: Source = { ...(await sourceOf(draft, session)), delay: delay || undefined };
    const place = placeOf(base, axes, given);
    if (entries.has(place)) continue;
    const members: Participant[] = [];
    for (const swept of combinationsOf(axes)) members.push(await memberOf(base, swept, given));
    const written = formatOptions(base.options as Options, declared ? {} : axes);
    const label = isSweep(draft) ? (given ?? labelOf(base, members[0].name, written)) : members[0].label;
    const untuned = tuned && isSweep(draft) ? await untunedOf(base, draft, members) : undefined;
    entries.set(place, { label: sweepLabel(label), axes, members, untuned });
  }
  return [...entries.values()];
}
