import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { InputError, show } from '#core';
import { MOST_BYTES } from '../file-options.js';
import type { Notes } from '../notes.js';
import { UNCALCULATED } from '../values/numbers.js';

const CONVERTER = fileURLToPath(new URL('workbook-to-csv.js', import.meta.url));
const MOST = { heapMegabytes: 2048, seconds: 300 };

/** A process of its own makes the asynchronous library synchronous, and bounds what a hostile workbook can take. */
export function workbookText(path: string, bytes: Buffer, sheet: string | undefined, notes: Notes): Buffer {
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [`--max-old-space-size=${MOST.heapMegabytes}`, CONVERTER, JSON.stringify({ sheet })],
    { input: bytes, maxBuffer: MOST_BYTES, timeout: 1000 * MOST.seconds, env: { ...process.env, NODE_OPTIONS: '' } },
  );
  if (status !== 0)
    throw new InputError(
      `${path} is damaged, or no .xlsx workbook: ${status === 2 ? stderr.toString().slice(0, 200) : 'it is too large to read'}. Save it as CSV.`,
    );
  const end = stdout.indexOf('\n');
  const { names, chosen } = JSON.parse(stdout.toString('utf8', 0, end)) as { names: string[]; chosen?: string };
  if (chosen === undefined) {
    const problem =
      sheet === undefined ? (names.length > 0 ? 'has several sheets' : 'is empty') : `has no sheet ${show(sheet)}`;
    throw new InputError(`${path} ${problem}. Name one of ${show(names)} with --sheet.`);
  }
  notes.add('read the sheet', '--sheet', chosen);
  if (stdout.includes(UNCALCULATED)) notes.add('some formulas were never calculated, so their cells hold no value');
  return stdout.subarray(end + 1);
}
