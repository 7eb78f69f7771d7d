import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, firefox } from 'playwright-core';
import { build, preview } from 'vite';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { listAgents } from 'driftgym/agents';
import { SUITES } from 'driftgym/envs';
import { ROOT, agentFile, driftgym, folderWith } from '../helpers.js';

const QUIET = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];
// The projects e2e and firefox both run this file.
const IS_FIREFOX = process.env.BROWSER_KIND === 'firefox';
const found = (program) => execSync(`command -v ${program}`, { encoding: 'utf8' }).trim();
let browser, server, base;
const problems = [];

beforeAll(async () => {
  browser = IS_FIREFOX
    ? await firefox.launch({ channel: 'moz-firefox', executablePath: process.env.FIREFOX ?? found('firefox-esr') })
    : await chromium.launch({ executablePath: process.env.CHROMIUM ?? found('chromium'), args: QUIET });
  server = await preview({
    root: ROOT,
    configFile: false,
    appType: 'mpa',
    build: { outDir: 'site' },
    preview: { host: '127.0.0.1', port: 0 },
  });
  [base] = server.resolvedUrls.local;
});
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(problems.splice(0)).toEqual([]);
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

async function open(url, width = 1200, isStill = false) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  if (isStill)
    await page.addInitScript(
      '{ const real = matchMedia; matchMedia = (query) => real(query.includes("reduce") ? "all" : query); }',
    );
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) => /^http/.test(request.url()) && !request.url().startsWith(base) && problems.push(request.url()),
  );
  await page.goto(url);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
  return page;
}

const soon = (read) => expect.poll(read, { timeout: 120_000 });
const codeIn = async (page) => (await page.locator('.cm-line').allTextContents()).join('\n');
async function race(page, code) {
  await page.locator('.cm-content').click();
  await page.keyboard.press('Control+a');
  await page.locator('.cm-content').evaluate((editor, text) => {
    const paste = Object.assign(new Event('paste', { bubbles: true, cancelable: true }), {
      clipboardData: { getData: () => text },
    });
    editor.dispatchEvent(paste);
  }, code);
  await page.getByText('Race it').click();
}
const STARTER = readFileSync(join(ROOT, 'examples/playground/src/starter.js'), 'utf8');
const stepOf = async (page) => Number(/step (\d+)/.exec(await page.textContent('#clock'))?.[1] ?? 0);

it.each([1200, 360])('opens the report and its figures at width %i', async (width) => {
  const cwd = folderWith({ 'a.ts': agentFile('', '=1+1<img src=x>') });
  driftgym(cwd, 'compare --env paper-v0 --env plane-v0:horizon=99 --agent a.ts --agent gp-ucb-cpd --runs 3 --out o');
  const page = await open(pathToFileURL(join(cwd, 'o/report.html')).href, width);
  expect([await page.locator('svg:visible').count(), await page.locator('img').count()]).toEqual([7, 0]);
  const sizes = await page.evaluate(() =>
    [...document.querySelectorAll('svg')]
      .map((svg) => (13 * svg.getBoundingClientRect().width) / svg.viewBox.baseVal.width)
      .filter(Boolean),
  );
  expect(Math.min(...sizes)).toBeGreaterThan(11);
  for (const name of readdirSync(join(cwd, 'o')).filter((file) => file.endsWith('.svg'))) {
    await page.goto(pathToFileURL(join(cwd, 'o', name)).href);
    expect(await page.evaluate('[document.documentElement.nodeName, document.querySelector("parsererror")]')).toEqual([
      'svg',
      null,
    ]);
  }
});

it.each([1200, 360])(
  'reaches the playground from the site, and auto reports a forced change, at width %i',
  async (width) => {
    const home = await open(base, width);
    const link = await home.locator('.playground-link').getAttribute('href');
    expect((await home.locator('.playground-link').boundingBox()).y).toBeLessThan(200);
    const page = await open(`${new URL(link, base)}?env=stationary-v0&seed=1&speed=150`, width, true);
    for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
    await soon(() => stepOf(page)).toBe(1);
    for (const key of ['Shift+Tab', 'Space']) await page.keyboard.press(key);
    await soon(() => stepOf(page)).toBeGreaterThan(80);
    expect(await page.getAttribute('[data-agent=auto]', 'data-alarms')).toBe('');
    await page.getByText('Change the world now').click();
    await soon(() => page.textContent('#status')).toContain('auto noticed');
    expect(page.url()).toMatch(/changes=\d+/);
  },
);

