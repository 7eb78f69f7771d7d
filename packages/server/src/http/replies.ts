// The shapes of replies, for the API's description. Nothing is checked against them while serving.
import * as z from 'zod';

const value = z.union([z.number(), z.string(), z.boolean()]);
const settings = z.record(z.string(), value);
const count = z.int();
const end = z.number().nullable().describe('Null while it is infinite.');
const interval = { mean: z.number(), low: end, high: end };
const best = z.object({ settings, ...interval });
const reason = z.enum(['tuned', 'baseline', 'pinned', 'fallback']);

export const ANSWER = z.object({ id: z.string(), settings, probability: z.number(), reason });
export const RECEIPT = z.object({ changeDetected: z.boolean(), ignored: z.literal(true).optional() });
export const PINNED = z.object({ pin: settings.nullable() });
export const HEALTH = z.object({ status: z.string() });
export const EVALUATION = z.object({
  key: z.string(),
  value: z.union([value, settings]),
  reason: z.enum(['SPLIT', 'STATIC']),
  variant: z.string(),
  metadata: z.object({ id: z.string(), probability: z.number(), reason }),
});

const guard = z.object({
  name: z.string(),
  max: z.number().optional(),
  min: z.number().optional(),
  measured: count,
  mean: z.number().optional(),
  isExceeded: z.boolean(),
  broken: z.array(z.object({ settings, mean: z.number() })),
});
const field = z.object({
  name: z.string(),
  kind: z.enum(['number', 'category', 'time']),
  matters: z.enum(['choice', 'level', 'unproven']),
  values: z.array(z.object({ value, best })),
});
const COUNTS = ['asked', 'told', 'added', 'timedOut', 'late', 'capped', 'failed', 'open', 'held', 'expired', 'changes'];

export const STATUS = z.object({
  goal: z.enum(['minimize', 'maximize']),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  ...Object.fromEntries(COUNTS.map((name) => [name, count])),
  recentChanges: z.array(z.object({ told: count, time: z.number().optional() })),
  best: best.optional(),
  choices: z.array(
    best.extend({ share: z.number(), asked: count, lastAsked: z.number().nullable(), barred: z.string().optional() }),
  ),
  fields: z.array(field).optional(),
  baseline: z
    .object({ settings, share: z.number(), maxLoss: z.number().optional(), told: count, mean: z.number().optional() })
    .optional(),
  gain: z.object(interval).optional(),
  recentGain: z.object({ ...interval, since: z.number() }).optional(),
  guards: z.array(guard).optional(),
  pin: settings.optional(),
});

export const contentOf = (type: string): object => ({ content: { [type]: { schema: z.unknown() } } });

/** What each refusal means. The log has these words, since a reply's own may repeat what was sent. */
export const MEANINGS: Readonly<Record<number, string>> = {
  400: 'Bad input. The reply names the field.',
  401: 'The token is missing or wrong.',
  403: "The Host or Origin header is another site's.",
  404: 'There is no such tuner or route.',
  408: 'The request took too long to arrive.',
  413: 'The body is too large.',
  415: 'The body is not declared as JSON.',
  503: 'The store takes no values.',
};

const problems = (shape: z.ZodType, ...statuses: number[]): Record<number, z.ZodType> =>
  Object.fromEntries(statuses.map((status) => [status, shape.describe(MEANINGS[status])]));
const [PROBLEM, ALL] = [z.object({ error: z.string() }), Object.keys(MEANINGS).map(Number)];

export const GATE_PROBLEMS = problems(PROBLEM, 401, 403);
export const LOOK_PROBLEMS = problems(PROBLEM, 400, 401, 403, 404, 503);
export const PROBLEMS = problems(PROBLEM, ...ALL);
export const FLAG_PROBLEMS = problems(
  z.object({ key: z.string().optional(), errorCode: z.string(), errorDetails: z.string() }),
  ...ALL,
);
