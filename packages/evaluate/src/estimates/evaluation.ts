// From a log's decisions to estimates, and to what may be said of them.
import { InputError } from '#core';
import { countBlanks, countUnlogged, type Decisions, type LoggedChoice } from '../decisions/decisions.js';
import { floorsOf, shortfallOf } from './overlap.js';
import { scoreAll, type Bracket, type Target } from './score.js';

/** What one policy would have earned, as a mean over the log's decisions. */
export interface PolicyEstimate extends Bracket {
  /** `logged`, `uniform`, `always:VALUE`, `always:a=1,b=2`, or an agent's id. */
  readonly policy: string;
  /** The decisions of its own that would have told as much: (Σw)² ÷ Σw². */
  readonly effectiveSamples: number;
  /** Its mean minus that of the logged policy. These intervals hold for all policies together. */
  readonly difference: Bracket;
  /** Against the logged policy, under the goal. `unknown` is where the log has too little of it to say anything. */
  readonly verdict: 'logged' | 'better' | 'worse' | 'unclear' | 'unknown';
}

/** What a log would need, to measure each choice to within a tenth of the logged mean. */
export interface LogAdvice {
  /** The tuner's `explore`. */
  readonly explore: number;
  /** The decisions, at that. */
  readonly decisions: number;
}

/** What `evaluateLog` found: the content of `evaluation.json` and of `--json`. */
export interface Evaluation {
  /** The version of this format. */
  readonly formatVersion: 1;
  /** The logged policy, uniform choice, the agents and the fixed choices: never in the order of their means. */
  readonly policies: PolicyEstimate[];
  /** The fixed choice whose gap from the logged policy is clear of every other's, if there is one. */
  readonly best: string | null;
  /** The decisions used. */
  readonly rows: number;
  /** The different choices among them. */
  readonly choices: number;
  /** Whether the rewards are gains or costs. */
  readonly goal: 'minimize' | 'maximize';
  /** The least and the greatest reward that is taken to be possible. */
  readonly bounds: readonly [number, number];
  /** The decisions with no reward, where they are so many that they blur the answer. */
  readonly unsettled?: number;
  /** Absent where the log already does that well, or where more of the same would not help. */
  readonly advice?: LogAdvice;
  /** What was read, guessed and assumed. */
  readonly notes: string[];
}

/** The estimates so far, at some rows. */
export interface Courses {
  readonly rows: number[];
  /** For each policy. */
  readonly brackets: Bracket[][];
}

export interface EvaluationPlan {
  readonly goal: Evaluation['goal'];
  readonly bounds?: readonly [number, number];
  /** Each agent's choice at each row, by its label. */
  readonly agents?: ReadonlyMap<string, Int32Array>;
  readonly onShare?: (share: number) => void;
}

const MOST_FIXED = 200;
/** The share of unknown rewards from which they, and not the log's length, set the intervals' width. */
const BLURRING = 0.02;
/** With fewer effective samples, or an interval over more of the rewards' range, a log has nothing to say of a policy. */
const TELLING = { samples: 30, width: 0.5 };
/** An interval reaches about so many standard errors. Advice aims at this share of the mean, and starts from this `explore`. */
const ADVICE = { errors: 3.4, precision: 0.1, explore: 0.2 };

function byValues(a: LoggedChoice, b: LoggedChoice): number {
  const axis = a.values.findIndex((value, i) => value !== b.values[i]);
  const [one, other] = [a.values[axis], b.values[axis]];
  return typeof one === 'number' && typeof other === 'number'
    ? one - other
    : String(one).localeCompare(String(other), 'en', { numeric: true });
}

/** The commonest choices, in their own order. */
export function fixedChoicesOf({ choices, chosen }: Decisions): number[] {
  const counts = new Int32Array(choices.length);
  for (const choice of chosen) counts[choice]++;
  // In a range with no step, most values come once.
  const recurring = [...choices.keys()].filter((choice) => counts[choice] > Number(choices.length > MOST_FIXED));
  return recurring
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_FIXED)
    .sort((a, b) => byValues(choices[a], choices[b]));
}

function boundsOf(decisions: Decisions, given: EvaluationPlan['bounds']): readonly [number, number] {
  const { path, rewards, lines, rewardName } = decisions;
  const [least, most] = [Math.min, Math.max].map((pick) =>
    rewards.reduce((a, b) => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : pick(a, b))),
  );
  if (Number.isNaN(least)) throw new InputError(`${path} has no decision with a reward`);
  // In a table, an empty cell often means that nothing was earned.
  if (!given && rewardName !== undefined && countBlanks(decisions) > 0 && (least !== 0 || most !== 0))
    return [Math.min(least, 0), Math.max(most, 0)];
  if (!given && least < most) return [least, most];
  const [low, high] = given ?? (least === 0 || least === 1 ? [0, 1] : []);
  if (low === undefined || high === undefined)
    throw new InputError(
      `${path}: every reward is ${least}, which does not show what others are possible. State that with --bounds LOW,HIGH.`,
    );
  const stray = rewards.findIndex((reward) => reward < low || reward > high);
  if (stray >= 0)
    throw new InputError(
      `${path}, line ${lines[stray]}: the reward ${rewards[stray]} is outside the bounds ${low} to ${high}`,
    );
  return [low, high];
}

