import { InputError, refuse, show } from './errors.js';

type Options = Readonly<Record<string, unknown>>;
/** The options that were given several values. */
type Axes = Readonly<Record<string, readonly unknown[]>>;

function parseValue(text: string): unknown {
  if (/^\[.*\]$/s.test(text))
    return text === '[]'
      ? []
      : text
          .slice(1, -1)
          .split(',')
          .map((item) => parseValue(item.trim()));
  if (text === 'true' || text === 'false') return text === 'true';
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** Options as they are written. One that has a list has its first value in `options`. */
export interface OptionLists {
  readonly options: Options;
  readonly axes: Axes;
}

/** Reads `horizon=600,2400,changePoints=[300,500]`, where the horizon has a list and the change-points one value. */
export function parseOptionLists(spec: string, text: string = ''): OptionLists {
  const lists = new Map<string, Map<string, unknown>>();
  let values: Map<string, unknown> | undefined;
  for (const item of text.match(/(?:\[[^\]]*\]|[^,])+/g) ?? []) {
    const [, name, written = item] = /^([^=]+)=(.*)$/s.exec(item) ?? [];
    if (name !== undefined) {
      if (lists.has(name.trim())) throw new InputError(`${spec}: option ${show(name.trim())} is given twice`);
      lists.set(name.trim(), (values = new Map()));
    }
    if (!values || (name === undefined && /^=|^\s*$/.test(item)))
      refuse(spec, 'each option', 'written name=value', item);
    const value = parseValue(written.trim());
    values.set(JSON.stringify(value), value);
  }
  const entries = [...lists].map(([name, own]): [string, unknown[]] => [name, [...own.values()]]);
  return {
    options: Object.fromEntries(entries.map(([name, [first]]) => [name, first])),
    axes: Object.fromEntries(entries.filter(([, own]) => own.length > 1)),
  };
}

/** For the commands that take one agent or environment. */
export function requireSingle(owner: string, axes: Axes): void {
  for (const [name, values] of Object.entries(axes)) refuse(owner, name, 'one value (compare takes lists)', values);
}

export const formatValue = (value: unknown): string => (Array.isArray(value) ? `[${value}]` : String(value));

export function formatOptions(options: Options, axes: Axes = {}): string {
  const items = Object.entries(options).map(
    ([name, value]) => `${name}=${(Object.hasOwn(axes, name) ? axes[name] : [value]).map(formatValue)}`,
  );
  return items.length > 0 ? `:${items.join(',')}` : '';
}
