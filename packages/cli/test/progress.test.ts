import { spawnSync } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { expect, it } from 'vitest';
import { BIN, folderWith } from '../../../test/helpers.js';

function linesOnTerminal(columns) {
  const terminal = `data:text/javascript,Object.assign(process.stderr, { isTTY: true, columns: ${columns} })`;
  const flags = 'compare --env paper-v0 --agent gp-ucb-cpd --runs 40 --workers 1'.split(' ');
  const { stderr } = spawnSync(process.execPath, ['--import', terminal, BIN, ...flags], {
    cwd: folderWith(),
    encoding: 'utf8',
  });
  return stderr
    .split('\u001b[1G')
    .map(stripVTControlCharacters)
    .filter((line) => /\/40/.test(line))
    .map((line) => line.replaceAll('\u001b8', ''));
}

it.each([16, 30, 80])('fits progress in %i columns, with a real time left or none', { tags: 'slow' }, (columns) => {
  const lines = linesOnTerminal(columns);
  expect(lines.length).toBeGreaterThan(1);
  for (const line of lines) {
    expect(line.length).toBeLessThan(columns);
    expect(line).toMatch(/^[█░]* *\d+\/40( episodes)?(, \d+ (s|min) left)?$/);
  }
});
