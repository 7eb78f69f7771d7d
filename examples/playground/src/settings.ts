import { listAgents, makeAgent } from 'driftgym/agents';
import { SUITES } from 'driftgym/envs';
import { VISITOR } from './visitor.js';
import { SHOP, WILD, WORLDS, idOf, worldOf } from './worlds.js';

export interface Settings {
  env: string;
  agents: string[];
  seed: number;
  /** Steps a second. */
  speed: number;
  /** The steps at which the button changed the world, so that a link replays them. */
  changes: number[];
}

export const SPEEDS: readonly number[] = [5, 15, 40, 150, 1000, 5000];
export const AGENTS: readonly string[] = [...listAgents().map(({ id }) => id), VISITOR];

export const MOST_AGENTS: number = 4;

/** The other suites' episodes are many times as long. */
export const usualSpeed = (env: string): number =>
  SUITES.suite.includes(env) ? 40 : [SHOP, WILD].includes(idOf(env)) ? 150 : 1000;

function succeeds(check: () => unknown): boolean {
  try {
    return Boolean(check());
  } catch {
    return false;
  }
}

const isWorld = (env: string): boolean =>
  WORLDS.includes(env) || (idOf(env) === WILD && succeeds(() => worldOf(env).changeNow));
const isAgent = (agent: string): boolean => agent === VISITOR || succeeds(() => makeAgent(agent));

/** Reads a URL's query. Anything unusable falls back to its default, and is named. */
export function readSettings(query: string): { settings: Settings; ignored: string[] } {
  const parameters = new URLSearchParams(query);
  const ignored: string[] = [];
  function read<Value>(
    name: string,
    fallback: Value,
    parse: (text: string) => Value,
    isValid: (value: Value) => boolean,
  ): Value {
    const text = parameters.get(name);
    if (text === null) return fallback;
    const value = parse(text);
    if (isValid(value)) return value;
    ignored.push(`${name}=${text.slice(0, 40)}`);
    return fallback;
  }
  const env = read('env', 'paper-v0', String, isWorld);
  const settings = {
    env,
    agents: read(
      'agents',
      ['auto', 'gp-ucb-cpd', 'gp-ucb'],
      // A comma before `name=` is between one agent's options.
      (text) => text.split(/,(?!\w+=)/),
      (ids) => ids.length <= MOST_AGENTS && ids.every(isAgent),
    ),
    seed: read('seed', 0, Number, Number.isSafeInteger),
    speed: read('speed', usualSpeed(env), Number, (speed) => SPEEDS.includes(speed)),
    changes: read(
      'changes',
      [],
      (text) => text.split(',').map(Number),
      (steps) => steps.every(Number.isInteger),
    ),
  };
  return { settings, ignored };
}

export function queryOf({ env, agents, seed, speed, changes }: Settings): string {
  // A plus sign, as in 1e+21, would be read as a space.
  return `?env=${env.replaceAll('+', '%2B')}&agents=${agents}&seed=${seed}&speed=${speed}${changes.length > 0 ? `&changes=${changes}` : ''}`;
}
