// Checks of what is known before a choice.
import type { Context, ContextFields, Situation } from '../contracts.js';
import { InputError, refuse, show } from '../input/errors.js';
import { LIMITS, isUsableNumber } from '../input/limits.js';
import { suggest } from '../input/nearest.js';
import { refuseUnknown } from '../input/options.js';
import { describeSpace, samePoint, type Point, type Space } from '../spaces/space.js';

/** In milliseconds, as all times are. */
export const DAY: number = 86_400_000;
/** The last time that a `Date` can hold. */
const LAST_TIME = 8.64e15;
const KEYS = ['context', 'time', 'available'];

/** A time that was given, in milliseconds since 1970. */
export function timeOf(owner: string, time: unknown): number | undefined {
  const milliseconds = time instanceof Date ? time.getTime() : time;
  if (milliseconds === undefined || (typeof milliseconds === 'number' && Math.abs(milliseconds) <= LAST_TIME))
    return milliseconds;
  return refuse(owner, 'time', `a valid Date, or milliseconds since 1970 within ±${LAST_TIME}`, time);
}

/** A Map, a Date or a promise has no keys of its own, and would pass for an empty record. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

export function requireContextFields(owner: string, subject: string, fields: unknown): void {
  if (fields === undefined) return;
  if (!isRecord(fields)) refuse(owner, subject, "an object such as { device: 'category', basket: 'number' }", fields);
  const names = Object.keys(fields);
  if (names.length > LIMITS.fields) refuse(owner, "the context's fields", `at most ${LIMITS.fields}`, names.length);
  for (const name of names) {
    if (name.length > LIMITS.text) refuse(owner, "a field's name", `at most ${LIMITS.text} characters`, name);
    if (fields[name] !== 'number' && fields[name] !== 'category')
      refuse(owner, `the kind of the field ${show(name)}`, "'number' or 'category'", fields[name]);
  }
}

const isCategory = (value: unknown): boolean =>
  typeof value === 'string' ? value.length <= LIMITS.text : typeof value === 'boolean' || Number.isFinite(value);

function refuseField(owner: string, name: string, fields: ContextFields): never {
  const names = Object.keys(fields);
  const remedy = names.length > 0 ? suggest(name, names) : 'No fields were declared.';
  throw new InputError(`${owner}: the context has the undeclared field ${show(name)}. ${remedy}`);
}

/** A checked copy of a context, without the fields that are null or undefined. */
export function contextOf(owner: string, context: unknown, fields: ContextFields = {}): Context | undefined {
  if (context === undefined) return undefined;
  if (!isRecord(context)) refuse(owner, 'context', 'an object with a value for each field', context);
  const copy = { ...context };
  for (const name in copy) {
    const value = copy[name];
    if (!Object.hasOwn(fields, name)) refuseField(owner, name, fields);
    if (value === undefined || value === null) Reflect.deleteProperty(copy, name);
    else if (fields[name] === 'number' && !isUsableNumber(value))
      refuse(owner, `the field ${show(name)}`, `a finite number within ±${LIMITS.magnitude}`, value);
    else if (fields[name] === 'category' && !isCategory(value)) {
      const rule = `a string of at most ${LIMITS.text} characters, a finite number or a boolean`;
      refuse(owner, `the field ${show(name)}`, rule, value);
    }
  }
  return copy as Context;
}

/** The value of a field, whatever its name, or null if it is missing. */
export const valueIn = (context: Context | undefined, name: string): Context[string] | null =>
  context && Object.hasOwn(context, name) ? context[name] : null;

function offerOf(owner: string, available: unknown, space: Space): Point[] {
  if (!Array.isArray(available) || available.length === 0 || available.length > LIMITS.arms)
    refuse(owner, 'available', `a list of 1 to ${LIMITS.arms} points`, available);
  return Array.from(available, (point: Point, i) =>
    space.contains(point)
      ? space.nearest(point)
      : refuse(owner, `available[${i}]`, `a point of ${describeSpace(space)}`, point),
  );
}

/** A checked copy of a situation, since whoever gave it may reuse its objects. */
export function situationOf(
  owner: string,
  given: Situation | undefined,
  { space, contextFields }: { readonly space: Space; readonly contextFields?: ContextFields },
): Situation | undefined {
  if (given === undefined) return undefined;
  if (!isRecord(given as unknown)) refuse(owner, 'the situation', 'an object', given);
  for (const key in given) if (!KEYS.includes(key)) refuseUnknown(`${owner}'s situation`, given, KEYS);
  const situation: { -readonly [Key in keyof Situation]: Situation[Key] } = {};
  if (given.context !== undefined) situation.context = contextOf(owner, given.context, contextFields);
  if (given.time !== undefined) situation.time = timeOf(owner, given.time);
  if (given.available !== undefined) situation.available = offerOf(owner, given.available, space);
  return situation;
}

export function isOnOffer(space: Space, situation: Situation | undefined, action: Point): boolean {
  if (!situation?.available) return true;
  const point = space.nearest(action);
  return situation.available.some((arm) => samePoint(arm, point));
}

export function requireOnOffer(owner: string, space: Space, situation: Situation | undefined, action: Point): void {
  if (!isOnOffer(space, situation, action))
    refuse(owner, 'action', `one of the arms on offer, situation.available = ${show(situation?.available)}`, action);
}

/** The milliseconds in one unit of these times, if they are Unix times of this century. */
export const unixUnitOf = (first: number, last: number): number | undefined =>
  [1000, 1, 1e-3, 1e-6].find((ms) => first * ms > 9e11 && last * ms < 4e12);
