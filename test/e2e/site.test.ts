import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseHTML } from 'linkedom';
import { expect, it } from 'vitest';
import { listAgents } from 'driftgym/agents';
import { listEnvs } from 'driftgym/envs';
import { ROOT } from '../helpers.js';

const SITE = join(ROOT, 'site');

/** The cells of each row of a page's tables. */
const rowsOn = (path) =>
  [...parseHTML(readFileSync(join(SITE, path), 'utf8')).document.querySelectorAll('tr')].map((row) =>
    [...row.children].map((cell) => cell.textContent),
  );

it("lists each agent's and each environment's options, with their ranges and defaults", () => {
  for (const [group, listings] of Object.entries({ Agents: listAgents(), Environments: listEnvs() }))
    for (const { id, options } of listings)
      expect(
        rowsOn(`documents/${group}_by_id.${id}.html`)
          .slice(1)
          .map(([name, , rule]) => [name, rule]),
      ).toEqual(options.map(({ name, rule }) => [name, rule]));
  expect(rowsOn('functions/driftgym_agents.gpUcbCpd.html')).toContainEqual([
    'threshold',
    expect.any(String),
    'a finite number ≥ 0',
    '2.6',
  ]);
});

it('has a default, or the rule that gives it, for every option', () => {
  const options = [...listAgents(), ...listEnvs()].flatMap(({ options: own }) => own);
  expect(options.filter((option) => option.default === undefined && !option.defaultRule)).toEqual([]);
});

it('has no broken link', () => {
  const pages = readdirSync(SITE, { recursive: true }).filter((name) => name.endsWith('.html'));
  const documents = new Map(
    pages.map((name) => [join(SITE, name), parseHTML(readFileSync(join(SITE, name), 'utf8')).document]),
  );
  const broken = [...documents].flatMap(([path, document]) =>
    [...document.querySelectorAll('a[href], img[src], script[src], link[href]')]
      .map((element) => element.getAttribute('href') ?? element.getAttribute('src'))
      .filter((link) => {
        if (/^\w+:/.test(link)) return false;
        const [file, anchor] = link.split('#');
        const target = file === '' ? path : join(dirname(path), file);
        return (
          !existsSync(target) ||
          (anchor && documents.has(target) && !documents.get(target).getElementById(decodeURIComponent(anchor)))
        );
      })
      .map((link) => `${path}: ${link}`),
  );
  expect([pages.length > 100, broken]).toEqual([true, []]);
});
