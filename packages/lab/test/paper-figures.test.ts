import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { compare, formatResults } from 'driftgym';
import { glrDetector, withDetector } from 'driftgym/agents';
import { driftgym, folderWith } from '../../../test/helpers.js';

const ENV = 'besson-1-v0:horizon=20';
const run = (options) => compare({ envs: [ENV], agents: ['random'], runs: 3, workers: 1, ...options });
const read = (out, name) => readFileSync(join(out, name), 'utf8');

/** Reports the step, and at every tenth step a 1. */
function counting(more = {}) {
  let t;
  return {
    name: 'counting',
    reset: () => void (t = 0),
    act: () => [0],
    observe: () => ({ metrics: { '<t>': ++t, tenth: t % 10 === 0 ? 1 : undefined, ...more } }),
  };
}

it("takes an agent's metrics to the tables and the plots, and removes them with it", async () => {
  const out = folderWith();
  const found = await run({ agents: [() => counting(), 'random'], out });
  const exactly = (mean) => ({ mean, low: mean, high: mean });
  expect(found.results.map(({ metrics }) => metrics)).toEqual([{ '<t>': exactly(10.5), tenth: exactly(1) }, undefined]);
  expect(formatResults(found)).toMatch(/<t> +counting +10\.5 /);
  expect(read(out, 'metrics.csv')).toContain(`${ENV},counting,tenth,1,1,1`);
  expect(read(out, 'summary.tex')).toContain('counting & 10.5 (10.5 to 10.5)');
  expect(read(out, 'metric-1-1-t.svg')).toContain('&lt;t&gt;');
  expect(read(out, 'report.html')).not.toContain('<t>');
  await run({ out });
  expect(readdirSync(out).filter((name) => name.startsWith('metric'))).toEqual([]);
});

it('keeps metrics through late rewards and a detector', async () => {
  const agents = [() => withDetector(counting(), glrDetector({ noise: 9, scale: 1, lengthscale: 1 }))];
  expect((await run({ agents, delay: 5 })).results[0].metrics['<t>'].mean).toBe(8);
});

it("warns of a metric that is no number, and leaves a user's own metrics.csv", async () => {
  const [out, warn, onMessage] = [folderWith(), vi.spyOn(console, 'warn').mockReturnValue(), vi.fn()];
  writeFileSync(join(out, 'metrics.csv'), 'mine');
  const { results } = await run({ agents: [() => counting({ loss: NaN })], out, onMessage });
  expect(Object.keys(results[0].metrics)).toEqual(['<t>', 'tenth']);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('"loss" is left out'));
  expect(onMessage).toHaveBeenCalledWith(expect.stringContaining("metrics.csv is not driftgym's"));
  expect(read(out, 'metrics.csv')).toBe('mine');
});

it('reads maths in labels only where asked to', async () => {
  const out = folderWith();
  const labelled = {
    envs: [{ env: ENV, label: '$K=3$' }],
    agents: [{ agent: 'random', label: '5% $\\beta_t^2$ \\$' }],
    out,
  };
  const namesOf = ({ results: [{ envLabel, agent }] }) => [envLabel, agent];
  expect(namesOf(await run(labelled))).toEqual(['$K=3$', '5% $\\beta_t^2$ \\$']);
  expect(read(out, 'summary.tex')).toContain('Told & \\$K=3\\$');
  expect(namesOf(await run({ ...labelled, math: true }))).toEqual(['K = 3', '5% βₜ² $']);
  expect(read(out, 'summary.tex')).toMatch(/Told & \$K=3\$.*\n.*\n5\\% \$\\beta_t\^2\$ \\\$ & /);
  expect(read(out, 'regret-1-k-3.svg')).toContain('βₜ²');
});

it.each([
  [{ agents: [{ agent: 'random', label: '$\\input{x}$' }], math: true }, 'maths that cannot be shown'],
  [{ agents: [{ agent: 'random', label: '$\\binom{n}{k}$' }], math: true }, 'no binomials'],
  [{ agents: [{ agent: 'random', label: '$\\widehat{xy}$' }], math: true }, 'wide accents'],
  [{ agents: [{ agent: 'random', label: '$\\cancel{x}$' }], math: true }, 'one line of text'],
  [{ agents: [{ agent: 'random', label: 'costs $5' }], math: true }, 'between two dollar signs'],
  [{ agents: [{ agent: 'random', label: '$a & b$' }], math: true }, 'no bare %'],
  [{ envs: [{ env: 'field', label: 'x' }] }, 'not a suite'],
  [{ pdf: '84', out: 'unused' }, 'such as 84mm'],
  [{ pdf: '84mm' }, 'needs out'],
])('refuses at once: %#', (options, message) => expect(run(options)).rejects.toThrow(message));

it('writes each figure as a PDF of the stated width, with its font', { tags: 'slow' }, async () => {
  const [out, onMessage] = [folderWith(), vi.fn()];
  await run({ agents: ['random', { agent: 'kl-ucb', label: '界' }], out, pdf: '3.25in', onMessage });
  const stems = (ending) => readdirSync(out).flatMap((name) => (name.endsWith(ending) ? name.slice(0, -4) : []));
  expect(stems('.pdf')).toEqual(stems('.svg'));
  for (const stem of stems('.pdf'))
    expect(read(out, `${stem}.pdf`)).toMatch(/(?=[^]*MediaBox \[0 0 234 )(?=[^]*FontFile2)/);
  expect(onMessage).toHaveBeenCalledWith(expect.stringContaining('lacks 界'));
});

it('gives a label to the agent before it, or else to the environment', { tags: 'slow' }, () => {
  const namesOf = (line) => {
    const [{ envLabel, agent }] = driftgym(folderWith(), `compare ${line} --runs 1 --json`).json().results;
    return [envLabel, agent];
  };
  expect(namesOf(`--env ${ENV} --label W --agent random --label A`)).toEqual(['W', 'A']);
  expect(namesOf(`--agent random --env ${ENV} --label A --label W`)).toEqual(['W', 'A']);
  expect(namesOf(`--agent random --env ${ENV} --env-label W`)).toEqual(['W', 'random']);
  expect(driftgym(folderWith(), `compare --label A --agent random --env ${ENV}`).status).toBe(2);
});

it('draws a bar over each letter beneath it', async () => {
  const { results } = await run({ agents: [{ agent: 'random', label: '$\\overline{xy} \\hat\\mu$' }], math: true });
  expect(results[0].agent).toBe('x\u0305y\u0305μ\u0302');
});
