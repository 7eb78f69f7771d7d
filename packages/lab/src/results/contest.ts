import { listAgents } from '#agents';
import type { Options } from '#loader/subject';
import type { Participant } from '../plan/source.js';
import { isNumeric, sweptOptions, type Entry } from '../plan/sweep.js';
import type { Cell } from './cell.js';
import type { Entrant } from './race.js';
import { regretInterval } from './statistics/estimates.js';
import type { Tuning } from './sweeps.js';
import type { Trial } from './trials.js';

/** A setting in a race, with a cell for each heat that it has run. */
export class Contender implements Entrant {
  readonly cells: Cell[] = [];

  constructor(
    readonly agent: Participant,
    readonly offCentre: number,
  ) {}

  enter(cell: Cell): Cell {
    this.cells.push(cell);
    return cell;
  }

  get regrets(): number[] {
    return this.cells.flatMap(({ regrets }) => [...regrets]);
  }

  get hasFailed(): boolean {
    return this.cells.some(({ failure }) => failure);
  }
}

/** The finished race of one sweep in one environment. */
export interface Contest {
  readonly env: Participant;
  readonly entry: Entry;
  /** The sweep's members in their order, and then the default if it is none of them. */
  readonly contenders: readonly Contender[];
  readonly holder: Contender | undefined;
  readonly chosen: Contender | undefined;
}

/** The cells whose failures are news. A user's agent need not have defaults. */
export const listedCells = ({ entry, contenders }: Contest): Cell[] =>
  contenders.slice(0, entry.members.length).flatMap(({ cells }) => cells);

/** The choice as a member of the sweep. A file's default is known only by playing exactly as one of them does. */
function memberChosen({ entry, contenders, holder, chosen }: Contest): Contender | undefined {
  const members = contenders.slice(0, entry.members.length);
  if (!holder || chosen !== holder || members.includes(holder) || holder.agent.source.kind === 'builtin') return chosen;
  const [own] = holder.cells;
  const twins = members.filter(({ cells: [{ regrets }] }) => regrets.every((value, run) => value === own.regrets[run]));
  return twins.length === 1 ? twins[0] : holder;
}

/** The first heat, which all settings run on the same seeds. */
export function trialOf(contest: Contest): Trial {
  const { env, entry, contenders } = contest;
  const cells = contenders.slice(0, entry.members.length).map(({ cells: [first] }) => first);
  return { env, entry, cells, best: memberChosen(contest)?.cells[0] };
}

/** The constant defaults of a built-in agent's options. */
export function defaultsOf({ source }: Participant): Options {
  const options = (source.kind === 'builtin' && listAgents().find(({ id }) => id === source.id)?.options) || [];
  return Object.fromEntries(options.map((option) => [option.name, option.default]));
}

export function tuningOf(contest: Contest): Tuning[] {
  const { env, entry, contenders, holder } = contest;
  const winner = memberChosen(contest);
  if (!winner) return [];
  const defaults = defaultsOf(winner.agent);
  function optionsOf({ agent }: Contender): Options {
    const values = Object.entries(sweptOptions(agent, entry.axes)).map(([name, own]) => [name, own ?? defaults[name]]);
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  }
  const [chosen, keptDefault] = [optionsOf(winner), contest.chosen === holder];
  const atEdge = Object.entries(keptDefault ? {} : entry.axes)
    .filter(
      ([name, values]) =>
        isNumeric(values) && [Math.min(...values), Math.max(...values)].includes(chosen[name] as number),
    )
    .map(([name]) => name);
  const candidates = contenders.map((one) => ({
    options: optionsOf(one),
    regret: one.hasFailed ? null : regretInterval(one.regrets),
    runs: one.regrets.length,
    isDefault: one === holder,
  }));
  const length = candidates.reduce((most, { runs }) => Math.max(most, runs), 0);
  const seeds = Array.from({ length }, (_, run) => winner.cells[0].firstSeed + run);
  return [{ env: env.label, agent: entry.label, chosen, keptDefault, seeds, candidates, atEdge }];
}
