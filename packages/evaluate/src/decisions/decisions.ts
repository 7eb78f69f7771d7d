// Decisions in columns, whatever file they came from.
import { InputError, refuse, type Context, type ContextFields } from '#core';
import { MOST_CELLS } from '#tables';

export const MOST_DECISIONS: number = 5_000_000;
const MOST_CHOICES = 100_000;

/** Which columns of a table hold what. A tuner's own log needs none of these. */
export interface DecisionColumns {
  /** What was chosen. Several take commas between them. Default: the one named action, arm, item or the like. */
  readonly action?: string;
  /** What came of it. Default: the one named reward, value, click or the like. */
  readonly reward?: string;
  /** The chance with which that action was chosen. Default: the one named probability, propensity or the like. */
  readonly probability?: string;
  /** States that every choice was equally likely, in a log with no probabilities. */
  readonly uniform?: boolean;
  /** What was known before the choice. */
  readonly context?: readonly string[];
  /** Whose row it is, or `'none'`. The intervals then go by visitor. Default: one named user_id, visitor or the like. */
  readonly unit?: string;
  /** The time, or `'none'`. Default: the column that looks so. */
  readonly time?: string;
}

export type Setting = number | string | boolean;

/** One of the things that the logger chose among. */
export interface LoggedChoice {
  readonly name: string;
  readonly values: readonly Setting[];
}

/** One field of the contexts. A category is its index among the names, and NaN is missing. */
export interface FieldColumn {
  readonly name: string;
  readonly values: Float64Array;
  readonly names?: readonly Setting[];
}

/** The oldest first. */
export interface Decisions {
  readonly path: string;
  readonly choices: readonly LoggedChoice[];
  /** Each row's index among the choices. */
  readonly chosen: Int32Array;
  readonly probabilities: Float64Array;
  /** NaN where it is not known. */
  readonly rewards: Float64Array;
  readonly lines: Int32Array;
  /** In milliseconds since 1970. */
  readonly times?: Float64Array;
  /** The later decisions that were made before each one's reward came. */
  readonly delays?: Float64Array;
  /** The decisions just before each one that the log lacks, since they were never settled. */
  readonly unlogged?: Int32Array;
  /** Each row's visitor, where some have several rows. */
  readonly units?: Int32Array;
  /** Spellings that were taken for one choice. */
  readonly merged?: readonly string[];
  /** The name of the rewards' column. */
  readonly rewardName?: string;
  readonly fields: readonly FieldColumn[];
  readonly goal?: 'minimize' | 'maximize';
  readonly notes: string[];
}

/** Numbers the choices as they come. */
export class ChoiceIndex {
  readonly choices: LoggedChoice[] = [];
  private readonly indices: Map<string, number> = new Map();

  constructor(
    private readonly path: string,
    private readonly names: readonly string[],
  ) {}

  /** @param key - The same for all spellings of one choice. */
  indexOf(key: string, values: readonly Setting[]): number {
    const known = this.indices.get(key);
    if (known !== undefined) return known;
    if (this.choices.length === MOST_CHOICES)
      refuse(
        this.path,
        'the number of different choices',
        `at most ${MOST_CHOICES} (give a range a step)`,
        MOST_CHOICES + 1,
      );
    const name = values.length === 1 ? String(values[0]) : values.map((value, i) => `${this.names[i]}=${value}`).join();
    this.indices.set(key, this.choices.length);
    return this.choices.push({ name, values }) - 1;
  }
}

/** Why a number is no probability of something that happened, if it is none. */
export function faultOf(probability: number): string | undefined {
  if (Number.isNaN(probability)) return 'is missing. Each decision needs the probability with which it was made.';
  if (probability <= 0) return 'must be above 0, since this choice was made. If it was rounded, log more digits.';
  if (probability > 1)
    return `must be at most 1.${probability <= 100 ? ' If it is a percentage, divide the column by 100.' : ''}`;
  return undefined;
}

export function requireRoom(path: string, rows: number, fields: number): void {
  if (rows > MOST_DECISIONS) refuse(path, 'the number of rows', `at most ${MOST_DECISIONS}`, rows);
  if (rows * fields > MOST_CELLS) refuse(path, 'rows × fields of the context', `at most ${MOST_CELLS}`, rows * fields);
}

/** Some rows, in another order. */
export function rowsOf(decisions: Decisions, rows: Int32Array): Decisions {
  if (rows.length === 0) throw new InputError(`${decisions.path} holds no decisions`);
  const isAll = rows.every((row, i) => row === i);
  const pick = <Column extends Int32Array | Float64Array>(all: Column): Column =>
    (isAll ? all.subarray(0, rows.length) : all.subarray(0, rows.length).map((_, i) => all[rows[i]])) as Column;
  const { chosen, probabilities, rewards, lines, times, delays, units, fields } = decisions;
  return {
    ...decisions,
    chosen: pick(chosen),
    probabilities: pick(probabilities),
    rewards: pick(rewards),
    lines: pick(lines),
    times: times && pick(times),
    delays: delays && pick(delays),
    units: units && pick(units),
    fields: fields.map((field) => ({ ...field, values: pick(field.values) })),
  };
}

export const countUnlogged = ({ unlogged }: Decisions): number => unlogged?.reduce((sum, count) => sum + count, 0) ?? 0;

export const contextFieldsOf = ({ fields }: Decisions): ContextFields =>
  Object.fromEntries(fields.map(({ name, names }) => [name, names ? 'category' : 'number']));

export const contextAt = ({ fields }: Decisions, row: number): Context =>
  Object.fromEntries(
    fields.flatMap(({ name, values, names }) =>
      Number.isNaN(values[row]) ? [] : [[name, names?.[values[row]] ?? values[row]]],
    ),
  );

export const countBlanks = ({ rewards }: Decisions): number =>
  rewards.reduce((count, reward) => count + Number(Number.isNaN(reward)), 0);
