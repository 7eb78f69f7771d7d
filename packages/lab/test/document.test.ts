import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { driftgym, folderWith } from '../../../test/helpers.js';

it.each([
  ['export default function slidingUcb() {}', 'slidingUcb'],
  ['export default () => {};', 'my-agent'],
])('names the page of `%s`, and renders its TeX', { tags: 'slow' }, (code, name) => {
  const folder = folderWith({ 'my-agent.ts': `/** Plays by $\\frac{a_t}{n} * b * c$, for $5 or $6. */\n${code}` });
  expect(driftgym(folder, 'docs my-agent.ts --out pages').status).toBe(0);
  const path = readdirSync(join(folder, 'pages'), { recursive: true }).find((file) => file.endsWith(`${name}.html`));
  const page = readFileSync(join(folder, 'pages', path), 'utf8');
  expect(page).toMatch(/Plays by <math>.*<mfrac><msub>.*<\/math>, for \$5 or \$6/);
  expect(page).not.toContain('<em>');
});

it('points to a tool for a Python agent', { tags: 'slow' }, () => {
  expect(driftgym(folderWith({ 'a.py': '' }), 'docs a.py').stderr).toContain('pdoc');
});
