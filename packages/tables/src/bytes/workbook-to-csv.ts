// A program: a workbook on stdin becomes a line of JSON about its sheets, and then one of them as CSV.
import { buffer } from 'node:stream/consumers';
import { stringify } from 'csv-stringify/sync';
import { unzipSync, zipSync } from 'fflate';
import { requireSize } from './read.js';
import { mendParts } from './workbook-parts.js';
import readWorkbook, { type Sheet } from 'read-excel-file/node';

/** Excel keeps a time as a fraction of a day, which is some microseconds off. */
function dateText(date: Date): string {
  const text = new Date(Math.round(Number(date) / 10) * 10).toISOString();
  return text
    .replace(/(\.000)?Z$/, '')
    .replace('T00:00:00', '')
    .replace(/^(1899-12-3\d|1904-01-01)T/, '');
}

/** The sheet that was asked for, or the only one with a table of numbers. */
function choose(sheets: readonly Sheet[], wanted: string | undefined): Sheet | undefined {
  if (wanted !== undefined) {
    const named = (fold: (name: string) => string): Sheet | undefined =>
      sheets.find(({ sheet }) => fold(sheet) === fold(wanted));
    return named(String) ?? named((name) => name.trim().toLowerCase()) ?? sheets[Number(wanted) - 1];
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  const tables = filled.filter(
    ({ data }) => data.filter((row) => row.some((cell) => typeof cell === 'number')).length > 1,
  );
  return [filled, tables].find(({ length }) => length === 1)?.[0];
}

try {
  // fflate never unpacks more than the sizes that the parts declare.
  let size = 0;
  const parts = unzipSync(await buffer(process.stdin), {
    filter: ({ name, originalSize }) => (
      requireSize('its parts', 'the unpacked file', (size += originalSize)),
      /\.(xml|rels)$/.test(name)
    ),
  });
  mendParts(parts);
  const sheets = await readWorkbook(Buffer.from(zipSync(parts, { level: 0 })));
  const chosen = choose(sheets, (JSON.parse(process.argv[2]) as { sheet?: string }).sheet);
  const names = sheets.filter(({ data }) => data.length > 0).map(({ sheet }) => sheet);
  process.stdout.write(`${JSON.stringify({ names, chosen: chosen?.sheet })}\n`);
  const cast = {
    date: dateText,
    boolean: String,
    string: (text: string): string => text.replace(/\s*[\r\n]\s*/g, ' '),
  };
  process.stdout.write(stringify(chosen?.data ?? [], { cast }));
} catch (error) {
  process.stderr.write(error instanceof Error ? error.message : String(error));
  process.exitCode = 2;
}
