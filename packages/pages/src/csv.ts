import { stringify, type Options } from 'csv-stringify/sync';

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
const asText = (text: string): string => (/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text);

const OPTIONS: Options = { cast: { string: asText, boolean: String }, quoted_match: /[;\t]/ };

export const csvRow = (cells: readonly unknown[]): string => stringify([cells], OPTIONS);

export const csv = (columns: string[], rows: unknown[][]): string => stringify([columns, ...rows], OPTIONS);
