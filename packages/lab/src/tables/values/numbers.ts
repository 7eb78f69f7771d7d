import { isUsableNumber } from '#core';
import { parseDate } from './dates.js';

export type DecimalMark = 'point' | 'comma';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(?:(?:,\d\d)*(?:[,'’\s]\d{3})+)(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};

export function isMissing(cell: string): boolean {
  return cell === '' || /^(?:na|n\/a|nan|null|none|#n\/a|<na>)$/i.test(cell);
}

/** A cell's number under one decimal mark, with or without thousands separators. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  let text = cell;
  if (mark === 'comma' || !PLAIN.test(text)) {
    text = text.replace('−', '-');
    if (GROUPED[mark].test(text)) text = text.replace(mark === 'point' ? /[,'’\s]/g : /[.'’\s]/g, '');
    else if (mark === 'comma' && text.includes('.')) return undefined;
    if (mark === 'comma') text = text.replace(',', '.');
    if (!PLAIN.test(text)) return undefined;
  }
  const value = Number(text);
  return isUsableNumber(value) ? value : undefined;
}

export function isNumber(cell: string): boolean {
  return (parseNumber(cell, 'point') ?? parseNumber(cell, 'comma')) !== undefined;
}

export function isDate(cell: string): boolean {
  return !isNumber(cell) && (parseDate(cell, 'dmy') ?? parseDate(cell, 'mdy')) !== undefined;
}
