// Reads the log that a tuner writes.
import { InputError, isRecord, messageOf, show } from '#core';
import { LOG_FORMAT, LOG_VERSION, type LogHeader, type LoggedDecision } from '#store/parts';
import { countLines } from '#tables/parts';
import { ChoiceIndex, faultOf, requireRoom, rowsOf, type Decisions, type Setting } from './decisions.js';

export const isOwnLog = (text: Buffer): boolean =>
  new RegExp(`^\\s*\\{[^\\n]*"format":\\s*"${LOG_FORMAT}"`).test(text.toString('utf8', 0, 200));

/** A longer run of missing asks is a part of the log that is not there, whatever their values. */
const LONGEST_SILENCE = 2000;

const isSetting = (value: unknown): value is Setting => ['number', 'string', 'boolean'].includes(typeof value);

/** @returns Whether the last line was torn, as a writer that is killed or still at work leaves it. */
function forEachRecord(
  path: string,
  text: Buffer,
  visit: (record: object, line: number, done: number) => boolean | void,
): boolean {
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = text.indexOf(10, start) + 1;
    const source = text.toString('utf8', start, (start = end || text.length)).trim();
    if (source === '') continue;
    let record: unknown;
    try {
      record = JSON.parse(source);
      if (!isRecord(record)) throw new Error('it is no object');
    } catch (error) {
      if (end === 0 && line > 1) return true;
      throw new InputError(`${path}, line ${line}: the decision log is damaged: ${messageOf(error)}`, { cause: error });
    }
    if (visit(record, line, start / text.length)) break;
  }
  return false;
}

function requireHeader(place: string, header: LogHeader, first: LogHeader): void {
  if (header.formatVersion > LOG_VERSION)
    throw new InputError(
      `${place}: the log has format version ${header.formatVersion}, newer than this driftgym reads (${LOG_VERSION}). Upgrade driftgym.`,
    );
  if (header.formatVersion !== LOG_VERSION || !isRecord(header.settings) || !isRecord(header.context))
    throw new InputError(`${place}: the decision log's first line is damaged`);
  if (header.tuner !== first.tuner)
    throw new InputError(`${place}: the log of another tuner begins here. Evaluate each on its own.`);
}

function problemOf(
  { id, settings, probability, value, time, context }: LoggedDecision,
  names: readonly string[],
): string | undefined {
  const fault = faultOf(typeof probability === 'number' ? probability : NaN);
  if (typeof id !== 'string' || !/-\d+$/.test(id)) return `the id ${show(id)} is not a tuner's`;
  if (!isRecord(settings) || !names.every((name) => isSetting(settings[name])))
    return `the settings ${show(settings)} lack one of ${show(names)}`;
  if (fault) return `the probability ${show(probability)} ${fault}`;
  if (value !== null && !Number.isFinite(value))
    return `the value ${show(value)} must be a number, or null for a failure`;
  if (!Number.isFinite(time)) return `the time ${show(time)} must be a number`;
  return isRecord(context) ? undefined : `the context ${show(context)} must be an object`;
}

/** A log ends with the quick outcomes alone, and a rotated one begins with the slow ones. Those are no fair sample. */
function wholeCohorts(rows: Int32Array, numbers: Float64Array, delays: Float64Array): Int32Array {
  const reach = rows.reduce((most, row) => Math.max(most, delays[row]), 0);
  const [first, last] = [numbers[rows[0]], numbers[rows[rows.length - 1]]];
  const followsGap = (row: number, i: number): boolean => numbers[row] > numbers[rows[i - 1]] + 1;
  const start = rows.findLastIndex((row, i) => followsGap(row, i) && numbers[row] <= first + reach);
  const end = rows.findIndex((row, i) => followsGap(row, i) && numbers[row] >= last - reach);
  const kept = rows.subarray(Math.max(start, 0), end < 0 ? undefined : end);
  return kept.length > rows.length / 2 ? kept : rows;
}

/** Several files may have been joined, in any order and with decisions in common. */
export function readOwnLog(path: string, text: Buffer, onShare: (share: number) => void): Decisions {
  let found: object | undefined;
  forEachRecord(path, text, (record) => Boolean((found = record)));
  const header = found as LogHeader;
  requireHeader(`${path}, line 1`, header, header);
  const [most, names] = [countLines(text), Object.keys(header.settings)];
  requireRoom(path, most, Object.keys(header.context).length);
  const index = new ChoiceIndex(path, names);
  const [chosen, lines] = [new Int32Array(most), new Int32Array(most)];
  const [probabilities, rewards, times, delays, numbers] = Array.from({ length: 5 }, () => new Float64Array(most));
  const fields = Object.entries(header.context).map(([name, kind]) => ({
    name,
    values: new Float64Array(most),
    names: kind === 'category' ? ([] as Setting[]) : undefined,
    codes: new Map<Setting, number>(),
  }));
  let [count, unweighed] = [0, 0];
  const isTorn = forEachRecord(path, text, (record, line, done) => {
    if (line % 8192 === 0) onShare(done);
    if ('format' in record) return requireHeader(`${path}, line ${line}`, record as LogHeader, header);
    const decision = record as LoggedDecision;
    // Such an ask was made by a release that drew no probabilities.
    if (decision.probability === null) return void unweighed++;
    const problem = problemOf(decision, names);
    if (problem) throw new InputError(`${path}, line ${line}: ${problem}`);
    const { id, settings, context } = decision;
    const values = names.map((name) => settings[name]);
    chosen[count] = index.indexOf(JSON.stringify(values), values);
    [probabilities[count], rewards[count], times[count]] = [
      decision.probability,
      decision.value ?? NaN,
      decision.time as number,
    ];
    [delays[count], numbers[count], lines[count]] = [
      decision.delay || 0,
      Number(id.slice(id.lastIndexOf('-') + 1)),
      line,
    ];
    for (const { name, values: column, names: known, codes } of fields) {
      const value = Object.hasOwn(context, name) ? context[name] : undefined;
      if (known && value !== undefined && !codes.has(value)) codes.set(value, known.push(value) - 1);
      column[count] = value === undefined ? NaN : (codes.get(value) ?? Number(value));
    }
    count++;
  });
  // The file is in the order of the outcomes, where good news comes first.
  const sorted = Int32Array.from({ length: count }, (_, row) => row).sort(
    (a, b) => numbers[a] - numbers[b] || times[a] - times[b],
  );
  const distinct = sorted.filter(
    (row, i) => numbers[row] !== numbers[sorted[i - 1]] || times[row] !== times[sorted[i - 1]],
  );
  const rows = wholeCohorts(distinct, numbers, delays);
  const unlogged = rows.map((row, i) => {
    const gap = numbers[row] - numbers[rows[i - 1]] - 1;
    return gap > 0 && gap <= LONGEST_SILENCE ? gap : 0;
  });
  const notes = [
    isTorn && 'left out the unfinished last line',
    unweighed > 0 && `left out ${unweighed} decisions that have no probability`,
    distinct.length < count && `left out ${count - distinct.length} repeated decisions`,
    rows.length < distinct.length &&
      `left out ${distinct.length - rows.length} decisions at the ends, among which others had yet to settle or had gone to an earlier file`,
  ].filter((note) => typeof note === 'string');
  const { choices } = index;
  const all = { path, choices, chosen, probabilities, rewards, lines, times, delays, fields, goal: header.goal, notes };
  return { ...rowsOf(all, rows), unlogged };
}
