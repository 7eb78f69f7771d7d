// Reads anyone's table of decisions.
import { InputError, refuse, show } from '#core';
import {
  RowTimes,
  coder,
  contentColumns,
  foldName,
  guessTime,
  inOrder,
  indicesTo,
  isCategory,
  isMissing,
  isPlainNumber,
  noteUnreadTimes,
  numberReader,
  timesOn,
  type Sheet,
} from '#tables/parts';
import { ChoiceIndex, faultOf, requireRoom, rowsOf, type DecisionColumns, type Decisions } from './decisions.js';
import { visitorColumnOf } from './visitors.js';

const USUAL = {
  action: /^(action|arm|choice|chosen|item|variant|treatment)([ _]?(id|name))?$/,
  reward: /^(reward|value|click|clicked|conversion|converted|outcome)$/,
  probability: /^(action[ _])?(probability|prob|propensity([ _]score)?|pscore|p)$/,
};

const NO_PROBABILITIES =
  'Without the chance of each choice, a choice that was good cannot be told from one that was made in good times or for good visitors. Name the column with --probability. If every choice was always equally likely, state that with --uniform.';

const MOST_MERGES = 3;

function guessed(sheet: Sheet, role: keyof typeof USUAL): number {
  const found = [...sheet.names.keys()].filter((column) => USUAL[role].test(foldName(sheet.names[column])));
  if (found.length !== 1) {
    const remedy = role === 'probability' && found.length === 0 ? NO_PROBABILITIES : `Name it with --${role}.`;
    throw new InputError(
      `${sheet.path} has no single column that is named like the ${role}, among ${show(sheet.names)}. ${remedy}`,
    );
  }
  sheet.notes.add(`took for the ${role}`, `--${role}`, sheet.names[found[0]]);
  return found[0];
}

function columnsOf(
  sheet: Sheet,
  given: DecisionColumns,
): Record<'actions' | 'chance' | 'context' | 'time', number[]> & { reward: number; unit?: number } {
  const one = (role: 'reward' | 'probability'): number =>
    given[role] === undefined ? guessed(sheet, role) : sheet.column(given[role]);
  if (given.uniform && given.probability !== undefined)
    throw new InputError('evaluate takes --probability or --uniform, and not both');
  const actions = given.action === undefined ? [guessed(sheet, 'action')] : sheet.columns(given.action);
  const [reward, chance] = [one('reward'), given.uniform ? [] : [one('probability')]];
  const context = (given.context ?? []).flatMap((name) => sheet.columns(name));
  const taken = [...actions, reward, ...chance, ...context];
  if (new Set(taken).size < taken.length)
    refuse(
      sheet.path,
      'the columns',
      'all different',
      taken.map((column) => sheet.names[column]),
    );
  const free = contentColumns(sheet).filter((column) => !taken.includes(column));
  const time =
    given.time === 'none' ? [] : given.time === undefined ? guessTime(sheet, free, true) : sheet.columns(given.time);
  const unit = visitorColumnOf(
    sheet,
    given.unit,
    [...free, ...context].filter((column) => !time.includes(column)),
  );
  return { actions, reward, chance, context, time, unit };
}

export function readForeignLog(sheet: Sheet, given: DecisionColumns, onShare: (share: number) => void): Decisions {
  const { path, options } = sheet;
  const { actions, reward, chance, context, time, unit } = columnsOf(sheet, given);
  const most = sheet.mostRows();
  requireRoom(path, most, context.length);
  const numeric = [
    ...actions.filter(
      (column) =>
        !options.exactNames && sheet.filled(column).every((cell) => isPlainNumber(cell) && !/^0\d|\d{16}/.test(cell)),
    ),
    ...context.filter((column) => !isCategory(sheet, column)),
  ];
  const read = numberReader(sheet, [reward, ...chance, ...numeric]);
  const columnOf = (column: number): { column: number; names?: string[]; code?: (cell: string) => number } => {
    const names: string[] = [];
    return numeric.includes(column) ? { column } : { column, names, code: coder(names, options.exactNames) };
  };
  const parts = actions.map(columnOf);
  const fields = context.map((column) => ({
    ...columnOf(column),
    name: sheet.names[column],
    values: new Float64Array(most),
  }));
  const index = new ChoiceIndex(
    path,
    actions.map((column) => sheet.names[column]),
  );
  const timeline = time.length > 0 ? new RowTimes(sheet, time, most) : undefined;
  const [chosen, lines, probabilities, rewards] = [
    new Int32Array(most),
    new Int32Array(most),
    new Float64Array(most),
    new Float64Array(most),
  ];
  const [visitors, units] = [new Map<string | number, number>(), new Int32Array(unit === undefined ? 0 : most)];
  const [spellings, merged] = [[] as string[], new Set<string>()];
  let count = 0;
  sheet.forEachRow((row) => {
    if (count % 8192 === 0) onShare(count / most);
    const { cells } = row;
    const codes = parts.map(({ column, code }) => code?.(cells[column]) ?? read(row, column));
    const lacking = codes.findIndex(Number.isNaN);
    if (lacking >= 0) throw sheet.badCell(row, actions[lacking], 'is missing. Each decision needs its action.');
    chosen[count] = index.indexOf(
      codes.join(),
      codes.map((code, i) => parts[i].names?.[code] ?? code),
    );
    const spelt = actions.length === 1 ? cells[actions[0]] : actions.map((column) => cells[column]).join();
    const usual = (spellings[chosen[count]] ??= spelt);
    if (spelt !== usual && merged.size < MOST_MERGES) merged.add(`${show(usual)} and ${show(spelt)}`);
    if (unit !== undefined) {
      // A row with no visitor stands alone.
      const key = isMissing(cells[unit]) ? count : cells[unit].toLowerCase();
      units[count] = visitors.get(key) ?? visitors.set(key, visitors.size).size - 1;
    }
    for (const column of chance) {
      const isPercent = cells[column].includes('%');
      const fault = isPercent
        ? 'is a percentage. Write it as a number from 0 to 1, with all its digits.'
        : faultOf((probabilities[count] = read(row, column)));
      if (fault) throw sheet.badCell(row, column, `is no probability: it ${fault}`);
    }
    for (const { column, code, values } of fields) values[count] = code?.(cells[column]) ?? read(row, column);
    timeline?.add(cells);
    rewards[count] = read(row, reward);
    lines[count++] = row.line;
  });
  const { choices } = index;
  for (const pair of merged) sheet.notes.add(`took ${pair} for one choice`, '--exact-names');
  const repeats = unit !== undefined && visitors.size < count;
  if (repeats) sheet.notes.add(`the intervals go by the ${visitors.size} visitors`);
  if (given.uniform) probabilities.fill(1 / choices.length);
  const { rows, times } = inOrder(sheet, timeline, indicesTo(count), 'always');
  if (given.time !== 'none' && options.order === undefined)
    noteUnreadTimes(sheet, timeline, times, (i) => lines[rows[i]]);
  const decisions = rowsOf(
    {
      path,
      choices,
      chosen,
      probabilities,
      rewards,
      lines,
      fields,
      units: repeats ? units : undefined,
      merged: [...merged],
      rewardName: sheet.names[reward],
      notes: sheet.notes.list,
    },
    rows,
  );
  const clock = timeline && times && timesOn(timeline, times);
  return clock?.areDates ? { ...decisions, times: clock.times } : decisions;
}
