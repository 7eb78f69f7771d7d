import { meanOf } from '#core';
import { buildId } from '../load/hashes.js';
import type { Participant } from '../plan/source.js';
import { formatOptions } from '../plan/spec.js';
import type { Cell } from './cell.js';
import type { Comparison, Origin, Rank, Result, Results, TableSummary } from './results.js';
import { interquartileMean, meanInterval, pairedDifference } from './statistics/estimates.js';

const unique = <Item>(items: Item[]): Item[] => [...new Set(items)];

function envName({ source, label }: Participant): string {
  if (source.kind !== 'builtin') return label;
  const others = Object.entries(source.options).filter(([name]) => name !== 'horizon' && name !== 'segments');
  return source.id + formatOptions(Object.fromEntries(others));
}

function resultOf({ env, agent, runs, regrets, totals, told, first }: Cell): Result {
  const byRun = [...regrets];
  return {
    env: envName(env),
    envLabel: env.label,
    agent: agent.label,
    horizon: env.horizon as number,
    segments: first?.segments as number,
    runs,
    told,
    regret: { ...meanInterval(byRun), interquartileMean: interquartileMean(byRun), byRun },
    detection: {
      meanDelay: totals.detected > 0 ? totals.totalDelay / totals.detected : null,
      falseAlarms: totals.falseAlarms / runs,
      missed: (totals.changes - totals.detected) / runs,
      runsWithAlarm: totals.runsWithAlarm / runs,
    },
  };
}

function comparisonsOf(results: readonly Result[]): Comparison[] {
  return results.flatMap((first, i) =>
    results
      .slice(i + 1)
      .filter(({ envLabel }) => envLabel === first.envLabel)
      .map((second) => ({
        env: first.envLabel,
        agent: first.agent,
        versus: second.agent,
        ...pairedDifference(first.regret.byRun, second.regret.byRun),
      })),
  );
}

/** Ranks the agents that finished everywhere. An environment where `random` has no regret tells nothing. */
function rankingOf(cells: readonly Cell[], baselines: readonly Cell[]): Rank[] {
  const units = baselines
    .filter(({ failure }) => !failure)
    .map(({ env, regrets }) => ({ env, unit: meanOf([...regrets]) }))
    .filter(({ unit }) => unit > 0);
  if (units.length === 0) return [];
  const scores = unique(cells.map(({ agent }) => agent)).flatMap((agent) => {
    const own = units.map(({ env }) => cells.find((cell) => cell.env === env && cell.agent === agent));
    if (!own.every((cell) => cell !== undefined)) return [];
    const bySeed = [...own[0].regrets].map((_, run) =>
      meanOf(own.map(({ regrets }, i) => regrets[run] / units[i].unit)),
    );
    return [{ agent: agent.label, bySeed, normalizedRegret: meanInterval(bySeed) }];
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

function originOf({ source, label }: Participant): Origin {
  const { kind, options } = source;
  const place = 'id' in source ? { id: source.id } : 'path' in source ? { path: source.path, hash: source.hash } : {};
  return { label, kind, ...place, options: JSON.parse(JSON.stringify(options)) as Origin['options'] };
}

/** @param baselines - `random` in each environment, if a ranking is wanted. */
export function summarise(cells: readonly Cell[], baselines: readonly Cell[]): Results {
  const finished = cells.filter(({ failure }) => !failure);
  const results = finished.map(resultOf);
  const envs = unique(cells.map(({ env }) => env));
  const names = ({ env, agent }: Cell): { env: string; agent: string } => ({ env: env.label, agent: agent.label });
  return {
    formatVersion: 1,
    results,
    comparisons: comparisonsOf(results),
    ranking: rankingOf(finished, baselines),
    failures: cells.flatMap((cell) => (cell.failure ? [{ ...names(cell), ...cell.failure }] : [])),
    tables: envs.flatMap(tableSummaries),
    timing: finished.map((cell) => ({
      ...names(cell),
      microsecondsPerStep: (1e6 * cell.totals.seconds) / cell.totals.steps,
    })),
    experiment: {
      driftgym: buildId(),
      seed: cells[0].firstSeed,
      runs: cells[0].runs,
      envs: envs.map(originOf),
      agents: unique(cells.map(({ agent }) => agent)).map(originOf),
    },
  };
}
