import { formatOptions, meanOf } from '#core';
import type { Participant } from '../plan/source.js';
import { isSweep, type Entry } from '../plan/sweep.js';
import type { Cell } from './cell.js';
import type { Tuning } from './sweeps.js';

/** The members of one agent's sweep in one environment. */
export interface Trial {
  readonly env: Participant;
  readonly entry: Entry;
  readonly cells: readonly Cell[];
  /** The one that tuning chose, which may be a default that is none of them; or else the best. */
  readonly best: Cell | undefined;
}

/** The member with the least mean regret, or the first of equals. Undefined if all have failed. */
function bestOf(cells: readonly Cell[]): Cell | undefined {
  const scored = cells.filter(({ failure }) => !failure).map((cell) => ({ cell, mean: meanOf([...cell.regrets]) }));
  return scored.sort((a, b) => a.mean - b.mean)[0]?.cell;
}

export function trialsOf(
  envs: readonly Participant[],
  agents: readonly Entry[],
  cellOf: (env: Participant, agent: Participant) => Cell,
): Trial[] {
  return envs.flatMap((env) =>
    agents.filter(isSweep).map((entry) => {
      const cells = entry.members.map((agent) => cellOf(env, agent));
      return { env, entry, cells, best: bestOf(cells) };
    }),
  );
}

/** The length of the segments, if every run of the cells has the same change-points, evenly spaced. */
function periodOf(cells: readonly Cell[]): number | undefined {
  const schedules = new Set(cells.flatMap((cell) => [...cell.schedules]));
  const [only = ''] = schedules;
  if (schedules.size !== 1 || only === '') return undefined;
  const starts = [1, ...only.split(',').map(Number)];
  const lengths = starts.slice(1).map((start, i) => start - starts[i]);
  // One change says nothing of a period, unless it halves the episode.
  if (lengths.length === 1) lengths.push((cells[0].env.horizon as number) + 1 - starts[1]);
  return Math.max(...lengths) - Math.min(...lengths) <= 1 ? lengths[0] : undefined;
}

/** What a reader should know before trusting a sweep's best. */
export function warningsOf(trials: readonly Trial[], tuning: readonly Tuning[]): string[] {
  const edges = tuning
    .filter(({ atEdge }) => atEdge.length > 0)
    .map(({ env, agent, chosen, atEdge }) => {
      const values = atEdge.map((name) => formatOptions({ [name]: chosen[name] }).slice(1)).join(' and ');
      return `${agent} on ${env}: the chosen ${values} ${atEdge.length > 1 ? 'lie' : 'lies'} at the edge of the values tried. A better value may lie beyond.`;
    });
  const tables = trials
    .filter(({ env }) => env.source.kind === 'table')
    .map(
      ({ env }) =>
        `${env.label} has the same rewards on every seed, so a sweep's best is chosen on the data that it is judged on.`,
    );
  const periodic = new Map(
    trials
      .map(({ env, cells }) => [env.label, periodOf(cells)])
      .filter((pair): pair is [string, number] => pair[1] !== undefined),
  );
  const more = periodic.size > 1 ? ` Of the other environments, ${periodic.size - 1} can be guessed likewise.` : '';
  const periods = [...periodic]
    .slice(0, 1)
    .map(
      ([env, period]) =>
        `${env} changes every ${period} steps in every run, which rewards a tuned agent for guessing that period.${more} The option changePoints=random draws the change-points at random.`,
    );
  return [...new Set([...edges, ...tables, ...periods])];
}