function adviceOf({ rewards, choices, units }: Decisions, samples: number): LogAdvice | undefined {
  const known = rewards.filter((reward) => !Number.isNaN(reward));
  const mean = known.reduce((sum, reward) => sum + reward / known.length, 0);
  const variance = known.reduce((sum, reward) => sum + (reward - mean) ** 2 / known.length, 0);
  const each = Math.max(
    (ADVICE.errors ** 2 * variance) / (ADVICE.precision ** 2 * Math.max(mean ** 2, variance / 1e4)) || 0,
    10 * TELLING.samples,
  );
  // Where visitors return, it is more visitors that are needed.
  if (samples >= each || units) return undefined;
  const needed = (each * choices.length) / rewards.length;
  const explore = needed <= 0.5 ? Math.ceil(100 * needed) / 100 : ADVICE.explore;
  return { explore, decisions: Number(((each * choices.length) / explore).toPrecision(2)) };
}

function notesOf(decisions: Decisions, fixed: readonly number[], [low, high]: readonly number[]): string[] {
  const { choices } = decisions;
  const unknown = countBlanks(decisions);
  const unlogged = countUnlogged(decisions);
  return [
    ...decisions.notes,
    `took every reward to lie from ${low} to ${high} (see --bounds)`,
    unknown > 0 && `${unknown} decisions have no reward, and the intervals allow for any`,
    unlogged > 0 &&
      `${unlogged} asks between these were never told, and the intervals allow for any reward of theirs. If silence is worth something, give the tuner a \`wait\``,
    fixed.length < choices.length && `scored the ${fixed.length} commonest of ${choices.length} choices`,
    shortfallOf(decisions, fixed),
  ].filter((note) => typeof note === 'string');
}

export function evaluate(decisions: Decisions, plan: EvaluationPlan): { result: Evaluation; courses: Courses } {
  const { goal, agents = new Map<string, Int32Array>(), onShare = (): void => {} } = plan;
  const { choices, rewards } = decisions;
  const bounds = boundsOf(decisions, plan.bounds);
  const [fixed, floors, [least], range] = [
    fixedChoicesOf(decisions),
    floorsOf(decisions),
    bounds,
    bounds[1] - bounds[0],
  ];
  const targets: [string, Target][] = [
    ['logged', 'logged'],
    ['uniform', 'uniform'],
    ...agents,
    ...fixed.map((choice): [string, Target] => [`always:${choices[choice].name}`, choice]),
  ];
  const scaled = { ...decisions, rewards: rewards.map((reward) => (reward - least) / range) };
  const { scores, looks } = scoreAll(
    scaled,
    floors,
    fixed,
    targets.map(([, target]) => target),
    onShare,
  );
  const inUnits = ({ mean, low, high }: Bracket, origin: number = least): Bracket => ({
    mean: origin + range * mean,
    low: origin + range * low,
    high: origin + range * high,
  });
  const [above, below] = goal === 'maximize' ? (['better', 'worse'] as const) : (['worse', 'better'] as const);
  const policies = scores.map((score, i): PolicyEstimate => {
    const { difference, effectiveSamples, low, high } = score;
    const isThin = effectiveSamples < TELLING.samples || high - low > TELLING.width;
    const verdict =
      i === 0 ? 'logged' : difference.low > 0 ? above : difference.high < 0 ? below : isThin ? 'unknown' : 'unclear';
    return {
      policy: targets[i][0],
      ...inUnits(score),
      effectiveSamples,
      difference: inUnits(i === 0 ? { mean: 0, low: 0, high: 0 } : difference, 0),
      verdict,
    };
  });
  const rivals = policies.slice(policies.length - fixed.length);
  const isAhead = (one: Bracket, other: Bracket): boolean =>
    goal === 'maximize' ? one.low > other.high : one.high < other.low;
  // The gaps' intervals hold together, and leave out the doubt about a level that all share.
  const beats = (one: PolicyEstimate, other: PolicyEstimate): boolean =>
    one === other || isAhead(one.difference, other.difference);
  const best =
    fixed.length === choices.length && fixed.length > 1
      ? rivals.find((one) => rivals.every((other) => beats(one, other)))
      : undefined;
  const unsettled = countBlanks(decisions) + countUnlogged(decisions);
  const isBlurred = unsettled > BLURRING * rewards.length;
  const advice =
    !isBlurred &&
    adviceOf(
      decisions,
      fixed.length < choices.length
        ? 0
        : Math.min(...rivals.map(({ effectiveSamples, verdict }) => (verdict === 'unknown' ? 0 : effectiveSamples))),
    );
  const notes = notesOf(decisions, fixed, bounds);
  return {
    result: {
      formatVersion: 1,
      policies,
      best: best?.policy ?? null,
      rows: rewards.length,
      choices: choices.length,
      goal,
      bounds,
      ...(isBlurred && { unsettled }),
      ...(advice && { advice }),
      notes,
    },
    courses: { rows: looks, brackets: scores.map(({ course }) => course.map((one) => inUnits(one))) },
  };
}
