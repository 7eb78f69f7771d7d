import { formatNumber, formatRange, printable, tableAsText, type Table } from '#pages';
import { boundInWords, spelled, type Declaration, type FieldStatus, type Gain, type TunerStatus } from '#tuner';

type Status = TunerStatus<Declaration>;

const MOST_SHOWN = { changes: 10, choices: 12 };
const NOTABLE = 0.03;
/** A smaller `lastAsked` is an ask's number, or a time on a made-up clock. */
const FIRST_TIME = 1e11;

export function bestInWords({ best, goal, fields }: Status): string {
  if (!best) return 'No value has been told yet for the present settings.';
  const { mean, low, high } = best;
  // Enough digits to tell the ends apart.
  const digits = Math.min(Math.max(Math.ceil(Math.log10(Math.abs(mean) / (high - low))) + 2 || 3, 3), 12);
  const text = (value: number): string =>
    digits > 3 ? String(Number(value.toPrecision(digits))) : formatNumber(value);
  const interval = Number.isFinite(high - low)
    ? `95% interval ${text(low)} to ${text(high)}`
    : 'too few values for an interval';
  const whom = fields?.some(({ matters }) => matters === 'choice') ? ' if all visitors got the same' : '';
  return `Best settings${whom}, to ${goal} the mean: ${spelled(best.settings)}, with ${text(mean)} (${interval})`;
}

const inUtc = (time: number): string => new Date(time).toISOString().replace(/T(.*)\..*/, ' $1');

function judged(gain: Gain, goal: Status['goal']): string {
  if (!Number.isFinite(gain.high - gain.low)) return 'too few values to tell.';
  const isBetter = gain.low > 0 === (goal === 'maximize');
  const verdict =
    gain.low <= 0 && gain.high >= 0
      ? 'It is not clear which has done better.'
      : `Tuning has done ${isBetter ? 'better' : 'worse'}.`;
  return `${formatNumber(gain.mean)} (95% interval ${formatRange(gain)}). ${verdict}`;
}

export function gainInWords({ gain, recentGain, baseline, goal }: Status): string[] {
  if (!gain || !baseline) return [];
  const against = `the baseline ${spelled(baseline.settings)}`;
  if (baseline.told === 0) return [`Too few values to compare with ${against}.`];
  const holdout = `${baseline.told} values with a mean of ${formatNumber(baseline.mean ?? null)}`;
  return [
    `Tuned asks minus ${against} (${holdout}): ${judged(gain, goal)}`,
    ...(recentGain
      ? [`In the seven days from ${inUtc(recentGain.since).split(' ')[0]}: ${judged(recentGain, goal)}`]
      : []),
  ];
}

/** @param most - Beyond so many, only those that are barred or much served are shown. */
export function choicesTable({ choices, best }: Status, most: number = Infinity): Table {
  const names = Object.keys(choices[0]?.settings ?? {});
  const shown = choices.filter(({ barred, share }, i) => i < most || barred || share >= NOTABLE);
  const rows = shown.map((choice, i) => [
    ...names.map((name) => String(choice.settings[name])),
    `${(100 * choice.share).toFixed(1)}%`,
    best ? formatNumber(choice.mean) : '–',
    Number.isFinite(choice.high - choice.low) ? formatRange(choice) : '–',
    choice.lastAsked === null
      ? '–'
      : choice.lastAsked < FIRST_TIME
        ? String(choice.lastAsked)
        : inUtc(choice.lastAsked),
    [i === 0 && best && 'best', choice.barred && `barred: ${choice.barred}`].filter(Boolean).join(', but '),
  ]);
  const head = [...names, 'recent share', 'mean', '95% interval', 'last asked (UTC)', 'note'];
  return { head, rows, words: [...names.keys(), head.length - 2, head.length - 1] };
}

export function guardTables({ guards = [] }: Status): Table[] {
  const rows = guards.map(({ name, measured, mean, broken, ...bounds }) => [
    name,
    boundInWords(bounds),
    String(measured),
    formatNumber(mean ?? null),
    broken.map(({ settings, mean: own }) => `${spelled(settings)} (${formatNumber(own)})`).join('; ') || 'none',
  ]);
  return rows.length > 0
    ? [{ head: ['guard', 'bound', 'measured', 'mean served', 'broken by'], rows, words: [0, 1, 4] }]
    : [];
}

export function countsTable({
  asked,
  told,
  added,
  timedOut,
  late,
  capped,
  failed,
  open,
  held,
  expired,
  changes,
}: Status): Table {
  const counts = {
    asked,
    told,
    'of those, added': added,
    'timed out': timedOut,
    late,
    capped,
    failed,
    open,
    held,
    expired,
    changes,
  };
  return { head: Object.keys(counts), rows: [Object.values(counts).map(String)], words: [] };
}

export function changesTable({ recentChanges, changes }: Status, most: number = Infinity): Table {
  const shown = recentChanges.slice(-most);
  const rows = shown.map(({ told, time }, i) => [
    String(changes - shown.length + i + 1),
    String(told),
    time === undefined ? '–' : inUtc(time),
  ]);
  return { head: ['change', 'found at value', 'time (UTC)'], rows, words: [2] };
}

const MATTERS = {
  choice: 'the best settings',
  level: 'the values, perhaps all alike',
  unproven: 'nothing that has shown yet',
};

export function fieldsTable(fields: readonly FieldStatus<Declaration>[]): Table {
  const rows = fields.map(({ name, kind, matters }) => [name, kind, MATTERS[matters]]);
  return { head: ['field', 'kind', 'what it moves'], rows, words: [0, 1, 2] };
}

/** For each field that matters, the best settings at each of its values. */
export function valueTables(fields: readonly FieldStatus<Declaration>[]): Table[] {
  return fields
    .filter(({ values }) => values.length > 0)
    .map(({ name, kind, values }) => {
      const settings = Object.keys(values[0].best.settings);
      const rows = values.map(({ value, best }) => [
        kind === 'number' ? formatNumber(value as number) : String(value),
        ...settings.map((setting) => String(best.settings[setting])),
        formatNumber(best.mean),
        formatRange(best),
      ]);
      const head = [
        kind === 'time' ? `${name} (UTC)` : name,
        ...settings.map((one) => `best ${one}`),
        'mean',
        '95% interval',
      ];
      return { head, rows, words: [0, ...settings.map((_, i) => i + 1)] };
    });
}

/** A tuner's status as the command prints it. */
export function formatStatus(status: Status): string {
  return [
    ...[...status.warnings.map(({ message }) => message), ...gainInWords(status), bestInWords(status)].map(printable),
    ...(status.choices.length > 0 ? [tableAsText(choicesTable(status, MOST_SHOWN.choices))] : []),
    ...(status.fields ? [fieldsTable(status.fields), ...valueTables(status.fields)].map(tableAsText) : []),
    ...[...guardTables(status), countsTable(status)].map(tableAsText),
    status.changes > 0 ? tableAsText(changesTable(status, MOST_SHOWN.changes)) : 'No change was found.',
  ].join('\n\n');
}
