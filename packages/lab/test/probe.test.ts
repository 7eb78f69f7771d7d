import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { compare, formatProbe, probe } from 'driftgym';
import { ROOT, agentFile, driftgym, folderWith } from '../../../test/helpers.js';

const PLANTED = join(ROOT, 'bench/planted-agent.js');
const SOUND = 'thompson:discount=0.997';
const run = (options) => probe({ against: [SOUND], env: 'wild-v0:horizon=300', episodes: 600, workers: 1, ...options });

describe('a search', { tags: 'slow' }, () => {
  it('finds a planted flaw, keeps the trait that it needs, and its world shows it on new seeds', async () => {
    const agent = `${PLANTED}:flaw=rounds-to-cents`;
    const found = await run({ agent });
    const [{ env, ratio, low, sentence }] = found.failures;
    expect([ratio > 1.5, low > 1]).toEqual([true, true]);
    expect(env).toMatch(/scale=0\.001.*level=0/);
    expect(sentence).toContain('in units of 0.001');
    expect(formatProbe(found)).toContain(sentence);
    expect(found.episodes).toBeLessThanOrEqual(600);
    const byScale = found.profile.filter(({ trait }) => trait === 'scale');
    expect(byScale[0].ratio).toBeGreaterThan(byScale[1].ratio);
    const { comparisons } = await compare({ envs: [env], agents: [agent, SOUND], runs: 16, workers: 1 });
    expect(comparisons[0].difference.low).toBeGreaterThan(0);
  });

  it('seldom accuses a sound twin', async () => {
    let accused = 0;
    for (let seed = 0; seed < 20; seed++)
      accused += Number(
        (await run({ agent: PLANTED, env: 'wild-v0:horizon=100,space=arms', episodes: 400, seed })).failures.length > 0,
      );
    expect(accused).toBeLessThanOrEqual(1);
  });

  it('gives one result for one seed on any runner, and resumes', async () => {
    const [out, onMessage] = [folderWith(), vi.fn()];
    const options = { agent: 'random', episodes: 300, seed: 3 };
    const first = await run({ ...options, out, workers: 2 });
    const log = readFileSync(join(out, 'episodes.jsonl'), 'utf8');
    expect(await run(options)).toEqual(first);
    expect(await run({ ...options, out, onMessage })).toEqual(first);
    expect(readFileSync(join(out, 'episodes.jsonl'), 'utf8')).toBe(log);
    expect(await run({ ...options, seed: 4 })).not.toEqual(first);
    expect(readFileSync(join(out, 'probe.html'), 'utf8')).toContain('data:image/png');
  });

  it.each([
    ['a crash', "if (space.size > 20 && t === 7) throw new Error('too many')", /fails at step 7: too many/],
    ['a hang', 'while (space.size > 40 && t === 7);', /fails at step 7: timed out/],
  ])('reports %s, with a command that shows it', (_, body, sentence) => {
    const folder = folderWith({ 'a.ts': agentFile(body) });
    const line = 'probe a.ts --against random --env wild-v0:horizon=100 --episodes 200 --timeout 0.5 --json';
    const [failure] = driftgym(folder, line).json().failures;
    expect(failure.sentence).toMatch(sentence);
    expect(failure.command).toMatch(/driftgym run .*a\.ts/);
    expect(Number(/arms=(\d+)/.exec(failure.env)[1])).toBeGreaterThan(20);
  });
});

it.each([
  [{ agent: 'random', env: 'paper-v0' }, 'wild-v0, with any options'],
  [{ agent: 'random', against: ['random'] }, 'needs a rival other than itself'],
  [{ agent: 'random', episodes: 5 }, 'episodes must be'],
])('refuses %j', (options, message) => expect(run(options)).rejects.toThrow(message));
