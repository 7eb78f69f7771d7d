import { formatOptions } from '#core';
import type { Source } from './source.js';

/** For a POSIX shell. */
const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

function flagsOf(role: 'env' | 'agent', source: Source): string[] | undefined {
  if (source.kind === 'function') return undefined;
  if (source.kind !== 'table')
    return [`--${role}`, (source.kind === 'builtin' ? source.id : source.path) + formatOptions(source.options)];
  const reading = Object.entries(source.options).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
    return value === true ? [flag] : value ? [flag, String(value)] : [];
  });
  return ['--data', source.path, ...reading];
}

/** The command that plays one episode again. A function has none. */
export function runCommandOf(env: Source, agent: Source, seed: number): string | undefined {
  const [world, player] = [flagsOf('env', env), flagsOf('agent', agent)];
  if (!world || !player) return undefined;
  const delay = env.delay ? ['--delay', String(env.delay)] : [];
  return ['driftgym', 'run', ...world, ...delay, ...player, '--seed', String(seed)].map(quoted).join(' ');
}

/** The command that compares some agents in one world. A function has none. */
export function compareCommandOf(env: Source, agents: readonly Source[]): string | undefined {
  const flags = [flagsOf('env', env), ...agents.map((agent) => flagsOf('agent', agent))];
  return flags.includes(undefined)
    ? undefined
    : ['driftgym', 'compare', ...(flags.flat() as string[])].map(quoted).join(' ');
}