it("has the command's regret in the browser", async () => {
  const agents = ['auto', 'gp-ucb-cpd', 'restart-oracle'];
  const page = await open(`${base}playground/?env=paper-v0&agents=${agents}&seed=3&speed=1000`);
  await soon(() => stepOf(page)).toBe(1200);
  const { results } = driftgym(
    folderWith(),
    `compare --env paper-v0 --agent ${agents.join(' --agent ')} --seed 3 --runs 1 --json`,
  ).json();
  for (const { agent, regret } of results)
    expect(Number(await page.getAttribute(`[data-agent=${agent}]`, 'data-regret'))).toBeCloseTo(regret.mean, 6);
});

it('plays in a box, and names what it ignores in an address', async () => {
  const page = await open(`${base}playground/?env=cube-v0&agents=hoo,best-arm-oracle&seed=<b>&speed=1000`);
  await soon(() => stepOf(page)).toBeGreaterThan(50);
  expect(await page.textContent('#about')).toContain('seed=<b>');
});

it.each([...SUITES.field, 'segments-v0', 'offers-v0', 'shop'])('plays %s', async (env) => {
  const page = await open(`${base}playground/?env=${env}&agents=auto,thompson,yours`);
  await soon(() => stepOf(page)).toBeGreaterThan(300);
  expect(await page.innerHTML('#lanes')).not.toMatch(/NaN|Infinity/);
});

it("edits and races a visitor's agent, to the regret that the command gives its file", async () => {
  const page = await open(`${base}playground/?seed=2&speed=5000`);
  const code = STARTER.replace('exploration = 0.1', 'exploration = 0.25');
  await race(page, code);
  await soon(() => page.url()).toContain('agents=auto,gp-ucb-cpd,gp-ucb,yours');
  await soon(() => stepOf(page)).toBe(1200);
  const run = driftgym(folderWith({ 'a.js': code }), 'run --env paper-v0 --agent a.js --seed 2 --json').json();
  await soon(async () => Number(await page.getAttribute('[data-agent=yours]', 'data-regret'))).toBeCloseTo(
    run.results[0].regret.mean,
    6,
  );
  await page.reload();
  await page.locator('#restore').scrollIntoViewIfNeeded();
  await soon(() => codeIn(page)).toBe(code);
  await page.getByText('Restore the starter').click();
  await soon(() => codeIn(page)).toBe(STARTER);
});

it("stays alive through a visitor's mistakes, and names each", async () => {
  const page = await open(`${base}playground/?speed=1000`);
  for (const [code, status] of [
    [STARTER.replace('act() {', 'act() { for (;;);'), 'step 1: no answer within 3 s'],
    [STARTER.replace('act() {', 'act() { nothing();'), /nothing is not defined \(line 13\)/],
    [STARTER.replace('act() {', 'act() { return ["<img src=x>"];'), 'got ["<img src=x>"]'],
    [STARTER, 'The world changed'],
  ]) {
    await race(page, code);
    await soon(() => page.textContent('#status')).toMatch(status);
  }
});

it('names the line of a syntax error, beside line numbers', async () => {
  const page = await open(`${base}playground/`);
  await race(page, STARTER.replace('act() {', 'act() { const = 1;'));
  expect(await page.textContent('#slip')).toMatch(/^SyntaxError: .*\(line 13\)$/);
  await soon(() => page.locator('.cm-lineNumbers .cm-activeLineGutter').textContent()).toBe('13');
});

it('counts false alarms apart from the changes noticed', async () => {
  const page = await open(`${base}playground/?env=paper-v0&speed=5000`);
  const alarming =
    'observe(action, reward) { if ([10, 305, 320].includes(means.t = (means.t ?? 0) + 1)) return { changeDetected: true };';
  await race(page, STARTER.replace('observe(action, reward) {', alarming));
  await soon(() => page.locator('[data-agent=yours] p').allTextContents()).toEqual([
    expect.stringContaining('noticed 1 of 3 changes · 2 false alarms'),
  ]);
});

