/** A label's text and its formulas in turn, the text first. A dollar sign after a backslash is text. */
export const partsOfLabel = (label: string): string[] =>
  label.split(/(?<!\\)\$/).map((part, i) => (i % 2 === 0 ? part.replaceAll('\\$', '$') : part));
