import { choiceField, flagField, integerField, textField } from '#core';

/** Settles what a file leaves ambiguous. Each has a flag of the same name. None is usually needed. */
export interface FileOptions {
  /** Any encoding that iconv-lite knows. Default: the likeliest of UTF-8, UTF-16 and the usual code pages of Windows. */
  readonly encoding?: string;
  /** The character between cells, or `'tab'`. */
  readonly delimiter?: string;
  /** The decimal mark. */
  readonly decimal?: 'point' | 'comma';
  /** The line with the column names, from 1, or 0 for none. */
  readonly headerLine?: number;
  /** Whether 01/02/2024 has the day or the month first. */
  readonly dates?: 'dmy' | 'mdy';
  /** A workbook's sheet, by its name or its number from 1. Needed where several hold something. */
  readonly sheet?: string;
  /** `'trust'` takes quoted lines for one cell even if they look like rows. `'ignore'` drops all quote marks. */
  readonly quotes?: 'trust' | 'ignore';
  /** The last line with data. Default: the one above any footnotes. */
  readonly lastLine?: number;
  /** Keeps the rows and columns that look like totals. */
  readonly keepTotals?: boolean;
  /** The rows' order in time: as in the `'file'`, its `'reverse'`, or sorted by `'time'`. Default: as the times show. */
  readonly order?: 'file' | 'reverse' | 'time';
  /** Keeps apart the names that differ only in their spelling. */
  readonly exactNames?: boolean;
}

/** How to read a table of rewards. */
export interface TableOptions extends FileOptions {
  /** The columns that label the rows of a wide table, with commas between them; `'none'`; or `'header'` if each row is an arm. */
  readonly time?: string;
  /** The time, arm and reward columns of a long table, with commas between them. The time may take several. */
  readonly long?: string;
  /** The cells are costs: their sign is turned. */
  readonly minimize?: boolean;
  /** The arms of a wide table, with commas between them. Default: each column of numbers that is no time or total. */
  readonly columns?: string;
  /** Fills the gaps even where each step has only one arm's value. */
  readonly fillGaps?: boolean;
  /** The column with each row's class, or `'none'`. The classes are then the arms, and `columns` lists the features. Default: one named label, class or target. */
  readonly target?: string;
}

export const FILE_FIELDS = {
  encoding: textField('the encoding'),
  delimiter: textField('the character between cells'),
  decimal: choiceField('the decimal mark', ['point', 'comma']),
  headerLine: integerField('the line with the column names', 0, 1e9),
  dates: choiceField('the order in dates', ['dmy', 'mdy']),
  sheet: textField("a workbook's sheet"),
  quotes: choiceField('what to do with quote marks', ['trust', 'ignore']),
  lastLine: integerField('the last line with data', 1, 1e9),
  keepTotals: flagField('totals are data'),
  order: choiceField("the rows' order in time", ['file', 'reverse', 'time']),
  exactNames: flagField('spellings are different names'),
};

export const TABLE_FIELDS = {
  ...FILE_FIELDS,
  time: textField('the column that labels the rows'),
  long: textField('the columns of a long table'),
  minimize: flagField('the cells are costs'),
  columns: textField('the arms of a wide table'),
  target: textField('the column of classes'),
  fillGaps: flagField('any gaps may be filled'),
};

export const MOST_BYTES: number = 400e6;
export const MOST_CELLS: number = 40e6;
