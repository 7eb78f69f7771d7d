import { join } from 'node:path';
import { InputError, type ContextFields, type Step } from '#core';
import { playEpisode, type PlayOptions } from '#lab';
import { describeFailure, stepAsCsv } from '#lab/parts';
import { reserveStdout, say } from './say.js';
import { envsOf, type WorldFlags } from './worlds.js';

type Flags = Omit<WorldFlags, 'env'> &
  Pick<PlayOptions, 'seed' | 'delay' | 'out' | 'timeout'> & { env?: string; agent: string; json?: boolean };

/** How long an agent's timers and writes may hold up the exit, in milliseconds. */
const LINGER = 1000;

export async function runCommand(flags: Flags): Promise<number> {
  const { env: id, agent, seed, delay, out, timeout, json, ...worlds } = flags;
  const [env, other] = envsOf('run', { ...worlds, env: id === undefined ? [] : [id] });
  if (other) throw new InputError('run takes --env or --data, and not both');
  const print = reserveStdout();
  const steps: Step[] = [];
  const onStep = (step: Step, fields: ContextFields): void =>
    void (json ? steps.push(step) : print(stepAsCsv(step, fields)));
  const found = await playEpisode({ env, agent, seed, delay, out, timeout, onStep, onMessage: say });
  if (json) print(`${JSON.stringify({ ...found, steps })}\n`);
  for (const failure of found.failures) describeFailure({ ...failure, command: undefined }).forEach(say);
  for (const { regret, horizon } of found.results)
    say(`Regret ${Number(regret.mean.toPrecision(6))} in ${horizon} steps.`);
  if (out !== undefined) say(`Picture: ${join(out, 'episode.html')}`);
  print('', () => setTimeout(() => process.exit(), LINGER).unref());
  return found.failures.length > 0 ? 1 : 0;
}
