import type { MotionName, WildTraits } from '#envs';
import { formatNumber, formatRange, printable, tableAsText, type Table } from '#pages';
import { compareCommandOf, runCommandOf } from '../plan/command.js';
import { FLOOR, crashIn, ratioIn, type Bout } from './arena.js';
import type { Probe, ProbeFailure } from './findings.js';

const MOTIONS: Readonly<Record<MotionName, string>> = {
  still: 'nothing changes',
  jump: 'all values are drawn anew',
  nudge: 'all values jump a little',
  local: 'one place at a time changes',
  overtake: 'another place overtakes the best, which stays as it was',
  outage: 'the best place fails for a while',
  return: 'three functions keep returning',
  storm: 'many changes follow a long calm',
  wander: 'all values wander',
  swing: 'the values swing to and fro',
  creep: 'a poor place creeps past the best',
  fade: 'whichever place is the best fades',
};
const REWARDS: Readonly<Record<WildTraits['reward'], string>> = {
  normal: 'rewards',
  heavy: 'heavy-tailed rewards',
  amounts: 'lognormal amounts',
  coins: 'coin flips',
  clicks: 'clicks',
  counts: 'counts',
  sales: 'rare sales',
};

/** It names only what is not plain, which after shrinking is what the failure needs. */
function worldInWords({
  space,
  arms,
  dimension,
  shape,
  motion,
  reward,
  sign,
  scale,
  noise,
  level,
  horizon,
}: WildTraits): string {
  const actions = {
    arms: `${arms} arms`,
    line: `a line of ${arms} points`,
    plane: `a plane of ${arms} points`,
    box: `a box of dimension ${dimension}`,
  };
  const rewards = `${sign === 'negative' ? 'negative ' : ''}${REWARDS[reward]}${scale === 1 ? '' : ` in units of ${scale}`}`;
  const features = [
    shape !== 'smooth' && arms !== 2 && `a ${shape === 'rough' ? 'rough shape' : shape}`,
    rewards !== 'rewards' && rewards,
    noise < 0.3 && 'little noise',
    noise >= 1.5 && 'much noise',
    level > 0 && 'a shared level that swings',
  ].filter(Boolean);
  return `Over ${horizon} steps on ${actions[space]}${features.length > 0 ? ` with ${new Intl.ListFormat('en-GB').format(features as string[])}` : ''}, where ${MOTIONS[motion]}`;
}

export function failureIn(bout: Bout): ProbeFailure {
  const { world, own, rivals } = bout;
  const [env, place, crash] = [world.label, worldInWords(world.traits), crashIn(bout)];
  const found = crash ? undefined : ratioIn(bout, rivals[0], FLOOR.reporting);
  if (!found) {
    const { seed = 0, step = 0, message = '' } = crash ?? {};
    const sentence = `${place}, ${own.agent.label} fails ${step > 0 ? `at step ${step}` : 'before step 1'}: ${message.replace(/\s*\n\s*/g, ' ')}`;
    return {
      env,
      rival: null,
      ratio: null,
      low: null,
      high: null,
      sentence,
      command: runCommandOf(world.source, own.agent.source, seed),
    };
  }
  const { label: rival, source } = rivals[0].agent;
  const sentence = `${place}, ${own.agent.label} has ${formatNumber(found.ratio)} times the regret of ${rival} (${formatRange(found)}).`;
  return { env, rival, ...found, sentence, command: compareCommandOf(world.source, [own.agent.source, source]) };
}

export function profileTable({ profile }: Probe): Table {
  const rows = profile.map((one) => [
    `${one.trait}: ${one.value}`,
    formatNumber(one.ratio),
    formatRange(one),
    one.rival,
    String(one.settings),
  ]);
  return { head: ['trait', 'ratio', '95% interval', 'best rival', 'settings'], rows, words: [0, 3] };
}

export const profileInWords = ({ agent, settings }: Probe): string =>
  `The regret of ${agent} ÷ its best rival's, on ${settings} settings. Above 1, it does worse.`;

export const noFailureInWords = ({ agent, rivals, episodes }: Probe): string =>
  `In ${episodes} episodes, no world was found where ${agent} does clearly worse than ${rivals.join(' or ')}. More --episodes look further.`;

/** The profile and the failures, as the command prints them. */
export function formatProbe(found: Probe): string {
  const failures = found.failures.map(({ sentence, command }, i) =>
    [`${i + 1}. ${sentence}`, ...(command ? [`   ${command}`] : [])].map(printable).join('\n'),
  );
  return [
    ...(found.profile.length > 0 ? [printable(profileInWords(found)), tableAsText(profileTable(found))] : []),
    ...(failures.length > 0 ? ['Where it fails:', ...failures] : [printable(noFailureInWords(found))]),
  ].join('\n\n');
}