it('draws clicks outside the scale of their rates', async () => {
  const page = await open(`${base}playground/?env=clicks-v0&agents=auto,thompson&speed=150`);
  await soon(() => page.textContent('[data-agent=auto] svg')).toContain('1↑');
});

it("finds ids, flags and the guides' words", async () => {
  const page = await open(base);
  await page.click('#tsd-search-trigger');
  for (const [query, title] of [
    ...listAgents().map(({ id }) => [id, id]),
    ['besson-1-v0', 'besson-1-v0'],
    ['--fail-on', expect.stringMatching(/Find changes in a log|driftgym detect/)],
    ['logrotate rename', 'Judge a policy from a log: The log'],
    ['createTuner', 'createTuner'],
  ]) {
    await page.fill('#tsd-search-input', query);
    await soon(() => page.locator('#tsd-search-results b').first().textContent()).toEqual(title);
  }
  for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
  await soon(() => page.url()).toContain('createTuner.html');
});

it("gives each option's default, or the rule for it", async () => {
  const page = await open(`${base}documents/Agents_by_id.sw-ucb.html`);
  expect(await page.locator('tr:has-text("window") td').last().textContent()).toBe('4·√(T·ln T)');
  expect(await page.locator('td:text-is("none")').count()).toBe(0);
});

it("counts each click on the button while a visitor's slow agent races, and the link replays them", async () => {
  const page = await open(`${base}playground/?env=stationary-v0&agents=thompson,yours&speed=1000`);
  await race(page, STARTER.replace('act() {', 'async act() { await new Promise((go) => setTimeout(go, 4));'));
  await soon(() => stepOf(page)).toBeGreaterThan(5);
  await page.evaluate(async () => {
    for (let click = 0; click < 8; click++) {
      document.querySelector('#change').click();
      if (click % 2) await new Promise((go) => setTimeout(go, 30));
    }
  });
  await soon(() => stepOf(page)).toBe(1200);
  expect(await page.locator('#regret [stroke-dasharray="4 4"]').count()).toBe(8);
  const regret = await page.getAttribute('[data-agent=thompson]', 'data-regret');
  const replay = await open(page.url().replace('yours', 'random'));
  await soon(() => stepOf(replay)).toBe(1200);
  expect(await replay.getAttribute('[data-agent=thompson]', 'data-regret')).toBe(regret);
}, 300_000);

it('opens the top hit on Enter, closes the dialog on the same page, and recovers from a failed load', async () => {
  const page = await open(`${base}documents/Judge_a_policy_from_a_log.html`);
  await page.evaluate(() => {
    const append = document.head.append;
    document.head.append = (script) => ((document.head.append = append), setTimeout(script.onerror));
  });
  await page.click('#tsd-search-trigger');
  await page.fill('#tsd-search-input', 'logrotate');
  await soon(() => page.textContent('#tsd-search-status')).toContain('could not be loaded');
  await page.fill('#tsd-search-input', 'logrotate rename');
  await page.keyboard.press('Enter');
  await soon(() => page.url()).toContain('#the-log');
  await soon(() => page.locator('#tsd-search').isVisible()).toBe(false);
  await page.click('#tsd-search-trigger');
  await soon(() => page.locator('#tsd-search-input').isVisible()).toBe(true);
});

it('names the member and the line of a misspelt method or import', async () => {
  const page = await open(`${base}playground/`);
  for (const [code, note] of [
    [STARTER.replace('observe(', 'obsreve('), 'no method observe, but has obsreve (line 18)'],
    [STARTER.replace('{ createRandom,', '{ createRandm,'), 'driftgym/core has no export createRandm (line 1)'],
    [STARTER.replace('driftgym/core', 'driftgym/cor'), '"driftgym/cor" cannot be imported here'],
  ]) {
    await race(page, code);
    await soon(() => page.textContent('#slip')).toContain(note);
  }
});

it("races the guide's TypeScript agent beside the chosen rivals", async () => {
  const page = await open(`${base}playground/?agents=hoo,thompson&speed=5000`);
  await race(page, readFileSync(join(ROOT, 'examples/my-agent.ts'), 'utf8'));
  await soon(() => page.locator('#lanes h2').allTextContents()).toEqual(['hoo', 'thompson', 'yours']);
  await soon(() => stepOf(page)).toBe(1200);
});

