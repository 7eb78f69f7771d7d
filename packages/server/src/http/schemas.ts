// The shapes of requests, which also make the API's description. The tuner checks what depends on its declaration.
import * as z from 'zod';

const rule = (text: string): { error: string } => ({ error: `must be ${text}` });

function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `has the unknown field ${JSON.stringify(issue.keys[0].slice(0, 60))}. It takes ${Object.keys(shape).join(', ')}.`
        : 'must be an object',
  });
}

const scalar = z.union([z.number(), z.string(), z.boolean(), z.null()], rule('a number, a string or a boolean'));
const named = z.record(z.string(), scalar, rule('an object'));
const time = z
  .union(
    [z.number(), z.iso.datetime({ offset: true, ...rule('ISO 8601 with a zone') })],
    rule('milliseconds since 1970, or ISO 8601 with a zone'),
  )
  .nullish()
  .describe('At most an hour ahead. Default: now.');
const unit = z
  .union([z.string(), z.number()], rule('a string or a whole number'))
  .nullish()
  .describe('A visitor or a job.');
const id = z
  .string(rule('the string that ask gave'))
  .nullish()
  .describe('That of the ask. Give either it or the unit.');

export const NAME = z.object({ name: z.string().describe("The tuner's name, percent-encoded.") });
export const ASK = fields({ context: named.nullish(), time, unit });
export const FAIL = fields({ id, unit });
export const TELL = fields({
  id,
  unit,
  value: z.number(rule('a finite number')),
  time,
  metrics: z
    .record(z.string(), z.union([z.number(), z.boolean(), z.null()], rule('a number or a boolean')), rule('an object'))
    .nullish(),
});
export const PIN = fields({ settings: named.nullable().describe('Null lifts the pin.') });
export const FLAG = z.looseObject(
  { context: z.record(z.string(), z.unknown(), rule('an object')).nullish() },
  rule('an object'),
);
