import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { compare } from 'driftgym';
import { lockFolder } from '../../pages/dist/lock.js';
import { driftgym, folderWith, startDriftgym } from '../../../test/helpers.js';

const soon = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });
const small = (env, out, more) =>
  compare({ envs: [`${env}:horizon=20`], agents: ['random'], runs: 3, workers: 1, out, ...more });

it(
  'makes a second command wait for the first, even a suspended one, but not once that is killed',
  { tags: 'slow' },
  async () => {
    const cwd = folderWith();
    const first = startDriftgym(cwd, 'compare --env paper-v0 --agent auto --runs 9999 --workers 1 --out o');
    await soon(() => first.output.stderr).toContain('0/9999');
    const second = startDriftgym(cwd, 'compare --env small-v0:horizon=20 --agent random --runs 2 --out o');
    await soon(() => second.output.stderr).toContain('Waiting for another command');
    expect(fs.existsSync(join(cwd, 'o/results.json'))).toBe(false);
    // A suspended holder has no heartbeat, and keeps its lock.
    first.child.kill('SIGSTOP');
    for (const name of fs.readdirSync(join(cwd, 'o')).filter((one) => one.includes(`-${first.child.pid}-`)))
      fs.utimesSync(join(cwd, 'o', name), 0, 0);
    const third = startDriftgym(cwd, 'compare --env small-v0:horizon=20 --agent random --runs 2 --out o');
    await soon(() => third.output.stderr).toContain('Waiting for another command');
    first.child.kill('SIGKILL');
    expect(await third.ended).toBe(0);
    expect(await second.ended).toBe(0);
    expect(fs.readdirSync(join(cwd, 'o')).filter((name) => name.startsWith('.'))).toEqual([]);
  },
);

it('leaves a true manifest after three calls at once', { tags: 'slow' }, async () => {
  const out = folderWith();
  await Promise.all(['paper-v0', 'small-v0', 'noisy-v0'].map((env) => small(env, out)));
  const { files } = JSON.parse(fs.readFileSync(join(out, 'driftgym.json'), 'utf8'));
  expect([...files, 'driftgym.json'].sort()).toEqual(fs.readdirSync(out).sort());
  expect(driftgym(out, 'compare --env paper-v0:horizon=20 --agent random --runs 3 --out .').stderr).toContain(
    'Reusing 3',
  );
});

it('passes over the stale lock of another machine', async () => {
  const out = folderWith({ '.driftgym-lock-elsewhere-1-a': '' });
  fs.utimesSync(join(out, '.driftgym-lock-elsewhere-1-a'), 0, 0);
  expect((await small('paper-v0', out)).results).toHaveLength(1);
});

describe('where process ids repeat', { tags: 'slow' }, () => {
  const claimsIn = (folder) => fs.readdirSync(folder).filter((name) => name.startsWith('.driftgym-lock'));

  it('passes at once over the lock of an ended process whose id lives on', async () => {
    const out = folderWith();
    const unlock = await lockFolder(out);
    const [, , place, , birth] = claimsIn(out)[0].split('-');
    unlock();
    for (const [pid, born] of [
      [process.ppid, birth],
      [process.pid, 'earlier'],
    ])
      fs.writeFileSync(join(out, `.driftgym-lock-${place}-${pid}-${born}-a`), '');
    const onWait = vi.fn();
    (await lockFolder(out, onWait))();
    expect([onWait.mock.calls, claimsIn(out)]).toEqual([[], []]);
  });

  it("waits for another container's writer, whose id means nothing here", async () => {
    const claim = '.driftgym-lock-container-4194303-born-a';
    const [out, onWait] = [folderWith({ [claim]: '' }), vi.fn()];
    const locked = lockFolder(out, onWait);
    await soon(() => onWait.mock.calls).toHaveLength(1);
    fs.utimesSync(join(out, claim), 0, 0);
    (await locked)();
  });

  it('keeps its lock fresh while its thread is busy', async () => {
    const out = folderWith();
    const unlock = await lockFolder(out);
    const path = join(out, claimsIn(out)[0]);
    fs.utimesSync(path, 0, 0);
    for (const end = Date.now() + 30_000; fs.statSync(path).mtimeMs === 0 && Date.now() < end;);
    expect(fs.statSync(path).mtimeMs).toBeGreaterThan(0);
    unlock();
  });
});

it('counts an episode as done only when it is on disk', async () => {
  const out = folderWith();
  const { fdatasync } = fs;
  let flushed = 0;
  const spy = vi.spyOn(fs, 'fdatasync').mockImplementation((descriptor, done) => {
    const lines = fs.readFileSync(join(out, 'episodes.jsonl'), 'utf8').split('\n').length - 1;
    fdatasync(descriptor, (error) => ((flushed = lines), done(error)));
  });
  syncBuiltinESMExports();
  onTestFinished(() => (spy.mockRestore(), syncBuiltinESMExports()));
  const ahead = [];
  await small('paper-v0', out, { onProgress: ({ done }) => ahead.push(done > flushed) });
  expect(ahead).toEqual([false, false, false, false]);
});
