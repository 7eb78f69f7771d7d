import {
  InputError,
  createRandom,
  customField,
  integerField,
  meanOf,
  parseOptions,
  refuse,
  requireSingle,
  textField,
  withDefault,
} from '#core';
import { makeEnv, type WildOptions } from '#envs';
import { parseSpec } from '#loader';
import type { AgentInput } from '#loader/subject';
import { RUN_FIELDS, type RunOptions } from '../plan/run-options.js';
import { membersOf } from '../plan/sweep.js';
import { Arena, crashIn, type Bout } from '../probe/arena.js';
import { failuresAmong } from '../probe/confirm.js';
import type { Probe } from '../probe/findings.js';
import { failureIn } from '../probe/probe-text.js';
import { profileOf } from '../probe/profile.js';
import { survey } from '../probe/search.js';
import { EPISODES } from '../folders/episode-log.js';
import { Cell } from '../results/cell.js';
import { draftsOf } from './drafts.js';
import { entriesOf } from './participants.js';
import { Session } from './session.js';

/** The arguments of {@link probe}. */
export interface ProbeOptions extends Omit<RunOptions, 'runs' | 'seed' | 'timeout'> {
  /** The agent whose failures are looked for. */
  readonly agent: AgentInput;
  /** Its rivals. Default: `auto`, and Thompson sampling with and without a discount. */
  readonly against?: readonly AgentInput[];
  /** `wild-v0`, with any traits that all worlds are to have, as in `'wild-v0:reward=clicks'`. */
  readonly env?: string;
  /** The most episodes to play: from 200 to 200,000. Default 2,000. */
  readonly episodes?: number;
  /** Decides the settings and their seeds. Default 0. */
  readonly seed?: number;
  /** The seconds that one step may take before it counts as a hang. Default 5. */
  readonly timeout?: number;
  /** The playground's address, for the page's links. Default: where `npm run docs:serve` puts it. */
  readonly playground?: string;
}

const { runs, ...SHARED } = RUN_FIELDS;
const FIELDS = {
  ...SHARED,
  timeout: withDefault(RUN_FIELDS.timeout, 5),
  agent: customField<AgentInput>('the agent', '', () => true),
  against: withDefault(
    customField<readonly AgentInput[]>(
      'the rivals',
      'a list of 1 to 16',
      (list) => Array.isArray(list) && list.length > 0 && list.length <= 16,
    ),
    ['auto', 'thompson', 'thompson:discount=0.995'],
  ),
  env: withDefault(textField('the worlds'), 'wild-v0'),
  playground: withDefault(
    customField<string>('the playground', 'an http or https address with no query', (url) =>
      /^https?:\/\/[^\s?#]+$/.test(String(url)),
    ),
    'http://127.0.0.1:4173/playground/',
  ),
  episodes: withDefault(integerField('the most episodes', 200, 200_000), 2000),
};

/** Beyond the suite's settings, and beyond the seeds that `compare` takes, so that a replay meets new ones. */
const FIRST = { setting: 1000, seed: 10_000_000 };

function traitsIn(env: string): WildOptions & { delay?: number } {
  const spec = parseSpec(env);
  if (!('id' in spec) || spec.id !== 'wild-v0') refuse('probe', 'env', 'wild-v0, with any options', env);
  requireSingle('probe', spec.axes);
  makeEnv(env);
  return spec.options;
}

/** The agent and its rival on the seed whose gap is nearest to the mean one, or the agent alone where it crashed. */
function typicalEpisodeOf(bout: Bout): Cell[] {
  const [{ world, own, rivals }, crash] = [bout, crashIn(bout)];
  if (crash) return [new Cell(world, own.agent, crash.seed, 1)];
  const gaps = Array.from(own.regrets, (regret, run) => regret - rivals[0].regrets[run]);
  const distances = gaps.map((gap) => Math.abs(gap - meanOf(gaps)));
  const seed = own.firstSeed + distances.indexOf(Math.min(...distances));
  return [new Cell(world, own.agent, seed, 1, 'picture'), new Cell(world, rivals[0].agent, seed, 1, 'trace')];
}

/**
 * Searches the wild worlds for those in which an agent does worst beside its rivals, confirms each on fresh seeds and
 * shrinks it: all that `driftgym probe` does.
 *
 * @example
 * ```ts
 * import { probe } from 'driftgym';
 *
 * const { failures } = await probe({ agent: 'random', against: ['thompson'], episodes: 400 });
 * console.log(failures[0].rival); // → thompson
 * ```
 */
export async function probe(options: ProbeOptions): Promise<Probe> {
  const { agent: input, against, env, episodes, playground, ...running } = parseOptions('probe', FIELDS, options);
  const { delay, ...given } = traitsIn(env);
  const [drafts, rivalDrafts] = [draftsOf([input as AgentInput], 'agent'), draftsOf(against, 'agent')];
  for (const { axes } of [...drafts, ...rivalDrafts]) requireSingle('probe', axes);
  const session = new Session({ ...running, runs: runs.fallback });
  try {
    // An agent that is also among the rivals is listed once.
    const [agent, ...rivals] = membersOf(await entriesOf([...drafts, ...rivalDrafts], 'agent', session));
    if (rivals.length === 0) throw new InputError(`probe: ${agent.label} needs a rival other than itself`);
    await session.open([EPISODES, 'probe.html', 'probe.json']);
    const random = createRandom(running.seed, 'probe');
    const arena = new Arena(agent, given, delay, episodes, FIRST.seed + random.integer(1e9), (cells, left) => {
      session.expect(left);
      return session.fill(cells);
    });
    const surveyed = await survey(arena, rivals, FIRST.setting + random.integer(1e9));
    if (surveyed.length === 0)
      throw new InputError(`probe: no world of ${env} has a space that ${agent.label} and a rival support`);
    for (const rival of rivals) {
      const failed = surveyed.flatMap((bout) => bout.rivals).filter((cell) => cell.agent === rival && cell.failure);
      if (failed.length > 0)
        running.onMessage?.(
          `warning: the rival ${rival.label} is left out of ${failed.length} settings: ${failed[0].failure?.message}`,
        );
    }
    const bouts = await failuresAmong(arena, surveyed);
    const drawn = bouts.map(typicalEpisodeOf);
    await session.finish(session.folder ? drawn.filter((_, i) => !crashIn(bouts[i])).flat() : []);
    const found: Probe = {
      formatVersion: 1,
      agent: agent.label,
      rivals: rivals.map(({ label }) => label),
      settings: surveyed.length,
      episodes: arena.spent,
      profile: profileOf(surveyed),
      failures: bouts.map(failureIn),
    };
    session.folder?.publish({
      ...(await import('../probe/probe-page.js')).probeFiles(found, drawn, playground),
      'probe.json': `${JSON.stringify(found)}\n`,
    });
    return found;
  } finally {
    await session.close();
  }
}
