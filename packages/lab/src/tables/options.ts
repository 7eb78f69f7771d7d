import { choiceField, customField, flagField, integerField } from '#core';

/** Settles what a file leaves ambiguous. Each has a flag of the same name. None is usually needed. */
export interface FileOptions {
  /** Any encoding that iconv-lite knows. Default: UTF-8, UTF-16 or Windows-1252, as the bytes show. */
  readonly encoding?: string;
  /** The character between cells, or `'tab'`. */
  readonly delimiter?: string;
  /** The decimal mark. */
  readonly decimal?: 'point' | 'comma';
  /** The line with the column names, from 1. */
  readonly headerLine?: number;
  /** Whether 01/02/2024 has the day or the month first. */
  readonly dates?: 'dmy' | 'mdy';
}

/** How to read a table of rewards. */
export interface TableOptions extends FileOptions {
  /** The column that labels the rows of a wide table, or `'none'`. */
  readonly time?: string;
  /** The time, arm and reward columns of a long table, with commas between them. */
  readonly long?: string;
  /** The cells are costs: their sign is turned. */
  readonly minimize?: boolean;
}

export const textField = (description: string): ReturnType<typeof customField<string>> =>
  customField(description, 'a string that is not empty', (value) => typeof value === 'string' && value !== '');

export const FILE_FIELDS = {
  encoding: textField('the encoding'),
  delimiter: textField('the character between cells'),
  decimal: choiceField('the decimal mark', ['point', 'comma']),
  headerLine: integerField('the line with the column names', 1, 1000),
  dates: choiceField('the order in dates', ['dmy', 'mdy']),
};

export const TABLE_FIELDS = {
  ...FILE_FIELDS,
  time: textField('the column that labels the rows'),
  long: textField('the columns of a long table'),
  minimize: flagField('the cells are costs'),
};

export const MOST_BYTES: number = 400e6;
export const MOST_CELLS: number = 40e6;
