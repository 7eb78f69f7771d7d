import type { Told } from '#core';
import { buildId, sha256 } from '#loader';
import { curveSteps, type EpisodeRecord, type Job, type JobFailure, type MetricRecord } from '../plan/job.js';
import { identityOf, type Participant } from '../plan/source.js';

/** The runs whose metrics are drawn. The tables have all. */
const MOST_METRIC_CURVES = 1000;
const TOLD: Told[] = ['nothing', 'prior', 'change-points', 'truth'];

/** One agent in one environment, with its runs so far in compact form. Nothing here depends on their order of arrival. */
export class Cell {
  /** Everything that its episodes depend on, but for the seed. Undefined for functions, whose code cannot be known. */
  readonly key: string | undefined;
  readonly regrets: Float64Array;
  readonly curves: Float32Array[];
  readonly totals: Record<'steps' | 'seconds', number> = { steps: 0, seconds: 0 };
  /** For each run. */
  readonly detections: Pick<EpisodeRecord, 'segments' | 'detected' | 'totalDelay' | 'falseAlarms'>[] = [];
  /** Each metric's record in each run that has one. */
  readonly metrics: Map<string, (MetricRecord | undefined)[]> = new Map();
  told: Told = 'nothing';
  /** The first seed's episode, with its trace. */
  first: EpisodeRecord | undefined;
  /** The different sets of change-points seen, up to two. */
  readonly schedules: Set<string> = new Set();
  failure: (JobFailure & { seed: number }) | undefined;

  /** @param keeps - Beside the regrets: the first run's actions, or those and the environment's picture. */
  constructor(
    readonly env: Participant,
    readonly agent: Participant,
    readonly firstSeed: number,
    readonly runs: number,
    private readonly keeps: 'regret' | 'trace' | 'picture' = 'trace',
  ) {
    const sources = [env.source, agent.source];
    this.key = sources.some(({ kind }) => kind === 'function')
      ? undefined
      : sha256(buildId(), JSON.stringify(sources.map(identityOf)));
    this.regrets = new Float64Array(runs).fill(NaN);
    this.curves = curveSteps(env.horizon as number).map(() => new Float32Array(runs));
  }

  job(seed: number): Job {
    const trace = seed === this.firstSeed && this.keeps !== 'regret';
    return { env: this.env.source, agent: this.agent.source, seed, trace, picture: trace && this.keeps === 'picture' };
  }

  /** False too for a seed that is not its own. */
  lacks(seed: number): boolean {
    return Number.isNaN(this.regrets[seed - this.firstSeed]);
  }

  /** Returns false for a record that is not needed, or lacks the trace or picture that is. */
  add(seed: number, record: EpisodeRecord): boolean {
    const { trace, picture } = this.job(seed);
    if (!this.lacks(seed) || (trace && !record.trace) || (picture && record.picture === undefined)) return false;
    const run = seed - this.firstSeed;
    const { totals } = this;
    this.regrets[run] = record.regret;
    // As shares of the final regret, which single precision holds in any units.
    record.curve.forEach((value, i) => (this.curves[i][run] = record.regret > 0 ? value / record.regret : 0));
    for (const name of ['steps', 'seconds'] as const) totals[name] += record[name];
    const { segments, detected, totalDelay, falseAlarms } = record;
    this.detections[run] = { segments, detected, totalDelay, falseAlarms };
    if (TOLD.indexOf(record.told) > TOLD.indexOf(this.told)) this.told = record.told;
    if (this.schedules.size < 2) this.schedules.add(record.changePoints.join());
    for (const metric of this.keeps === 'regret' ? [] : (record.metrics ?? [])) {
      const byRun = this.metrics.get(metric.name) ?? [];
      byRun[run] = run < MOST_METRIC_CURVES ? metric : { ...metric, curve: [] };
      this.metrics.set(metric.name, byRun);
    }
    if (trace) this.first = record;
    return true;
  }

  fail(seed: number, failure: JobFailure): void {
    if (seed < (this.failure?.seed ?? Infinity)) this.failure = { seed, ...failure };
  }
}
