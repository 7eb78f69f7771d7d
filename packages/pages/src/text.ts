/** Control characters would break XML and steer a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, '\ufffd');
}

export function escapeMarkup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Three significant digits, or all the whole ones. */
export function formatNumber(value: number | null): string {
  if (value === null) return '–';
  const size = Math.abs(value);
  if (size >= 1e9 || (size < 1e-4 && size > 0)) return value.toExponential(2);
  return size >= 100 || size === 0 ? value.toFixed(0) : value.toPrecision(3).replace(/\.0+$/, '');
}

export function formatRange({ low, high }: { readonly low: number | null; readonly high: number | null }): string {
  return low === null ? 'none' : `${formatNumber(low)} to ${formatNumber(high)}`;
}

/** A table for the terminal and for the report alike. */
export interface Table {
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The indices of the columns that hold words. The others are aligned to the right. */
  readonly words: readonly number[];
  /** The columns that a page shows first, since they hold the answer. */
  readonly leading?: readonly number[];
}

export function tableAsText({ head, rows, words }: Table): string {
  const lines = [head, ...rows].map((cells) => cells.map(printable));
  const widths = head.map((_, column) => lines.reduce((width, cells) => Math.max(width, cells[column].length), 0));
  const pad = (cell: string, column: number): string =>
    words.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return lines.map((cells) => `  ${cells.map(pad).join('  ')}`.trimEnd()).join('\n');
}
