import { appendFileSync, cpSync, readFileSync, rmSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { ROOT, agentFile, driftgym, folderWith, start, startDriftgym } from '../helpers.js';
import { countJobs, freshRedis, soon } from './redis.js';

const redis = freshRedis();
const { launch } = redis;
const SHORT = 'compare --env paper-v0:horizon=20 --json';
/** An agent that notes each of its episodes in the folder where it runs. */
const noting = (body = '') =>
  `import { appendFileSync } from 'node:fs';${agentFile(`if (t === 1) appendFileSync('played', '.'); ${body}`)}`;
const played = (cwd) => readFileSync(join(cwd, 'played'), 'utf8').length;

function client() {
  const connection = new Redis(redis.url);
  onTestFinished(() => connection.disconnect());
  return connection;
}

/** Leaves a command's finished jobs in Redis, and returns the folder of a worker that is still there. */
async function abandon(cwd, line, files) {
  const first = launch(cwd, line);
  await soon(() => first.output.stderr).toContain('has no workers');
  first.child.kill('SIGKILL');
  const [home, connection] = [folderWith(files), client()];
  await redis.worker(home, '--agent a.ts');
  await soon(() => countJobs(connection, 'wait', 'active')).toBe(0);
  return home;
}

it.each([
  ['a new folder', () => 'other'],
  ['a folder that was deleted', (cwd) => rmSync(join(cwd, 'o'), { recursive: true }) ?? 'o'],
])('plays again for %s', async (_, nextOut) => {
  const files = { 'a.ts': noting() };
  const [cwd, line] = [folderWith(files), `${SHORT} --agent a.ts --runs 3 --out`];
  const home = await abandon(cwd, `${line} o`, files);
  expect(await launch(cwd, `${line} ${nextOut(cwd)}`).ended).toBe(0);
  expect(played(home)).toBe(6);
});

it('forgets a failure, as when the timeout is now longer', async () => {
  const files = { 'a.ts': agentFile('if (t === 2) return new Promise((go) => setTimeout(go, 1200, space.low))') };
  const [cwd, line] = [folderWith(files), `${SHORT} --agent a.ts --runs 2 --timeout`];
  await abandon(cwd, `${line} 0.3`, files);
  expect(await launch(cwd, `${line} 30`).ended).toBe(0);
});

it('sends each job to a worker that fits it, beside one of another build and one without the file', async () => {
  const build = folderWith();
  cpSync(join(ROOT, 'package.json'), join(build, 'package.json'));
  for (const name of readdirSync(join(ROOT, 'packages')))
    cpSync(join(ROOT, 'packages', name, 'dist'), join(build, 'packages', name, 'dist'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(build, 'node_modules'), 'junction');
  appendFileSync(join(build, 'packages/core/dist/index.js'), '// another build');
  const other = start(build, process.execPath, [
    'packages/cli/dist/bin.js',
    'worker',
    '--workers',
    '1',
    '--queue',
    redis.url,
  ]);
  redis.running.push(other);
  await soon(() => other.output.stderr).toContain('Ready');
  const cwd = folderWith({ 'a.ts': agentFile() });
  await Promise.all([redis.worker(folderWith()), redis.worker(cwd, '--agent a.ts')]);
  const run = launch(cwd, `${SHORT} --agent a.ts --agent random --runs 20`);
  expect([await run.ended, JSON.parse(run.output.stdout).failures]).toEqual([0, []]);
});

it("skips a hung agent's other seeds", async () => {
  const cwd = folderWith({ 'a.ts': noting('while (t === 2);') });
  await redis.worker(cwd, '--agent a.ts');
  const run = launch(cwd, `${SHORT} --agent a.ts --agent random --runs 8 --timeout 0.5`);
  expect([await run.ended, played(cwd)]).toEqual([1, 1]);
  expect(JSON.parse(run.output.stdout)).toMatchObject({ results: [{ runs: 8 }], failures: [{ seed: 0, step: 2 }] });
});

it('keeps more jobs out as more threads join', async () => {
  const connection = client();
  const { announceWorker } = await import('../../packages/lab/dist/runners/queue/protocol.js');
  const { buildId } = await import('../../packages/loader/dist/hashes.js');
  launch(folderWith(), `${SHORT} --agent random --runs 2000`);
  await soon(async () => {
    // No test machine has 300 threads, so a worker's word stands in for them.
    await announceWorker(connection, 'farm', { build: buildId(), hashes: [], threads: 300 });
    return countJobs(connection, 'wait');
  }).toBe(1200);
});

it('serves three commands that run the same experiment at once', async () => {
  const line = `${SHORT} --agent random --agent gp-ucb --runs 300`;
  const runs = [1, 2, 3].map(() => launch(folderWith(), line));
  for (const { output } of runs) await soon(() => output.stderr).toContain('has no workers');
  await redis.worker(folderWith());
  expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([0, 0, 0]);
  const { results } = driftgym(folderWith(), line).json();
  for (const { output } of runs) expect(JSON.parse(output.stdout).results).toEqual(results);
  expect(await countJobs(client(), 'wait', 'active', 'completed')).toBe(0);
});

it('counts only the workers of its own database, and names that in the command to run', async () => {
  await redis.worker(folderWith());
  const run = launch(folderWith(), `${SHORT} --agent random --runs 2`, '/3');
  await soon(() => run.output.stderr).toContain(`driftgym worker --queue redis://127.0.0.1:${redis.port}/3\n`);
  await redis.worker(folderWith(), '', '/3');
  expect(await run.ended).toBe(0);
});

it.each(['worker', `${SHORT} --agent random`])('refuses a database that Redis lacks: %s', async (line) => {
  const { child, output } = launch(folderWith(), line, '/16');
  await soon(() => child.exitCode).toBe(2);
  await soon(() => output.stderr).toContain('no database 16');
});

it("sends the server's name in a TLS handshake", async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, done) => done(new Error(String(names.push(name)))) });
  await new Promise((resolve) => server.listen(0, 'localhost', resolve));
  onTestFinished(() => server.close());
  await startDriftgym(folderWith(), `worker --queue rediss://localhost:${server.address().port}`).ended;
  expect(names).toContain('localhost');
});
