import { expect, it } from 'vitest';
import { listAgents } from 'driftgym/agents';
import { listEnvs } from 'driftgym/envs';
import { ROOT, driftgym } from './helpers.js';
import { exportedLines } from './signatures.js';

function presentLines() {
  const ids = [...listEnvs(), ...listAgents()].map(({ id, options }) =>
    `id ${id} ${options
      .map(({ name }) => name)
      .sort()
      .join(' ')}`.trim(),
  );
  const commands = driftgym(ROOT, '--help')
    .stdout.split('Commands:')[1]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  const flags = commands.sort().map(
    (name) =>
      `command ${name} ${driftgym(ROOT, `${name} --help`)
        .stdout.match(/(?<=^ {2})--[\w-]+/gm)
        .sort()
        .join(' ')}`,
  );
  return [...exportedLines(ROOT), ...ids, ...flags];
}

// A change of the API rewrites the record on purpose: `npm test -- public-api --update`.
it('public-api.txt has every export, id and flag as it is', async () => {
  await expect(`${presentLines().join('\n')}\n`).toMatchFileSnapshot('public-api.txt');
});