it('marks a run-time error at its line, until the starter is restored', async () => {
  const page = await open(`${base}playground/`);
  await race(page, STARTER.replace('act() {', 'act() { nothing();'));
  await soon(() => page.locator('.cm-line:has(.cm-lintRange-error)').allTextContents()).toEqual([
    expect.stringContaining('nothing()'),
  ]);
  const { y } = await page.locator('.cm-lintRange-error').first().boundingBox();
  expect(y > 0 && y < 900).toBe(true);
  await page.getByText('Restore the starter').click();
  await soon(() => page.textContent('main')).not.toContain('not defined');
  expect(await page.locator('.cm-lintRange-error').count()).toBe(0);
});

it('names its axes and its lines, and counts no alarms of an agent that has no detector', async () => {
  const page = await open(`${base}playground/?agents=auto,thompson&speed=5000`);
  await soon(() => stepOf(page)).toBe(1200);
  expect(await page.locator('.axis').allTextContents()).toEqual([
    'action',
    'reward',
    'action',
    'reward',
    'step',
    'regret',
  ]);
  expect(await page.locator('#racers span').allTextContents()).toEqual(['auto', 'thompson']);
  expect(await page.textContent('[data-agent=auto] p')).toContain('noticed');
  expect(await page.textContent('[data-agent=thompson] p')).toMatch(/^regret [\d.]+$/);
});

it('plays the wild worlds, one setting after another', async () => {
  const page = await open(`${base}playground/?agents=thompson,random`, 390);
  await page.selectOption('[name=env]', 'wild-v0');
  for (let setting = 1; setting <= 6; setting++) {
    await page.getByText('Another setting').click();
    await soon(() => page.textContent('#about')).toMatch(new RegExp(`setting=${setting}: space`));
    await soon(() => stepOf(page)).toBeGreaterThan(20);
    expect(await page.innerHTML('#lanes')).not.toMatch(/NaN|Infinity/);
  }
});

it("opens a failure of probe's page in the playground", async () => {
  const cwd = folderWith();
  const rival = 'thompson:discount=0.99,maxArms=8';
  const line = `probe random --against ${rival} --env wild-v0:horizon=200 --episodes 300 --playground ${base}playground/ --out o --json`;
  const [{ env }] = driftgym(cwd, line).json().failures;
  const report = await open(pathToFileURL(join(cwd, 'o/probe.html')).href, 390);
  const link = await report.getByText('Watch it in the playground').first().getAttribute('href');
  const page = await open(link);
  await soon(() => stepOf(page)).toBe(200);
  const { results } = driftgym(
    cwd,
    `run --env ${env} --agent ${rival} --seed ${new URL(link).searchParams.get('seed')} --json`,
  ).json();
  expect(Number(await page.getAttribute('[data-agent^=thompson]', 'data-regret')) / results[0].regret.mean).toBeCloseTo(
    1,
    6,
  );
});

const DATA = join(ROOT, 'examples/data');
it.each([
  ['compare --env paper-v0 --agent thompson --agent gp-ucb-cpd:threshold=2.5 --runs 3', 'report.html', 'regret'],
  [`evaluate ${DATA}/offers.csv`, 'evaluation.html', 'Verdict'],
  [`detect ${DATA}/benchmarks.csv --by test --label commit`, 'changes.html', 'Change'],
])('keeps every cell of `%s` on a phone, the answer first', async (line, name, answer) => {
  const cwd = folderWith();
  driftgym(cwd, `${line} --out o`);
  const page = await open(pathToFileURL(join(cwd, 'o', name)).href, 390);
  expect((await page.locator('thead').first().locator('th').allTextContents()).slice(0, 3)).toContain(answer);
  const cut = await page.evaluate(() =>
    [...document.querySelectorAll('td')]
      .filter((cell) => cell.getBoundingClientRect().right > 390 || cell.scrollWidth > cell.clientWidth + 1)
      .map((cell) => cell.textContent),
  );
  expect(cut).toEqual([]);
});

