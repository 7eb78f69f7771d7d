// Mends what the library would misread in a workbook's XML.
import { UNCALCULATED } from '../values/numbers.js';

const CELL =
  /<((?:\w+:)?)c\b([^<>]*)(?<!\/)>(\s*<\1f\b[^<>]*(?:\/>|(?<!\/)>[^<]*<\/\1f>))\s*(?:<\1v\s*\/>|<\1v>([^<]*)<\/\1v>)?\s*<\/\1c>/g;

/** Marks the formulas with no result. Some writers store 0 for each, and ask that all be calculated on opening. */
function withMarkedFormulas(xml: string, asksToCalculate: boolean): string {
  const areNought = asksToCalculate && [...xml.matchAll(CELL)].every((match) => match[4] === '0');
  return xml.replace(CELL, (cell: string, space: string, attributes: string, _: string, value: string | undefined) => {
    const isEmptyText = /\bt="str"/.test(attributes) && cell.includes(`<${space}v`);
    if (!areNought && (value || isEmptyText)) return cell;
    const place = /\br="\w+"/.exec(attributes)?.[0] ?? '';
    return `<${space}c ${place} t="inlineStr"><${space}is><${space}t>${UNCALCULATED}</${space}t></${space}is></${space}c>`;
  });
}

export function mendParts(parts: Record<string, Uint8Array>): void {
  const textOf = (name: string): string => Buffer.from(parts[name]).toString();
  const book = Object.keys(parts).find((name) => /(^|\/)workbook\.xml$/.test(name));
  if (book === undefined) return;
  // Both are XML's truths, but the library knows only the digit.
  parts[book] = Buffer.from(textOf(book).replace(/\bdate1904=(["'])true\1/, 'date1904="1"'));
  const asksToCalculate = /\bfullCalcOnLoad=["'](1|true)/.test(textOf(book));
  for (const name of Object.keys(parts).filter((one) => /worksheets\/[^/]*\.xml$/.test(one))) {
    const xml = textOf(name);
    if (/<(\w+:)?f\b/.test(xml)) parts[name] = Buffer.from(withMarkedFormulas(xml, asksToCalculate));
  }
}
