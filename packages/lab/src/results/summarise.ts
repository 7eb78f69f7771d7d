import { formatOptions, meanOf, type Told } from '#core';
import { buildId } from '#loader';
import { runCommandOf } from '../plan/command.js';
import type { Participant } from '../plan/source.js';
import type { Cell } from './cell.js';
import type { Comparison, DetectionResult, Failure, Origin, Rank, Result, Results, TableSummary } from './results.js';
import { interquartileMean, meanInterval, pairedDifference, regretInterval } from './statistics/estimates.js';

const unique = <Item>(items: Item[]): Item[] => [...new Set(items)];

function envName({ source, label }: Participant): string {
  if (source.kind !== 'builtin' || source.delay) return label;
  const others = Object.entries(source.options).filter(([name]) => name !== 'horizon' && name !== 'segments');
  return source.id + formatOptions(Object.fromEntries(others));
}

export const isToldChanges = (told: Told): boolean => told === 'change-points' || told === 'truth';

function detectionOf({ detections, told }: Cell): DetectionResult {
  const delays = detections.flatMap(({ segments, totalDelay }) => (segments > 1 ? [totalDelay / (segments - 1)] : []));
  const intervals = {
    delay: delays.length > 0 && !isToldChanges(told) ? regretInterval(delays) : null,
    falseAlarms: regretInterval(detections.map(({ falseAlarms }) => falseAlarms)),
    missed: regretInterval(
      detections.map(({ segments, detected }) => (isToldChanges(told) ? 0 : segments - 1 - detected)),
    ),
  };
  const runsWithAlarm = meanOf(detections.map(({ detected, falseAlarms }) => Number(detected + falseAlarms > 0)));
  return {
    meanDelay: runsWithAlarm > 0 && delays.length > 0 ? meanOf(delays) : null,
    falseAlarms: intervals.falseAlarms.mean,
    missed: intervals.missed.mean,
    runsWithAlarm,
    intervals,
  };
}

function resultOf(cell: Cell): Result {
  const { env, agent, runs, regrets, told, first, metrics } = cell;
  const byRun = [...regrets];
  const means = [...metrics.keys()]
    .sort()
    .map((name) => [name, meanInterval((metrics.get(name) ?? []).flatMap((record) => record?.mean ?? []))]);
  return {
    env: envName(env),
    envLabel: env.label,
    agent: agent.label,
    horizon: env.horizon as number,
    segments: first?.segments as number,
    runs,
    told,
    regret: { ...regretInterval(byRun), interquartileMean: interquartileMean(byRun), byRun },
    detection: detectionOf(cell),
    ...(means.length > 0 && { metrics: Object.fromEntries(means) }),
  };
}

function comparisonsOf(results: readonly Result[]): Comparison[] {
  const groups = unique(results.map(({ envLabel }) => envLabel)).map((env) =>
    results.filter(({ envLabel }) => envLabel === env),
  );
  return groups.flatMap((group) =>
    group.flatMap((first, i) =>
      group.slice(i + 1).map((second) => ({
        env: first.envLabel,
        agent: first.agent,
        versus: second.agent,
        ...pairedDifference(first.regret.byRun, second.regret.byRun),
      })),
    ),
  );
}

/** Ranks the agents that finished everywhere. An environment where `random` has no regret tells nothing. */
function rankingOf(cells: readonly Cell[], baselines: readonly Cell[]): Rank[] {
  const units = baselines
    .filter(({ failure }) => !failure)
    .map(({ env, regrets }) => ({ env, unit: meanOf([...regrets]) }))
    .filter(({ unit }) => unit > 0);
  if (units.length === 0) return [];
  const scores = unique(cells.map(({ agent }) => agent.label)).flatMap((agent) => {
    const own = units.map(({ env }) => cells.find((cell) => cell.env === env && cell.agent.label === agent));
    if (!own.every((cell) => cell !== undefined)) return [];
    const bySeed = [...own[0].regrets].map((_, run) =>
      meanOf(own.map(({ regrets }, i) => regrets[run] / units[i].unit)),
    );
    return [{ agent, bySeed, normalizedRegret: regretInterval(bySeed) }];
  });
  return scores
    .sort((a, b) => a.normalizedRegret.mean - b.normalizedRegret.mean)
    .map(({ bySeed, ...rank }, i) => ({
      ...rank,
      tiedWithNext: i + 1 < scores.length && pairedDifference(bySeed, scores[i + 1].bySeed).withinNoise,
    }));
}

function tableSummaries({ source, label }: Participant): TableSummary[] {
  if (source.kind !== 'table') return [];
  const { names, values, gapsFilled } = source.table;
  const regrets = names.map(() => 0);
  for (let start = 0; start < values.length; start += names.length) {
    const row = values.subarray(start, start + names.length);
    const best = row.reduce((a, b) => Math.max(a, b));
    row.forEach((value, arm) => (regrets[arm] += best - value));
  }
  const arm = regrets.reduce((best, regret, i) => (regret < regrets[best] ? i : best), 0);
  return [
    {
      env: label,
      rows: values.length / names.length,
      arms: names.length,
      gapsFilled,
      bestFixedArm: { name: names[arm], regret: regrets[arm] },
    },
  ];
}

function originOf({ source, label, tunedOver }: Participant): Origin {
  const { kind, delay } = source;
  const place = 'id' in source ? { id: source.id } : 'path' in source ? { path: source.path, hash: source.hash } : {};
  const fixed = Object.entries(source.options).filter(([name]) => !Object.hasOwn(tunedOver ?? {}, name));
  return JSON.parse(
    JSON.stringify({ label, kind, ...place, options: Object.fromEntries(fixed), tunedOver, delay }),
  ) as Origin;
}

const namesOf = ({ env, agent }: Cell): { env: string; agent: string } => ({ env: env.label, agent: agent.label });

export function failuresOf(cells: readonly Cell[]): Failure[] {
  return cells.flatMap((cell) => {
    if (!cell.failure) return [];
    const command = runCommandOf(cell.env.source, cell.agent.source, cell.failure.seed);
    return [{ ...namesOf(cell), ...cell.failure, ...(command && { command }) }];
  });
}

/** @param baselines - `random` in each environment, if a ranking is wanted. */
export function summarise(
  cells: readonly Cell[],
  baselines: readonly Cell[],
  { seed, runs, envs }: { seed: number; runs: number; envs: readonly Participant[] },
): Results {
  const finished = cells.filter(({ failure }) => !failure);
  const results = finished.map(resultOf);
  const agents = new Map(cells.map(({ agent }) => [agent.label, agent]));
  return {
    formatVersion: 1,
    results,
    comparisons: comparisonsOf(results),
    ranking: rankingOf(finished, baselines),
    failures: failuresOf(cells),
    tables: envs.flatMap(tableSummaries),
    timing: finished.map((cell) => ({
      ...namesOf(cell),
      microsecondsPerStep: (1e6 * cell.totals.seconds) / cell.totals.steps,
    })),
    experiment: {
      driftgym: buildId(),
      seed,
      runs,
      envs: envs.map(originOf),
      agents: [...agents.values()].map(originOf),
    },
  };
}
