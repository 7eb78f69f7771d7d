import { isUsableNumber } from '#core';
import { parseDate } from './dates.js';
import { isMeasure } from './units.js';

export type DecimalMark = 'point' | 'comma';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(?:(?:,\d\d)*(?:[,'’\s]\d{3})+)(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d*)?$/,
};
const UNIT =
  /[A-Z]{0,3}\p{Sc}|%|(?<![A-Za-z])(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|zł|Kč|(?:kr|Fr|Rs)\.?)(?![A-Za-z])/u;
const FOOTNOTE_MARK = /\s?(?:[*†‡]{1,3}|\[\w{1,8}\])$/;
const GAP =
  /^(?:n\.?a\.?|n\/[ad]|nan|nat|null|nil|none|missing|<na>|\\n|[-–—−‒―]{1,3}|\.{1,3}|[…:?]|#n\/[ad]|#nv|#\S{2,12}[!?]|err:\d{3})$/i;
const TRUTHS = new Map([
  ...['true', 'yes', 'y', 'wahr', 'ja', 'vrai', 'oui', 'verdadero', 'sí'].map((word) => [word, 1] as const),
  ...['false', 'no', 'n', 'falsch', 'nein', 'faux', 'non', 'falso'].map((word) => [word, 0] as const),
]);
const MOST_DRESSED_LENGTH = 64;

/** Stands for a workbook's formula that has no result. It is missing, until its value is asked for. */
export const UNCALCULATED: string = '#UNCALCULATED!';
/** The sign before a number that is only bounded or rough. That of an upper bound is captured. */
export const BOUND: RegExp = /^(?:([<≤])|[>≥~≈])=?\s*/;

export const isMissing = (cell: string): boolean => cell === '' || GAP.test(cell);

/** Digits under one decimal mark, with or without thousands separators, as JavaScript writes them. */
function digitsOf(cell: string, mark: DecimalMark): string | undefined {
  if (mark === 'point' && PLAIN.test(cell)) return cell;
  let text = cell.replace('−', '-');
  if (GROUPED[mark].test(text)) text = text.replace(mark === 'point' ? /[,'’\s]/g : /[.'’\s]/g, '');
  else if (mark === 'comma' && text.includes('.')) return undefined;
  if (mark === 'comma') text = text.replace(',', '.');
  return PLAIN.test(text) ? text : undefined;
}

/** The currency or the percent sign in a cell that is a number, or ''. */
export const unitOf = (cell: string): string => (PLAIN.test(cell) ? '' : (UNIT.exec(cell)?.[0] ?? ''));

/** A truth, or a number with a unit, a footnote's mark or an accountant's sign. */
function dressedNumber(cell: string, mark: DecimalMark): number | undefined {
  const truth = TRUTHS.get(cell.toLowerCase());
  if (truth !== undefined || cell.length > MOST_DRESSED_LENGTH) return truth;
  const unit = unitOf(cell);
  const [left, right = ''] = unit ? cell.replace(FOOTNOTE_MARK, '').split(UNIT) : [cell.replace(FOOTNOTE_MARK, '')];
  if (unit && (cell.split(UNIT).length > 2 || (/\d/.test(left) && /\d/.test(right)))) return undefined;
  const bare = (left.trim() + right.trim()).replace(/^[–‒]/, '-');
  // Accountants write nought as a dash beside the currency.
  if (bare === '-' && unit !== '' && unit !== '%') return 0;
  const owed = (/^\((.*)\)$/.exec(bare) ?? /^(.*\d)-$/.exec(bare))?.[1].trim();
  const digits = digitsOf(owed ?? bare, mark);
  if (digits === undefined || (owed !== undefined && /^[+-]/.test(digits))) return undefined;
  const size = unit !== '%' ? Number(digits) : /e/i.test(digits) ? Number(digits) / 100 : Number(`${digits}e-2`);
  return owed === undefined ? size : 0 - size;
}

export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  const digits = digitsOf(cell, mark);
  const value = digits === undefined ? dressedNumber(cell, mark) : Number(digits);
  return isUsableNumber(value) ? value : undefined;
}

export const isTruth = (cell: string): boolean => TRUTHS.has(cell.toLowerCase());

/** Digits alone. `$5`, `10%` and `yes` are numbers too, but may also be names. */
export const isPlainNumber = (cell: string): boolean =>
  (digitsOf(cell, 'point') ?? digitsOf(cell, 'comma')) !== undefined;

export const isNumber = (cell: string): boolean =>
  (parseNumber(cell, 'point') ?? parseNumber(cell, 'comma')) !== undefined;

export function isDate(cell: string): boolean {
  return !isNumber(cell) && (parseDate(cell, 'dmy') ?? parseDate(cell, 'mdy')) !== undefined;
}

export const isValue = (cell: string): boolean => isNumber(cell) || isDate(cell) || isMeasure(cell);

export const mostly = (cells: readonly string[], test: (cell: string) => boolean): boolean =>
  cells.filter(test).length > cells.length / 2;
