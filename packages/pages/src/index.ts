// What the sibling packages import as #pages. The slow parts to load are #pages/plot, #pages/pdf and #pages/maths.
export { csv, csvRow } from './csv.js';
export { escapeLatex, escapeMarkdown } from './escape.js';
export { FORMAT_VERSION, OUTPUT_FIELDS, SUMMARIES, readStored, Folder, type OutputOptions } from './folder.js';
export { figureMarkup, markup, page, tableMarkup, type Markup } from './html.js';
export { partsOfLabel } from './label.js';
export { formatNumber, formatRange, printable, tableAsText, type Table } from './text.js';
