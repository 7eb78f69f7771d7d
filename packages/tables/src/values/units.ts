// Numbers with a unit of measure, such as 20 MiB or 1m30s.

/** One number of a cell as it is written, and the unit after it. */
export interface Term {
  readonly digits: string;
  readonly unit: string;
}

const TERM = /([+−-]?(?:\d[\d.,'’\s]*\d|\d|\.\d+)(?:e[+-]?\d+)?)\s*([\p{L}°][\p{L}°/²³]{0,11})\s*/guy;
const PREFIXES = new Map(
  Object.entries({ n: 1e-9, µ: 1e-6, μ: 1e-6, u: 1e-6, m: 1e-3, k: 1e3, K: 1e3, M: 1e6, G: 1e9, T: 1e12 }).concat(
    ['Ki', 'Mi', 'Gi', 'Ti'].map((prefix, i) => [prefix, 1024 ** (i + 1)]),
  ),
);
/** Other names of a unit: the unit, and how many of it. */
const ALIASES: readonly (readonly [RegExp, string, number])[] = [
  [/^sec(ond)?s?$/i, 's', 1],
  [/^(m|mins?|minutes?)$/, 's', 60],
  [/^(h|hrs?|hours?)$/, 's', 3600],
  [/^(d|days?)$/, 's', 86_400],
  [/^bytes?$/i, 'B', 1],
];
const KNOWN = /^(?:s|B|b|bps|W|Wh|V|A|Hz|J|g|m|°[CF]?|ops|rps|qps|fps|rpm|ppm|dB|.+\/.+)$/;
const MOST_LENGTH = 40;

/** Each way to read a unit as a multiple of a plainer one: `ms/op` is 0.001 `s/op`, and `k` is 1,000 of none. */
function readingsOf(unit: string): Map<string, number> {
  // There are no millibytes.
  const spelt = unit.replace(/^[kmgt](?=i?b(?:$|\/|ps|it|yte))/i, (prefix) => prefix.toUpperCase());
  const [, above, per] = /^([^/]*)(.*)$/.exec(spelt) as string[];
  const readings = new Map<string, number>();
  for (const [prefix, scale] of [['', 1] as const, ...PREFIXES]) {
    if (!above.startsWith(prefix) || (PREFIXES.has(`${prefix}i`) && above.startsWith(`${prefix}i`))) continue;
    const stem = above.slice(prefix.length);
    if (stem !== '' || scale >= 1) readings.set(stem + per, scale);
    for (const [names, plain, size] of ALIASES)
      if (names.test(stem) && (prefix === '' || size === 1)) readings.set(plain + per, scale * size);
  }
  return readings;
}

/** How many of `base` make one `unit`, or undefined if they measure different things. */
export function factorOf(unit: string, base: string): number | undefined {
  const [[above, per], [baseAbove, basePer]] = [unit.split('/'), base.split('/')];
  if (per && basePer && per !== basePer)
    return (factorOf(above, baseAbove) ?? NaN) / (factorOf(per, basePer) ?? NaN) || undefined;
  const others = readingsOf(base);
  for (const [stem, scale] of readingsOf(unit)) if (others.has(stem)) return scale / (others.get(stem) as number);
  return undefined;
}

/** The terms of a cell. Only a duration has several. */
export function termsOf(cell: string): Term[] | undefined {
  // A stopwatch's minutes and seconds, which no time of day is written like.
  const [, minutes, seconds] = /^(\d+):(\d\d[.,]\d+)$/.exec(cell) ?? [];
  if (seconds)
    return [
      { digits: minutes, unit: 'min' },
      { digits: seconds, unit: 's' },
    ];
  const matches = cell.length > MOST_LENGTH ? [] : [...cell.matchAll(TERM)];
  if (matches.length === 0 || matches.reduce((length, [text]) => length + text.length, 0) < cell.length)
    return undefined;
  const terms = matches.map(([, digits, unit]) => ({ digits, unit }));
  const isPartOfDuration = ({ digits, unit }: Term): boolean => /^\d/.test(digits) && factorOf(unit, 's') !== undefined;
  return terms.length === 1 || terms.every(isPartOfDuration) ? terms : undefined;
}

/** Whether a cell is a number in a unit that is surely one. */
export function isMeasure(cell: string): boolean {
  const unit = termsOf(cell)?.[0].unit;
  return unit !== undefined && [...readingsOf(unit).keys()].some((stem) => stem === '' || KNOWN.test(stem));
}
