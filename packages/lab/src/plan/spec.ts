import { InputError, refuse, show } from '#core';
import type { Options } from './source.js';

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

/** Reads `horizon=2400,changePoints=[300,900]`. */
export function parseOptionList(spec: string, list: string = ''): Options {
  const entries = (list.match(/(?:\[[^\]]*\]|[^,])+/g) ?? []).map((item): [string, unknown] => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(item) ?? refuse(spec, 'each option', 'written name=value', item);
    return [name.trim(), parseValue(value.trim())];
  });
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) !== i);
  if (twice) throw new InputError(`${spec}: option ${show(twice[0])} is given twice`);
  return Object.fromEntries(entries);
}

export function formatOptions(options: Options): string {
  const items = Object.entries(options).map(
    ([name, value]) => `${name}=${Array.isArray(value) ? `[${value}]` : value}`,
  );
  return items.length > 0 ? `:${items.join(',')}` : '';
}
