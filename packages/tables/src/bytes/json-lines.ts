import { stringify } from 'csv-stringify/sync';
import { InputError, messageOf, refuse } from '#core';
import { MOST_CELLS } from '../file-options.js';

const MOST_DEPTH = 8;

export function isJsonLines(path: string, text: Buffer): boolean {
  const start = text.toString('utf8', 0, 200);
  if (/^\s*\[\s*[{[]/.test(start))
    throw new InputError(`${path} is one JSON list. Save it as JSON lines, with one object on each line, or as CSV.`);
  return /^\s*\{\s*"/.test(start);
}

/** A nested field is named by its path, with dots. */
function flatten(value: unknown, name: string, fields: Map<string, string>, depth: number): Map<string, string> {
  if (typeof value !== 'object' || value === null) return fields.set(name, String(value ?? '').replace(/[\r\n]/g, ' '));
  if (depth > MOST_DEPTH) throw new Error(`it is nested more than ${MOST_DEPTH} deep`);
  for (const [key, inner] of Object.entries(value))
    flatten(inner, depth === 0 ? key : `${name}.${key}`, fields, depth + 1);
  return fields;
}

function forEachRecord(path: string, text: Buffer, visit: (fields: Map<string, string>, source: string) => void): void {
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = text.indexOf(10, start) + 1 || text.length;
    const source = text.toString('utf8', start, end).trim();
    let fields = new Map<string, string>();
    try {
      if (source !== '' && !source.startsWith('{')) throw new Error('it is no object');
      if (source !== '') fields = flatten(JSON.parse(source), '', fields, 0);
    } catch (error) {
      throw new InputError(`${path}, line ${line}: JSON lines need one object on each line, but ${messageOf(error)}`, {
        cause: error,
      });
    }
    visit(fields, source);
    start = end;
  }
}

/** The same table as CSV. Its header is a line of its own, above the file's first. */
export function jsonLinesAsCsv(path: string, text: Buffer): Buffer {
  const known = new Set<string>();
  let lines = 0;
  forEachRecord(path, text, (fields, source) => {
    // An object lists names such as "10" first, whatever their order in the text.
    const placeOf = (name: string): number => source.indexOf(`${JSON.stringify(name)}:`);
    const fresh = [...fields.keys()].filter((name) => !known.has(name));
    const places = new Map(fresh.length < 1e4 ? fresh.map((name) => [name, placeOf(name)]) : []);
    if (![...places.values()].includes(-1)) fresh.sort((a, b) => (places.get(a) ?? 0) - (places.get(b) ?? 0));
    for (const name of fresh) known.add(name);
    if (++lines * known.size > MOST_CELLS) refuse(path, 'lines × fields', `at most ${MOST_CELLS}`, lines * known.size);
  });
  const names = [...known];
  const chunks: Buffer[] = [];
  const rows = [names.map((name) => name.replace(/[\r\n]/g, ' '))];
  forEachRecord(path, text, (fields) => {
    if (rows.push(names.map((name) => fields.get(name) ?? '')) === 4096)
      chunks.push(Buffer.from(stringify(rows.splice(0))));
  });
  return Buffer.concat([...chunks, Buffer.from(stringify(rows))]);
}