it('gives policies with two settings names that differ', async () => {
  const rows = Array.from(
    { length: 800 },
    (_, i) =>
      `recommendation_model_v${i % 2}_with_a_long_name,${['compact', 'detailed'][(i >> 1) % 2]}_layout_for_the_home_page,0.25,${Number(i % 3 === 0)}`,
  );
  const cwd = folderWith({ 'log.csv': ['model,layout,probability,reward', ...rows].join('\n') });
  driftgym(cwd, 'evaluate log.csv --action model,layout --out o');
  const page = await open(pathToFileURL(join(cwd, 'o/evaluation.html')).href);
  const names = await page.locator('svg').first().locator('g[aria-label=text] text').allTextContents();
  expect([names.length, new Set(names).size]).toEqual([6, 6]);
});

/** Bundles a module against the package's entry points, runs it in a page, and returns its default export. */
async function inPage(source) {
  const cwd = folderWith({ 'main.js': source });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/driftgym'), 'junction');
  symlinkSync(join(ROOT, 'node_modules/rxjs'), join(cwd, 'node_modules/rxjs'), 'junction');
  const lib = { entry: 'main.js', name: 'found', formats: ['iife'] };
  const [{ output }] = await build({ root: cwd, configFile: false, logLevel: 'error', build: { write: false, lib } });
  const page = await open('about:blank');
  await page.addScriptTag({ content: output[0].code });
  return page.evaluate('found');
}

it('finds a change with driftgym/detect', async () => {
  const found = await inPage(`
    import { from } from 'rxjs';
    import { createRandom } from 'driftgym/core';
    import { detectChanges, watchChanges } from 'driftgym/detect';
    const random = createRandom(1);
    const x = Array.from({ length: 300 }, () => random());
    const y = x.map((value, i) => (i < 150 ? value : 3 - value) + 0.1 * random.normal());
    const streamed = [];
    from(x.map((value, i) => ({ x: value, y: y[i] }))).pipe(watchChanges()).subscribe(({ row }) => streamed.push(row));
    export default [detectChanges({ x, y }).map(({ row }) => row), streamed];`);
  expect(found).toEqual([[151], [151]]);
});

it('tunes, and goes on from a snapshot, with driftgym/tuner', async () => {
  const best = await inPage(`
    import { createTuner, restoreTuner } from 'driftgym/tuner';
    let tuner = createTuner({ settings: { x: { min: 0, max: 1, step: 0.1 }, codec: { values: ['a', 'b'] } }, goal: 'minimize', seed: 1 });
    for (let t = 0; t < 150; t++) {
      const { id, settings } = tuner.ask();
      if (t === 75) tuner = restoreTuner(JSON.parse(JSON.stringify(tuner.snapshot())));
      tuner.tell(id, Math.abs(settings.x - 0.3) + (settings.codec === 'a' ? 1 : 0));
    }
    export default tuner.best().settings;`);
  expect(best).toEqual({ x: 0.3, codec: 'b' });
});

it('holds 500 live autos in one page', async () => {
  const best = await inPage(`
    import { auto } from 'driftgym/agents';
    import { createRandom, independentArms } from 'driftgym/core';
    const random = createRandom(1);
    const agents = Array.from({ length: 500 }, () => auto());
    agents.forEach((agent, seed) => agent.reset({ space: independentArms(4), seed }));
    for (let t = 0; t < 40; t++)
      agents.forEach((agent, i) => {
        const action = agent.act();
        agent.observe(action, Number(action[0] === i % 4) + 0.1 * random.normal());
      });
    export default agents.map((agent) => agent.best()[0]);`);
  expect(best).toEqual(Array.from({ length: 500 }, (_, i) => i % 4));
});

it("keeps the playground's buttons above the editor that scrolls under them", async () => {
  const page = await open(`${base}playground/`, 390);
  await page.setViewportSize({ width: 390, height: 400 });
  await page.locator('.cm-editor').evaluate((editor) => editor.scrollIntoView());
  const isOnTop = await page.locator('#play').evaluate((button) => {
    const { x, y, width, height } = button.getBoundingClientRect();
    return button.ownerDocument.elementFromPoint(x + width / 2, y + height / 2) === button;
  });
  expect(isOnTop).toBe(true);
});
