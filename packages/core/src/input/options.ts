import * as z from 'zod/mini';
import { InputError, refuse, show } from './errors.js';
import { LIMITS } from './limits.js';
import { suggest } from './nearest.js';

/** One option: how it is checked, and the words that errors and `driftgym list` use for it. */
export interface Field<Value> {
  readonly schema: z.ZodMiniType<Value>;
  readonly rule: string;
  readonly description: string;
  readonly fallback?: Value;
  /** In words, what holds when the option is absent and no constant stands in. */
  readonly defaultRule?: string;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;

export type Parsed<Shape extends Fields> = {
  [Key in keyof Shape]: Shape[Key] extends { fallback: infer Value }
    ? Value
    : z.output<Shape[Key]['schema']> | undefined;
};

interface Range {
  min?: number;
  above?: number;
  max?: number;
  below?: number;
}

export function numberField(description: string, { min, above, max, below }: Range = {}): Field<number> {
  const bounds = Object.entries({ '≥': min, '>': above, '≤': max, '<': below })
    .filter(([, bound]) => bound !== undefined)
    .map(([relation, bound]) => ` ${relation} ${bound}`);
  const schema = z
    .number()
    .check(
      above === undefined ? z.gte(min ?? -LIMITS.magnitude) : z.gt(above),
      below === undefined ? z.lte(max ?? LIMITS.magnitude) : z.lt(below),
    );
  return { schema, rule: `a finite number${bounds.join(' and')}`, description };
}

export function integerField(description: string, min: number, max: number): Field<number> {
  return { schema: z.int().check(z.gte(min), z.lte(max)), rule: `a whole number from ${min} to ${max}`, description };
}

export function choiceField<const Choice extends string>(description: string, choices: Choice[]): Field<Choice> {
  return { schema: z.literal(choices), rule: `one of ${choices.join(', ')}`, description };
}

export function flagField(description: string): Field<boolean> {
  return { schema: z.boolean(), rule: 'true or false', description };
}

export function customField<Value>(
  description: string,
  rule: string,
  accepts: (value: unknown) => boolean,
): Field<Value> {
  return { schema: z.custom<Value>(accepts), rule, description };
}

export function functionField<Value>(description: string): Field<Value> {
  return customField(description, 'a function', (value) => typeof value === 'function');
}

export function textField(description: string): Field<string> {
  return customField(description, 'a string that is not empty', (value) => typeof value === 'string' && value !== '');
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function');
}

export function withDefault<Value>(field: Field<Value>, fallback: NoInfer<Value>): Field<Value> & { fallback: Value } {
  return { ...field, fallback };
}

export function withRule<Value>(field: Field<Value>, defaultRule: string): Field<Value> {
  return { ...field, defaultRule };
}

/** Refuses a key that the owner does not read. */
export function refuseUnknown(owner: string, options: object, known: readonly string[]): void {
  const name = Object.keys(options).find((one) => !known.includes(one));
  if (name !== undefined) throw new InputError(`${owner}: unknown option ${show(name)}. ${suggest(name, known)}`);
}

/** Checks options against their fields and fills in the defaults. */
export function parseOptions<Shape extends Fields>(owner: string, fields: Shape, input: unknown = {}): Parsed<Shape> {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) refuse(owner, 'options', 'an object', input);
  const given = input as Record<string, unknown>;
  refuseUnknown(owner, given, Object.keys(fields));
  const parsed: Record<string, unknown> = {};
  for (const [name, { schema, rule, fallback }] of Object.entries(fields)) {
    const value = given[name];
    if (value !== undefined && !schema.safeParse(value).success) refuse(owner, name, rule, value);
    parsed[name] = Array.isArray(value) ? [...value] : (value ?? fallback);
  }
  return parsed as Parsed<Shape>;
}

/** Returns an option that has no default, or refuses its absence. */
export function required<Value>(owner: string, name: string, value: Value | undefined): Value {
  return value ?? refuse(owner, name, 'given', value);
}
