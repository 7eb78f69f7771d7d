import { setImmediate } from 'node:timers/promises';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { spelled, statusOf, type Declaration, type TunerStatus } from '#tuner';
import type { ServedTuner } from './served-tuner.js';

type Reading = TunerStatus<Declaration> & { readonly tuner: ServedTuner };
type Sample = readonly [value: number | undefined, labels?: Record<string, string>];

const guardLabels = ({ name, max }: { name: string; max?: number }): Record<string, string> => ({
  guard: name,
  kind: max === undefined ? 'min' : 'max',
});

/** Each metric's help, its labels beside `tuner`, and its samples. One whose name ends in `_total` is a counter. */
const METRICS: Record<string, readonly [help: string, labels: string[], samplesOf: (one: Reading) => Sample[]]> = {
  asks_total: ['Asks, by all servers of the store', [], ({ asked }) => [[asked]]],
  values_total: ['Values, with those of silence', [], ({ told }) => [[told]]],
  timeouts_total: ['Asks that heard nothing within the wait', [], ({ timedOut }) => [[timedOut]]],
  failures_total: ['Asks that failed', [], ({ failed }) => [[failed]]],
  changes_total: ['Changes found', [], ({ changes }) => [[changes]]],
  late_values_total: ['Values that came after their window', [], ({ late }) => [[late]]],
  fallbacks_total: [
    'Asks that got the pin or the baseline from this server while the store was away',
    [],
    ({ tuner }) => [[tuner.fallbacks]],
  ],
  open_asks: ['Asks that await their value', [], ({ open }) => [[open]]],
  held_values: ['Outcomes that await those of earlier asks', [], ({ held }) => [[held]]],
  capped_values: ['Values that the gain caps', [], ({ capped }) => [[capped]]],
  store_up: ['1 if the store takes values', [], ({ tuner }) => [[Number(tuner.link.problem === undefined)]]],
  warnings: [
    '1 for each kind of warning in the status',
    ['code'],
    ({ tuner, warnings }) => [...tuner.warnings, ...warnings].map(({ code }) => [1, { code }]),
  ],
  pinned: ['1 if everyone gets one choice', [], ({ pin }) => [[Number(pin !== undefined)]]],
  gain: ["The tuned asks' mean minus the holdout's", [], ({ gain }) => [[gain?.mean]]],
  gain_low: ['The lower end of its 95% interval', [], ({ gain }) => [[gain?.low]]],
  gain_high: ['The upper end', [], ({ gain }) => [[gain?.high]]],
  best_mean: ['The mean expected of the best settings', [], ({ best }) => [[best?.mean]]],
  best_setting: [
    '1 for the best value of each setting',
    ['setting', 'value'],
    ({ best }) =>
      Object.entries(best?.settings ?? {}).map(([setting, value]) => [1, { setting, value: String(value) }]),
  ],
  guard_mean: [
    'The mean served of a guarded metric',
    ['guard', 'kind'],
    ({ guards = [] }) => guards.map((guard) => [guard.mean, guardLabels(guard)]),
  ],
  guard_bound: [
    'Its bound',
    ['guard', 'kind'],
    ({ guards = [] }) => guards.map((guard) => [guard.max ?? guard.min, guardLabels(guard)]),
  ],
  guard_broken: [
    '1 if what is served breaks it',
    ['guard', 'kind'],
    ({ guards = [] }) => guards.map((guard) => [Number(guard.isExceeded), guardLabels(guard)]),
  ],
  guard_broken_choices: [
    'The settings that are known to break it, up to 20',
    ['guard', 'kind'],
    ({ guards = [] }) => guards.map((guard) => [guard.broken.length, guardLabels(guard)]),
  ],
  choice_share: [
    "A choice's share of recent asks",
    ['choice'],
    ({ choices }) => choices.map(({ settings, share }) => [share, { choice: spelled(settings) }]),
  ],
  choice_asks_total: [
    "A choice's asks",
    ['choice'],
    ({ choices }) => choices.map(({ settings, asked }) => [asked, { choice: spelled(settings) }]),
  ],
};

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5];

/** What one server counts of its own requests. A route is its pattern, so no caller can add labels. */
export class RequestMetrics {
  readonly seconds: Histogram<'route'> = new Histogram({
    name: 'driftgym_request_seconds',
    help: 'The time to answer a request',
    labelNames: ['route'],
    buckets: SECONDS,
    registers: [],
  });
  readonly refused: Counter<'route' | 'status'> = new Counter({
    name: 'driftgym_refused_requests_total',
    help: 'Requests that were refused',
    labelNames: ['route', 'status'],
    registers: [],
  });
}

/** The counts are the store's, so each scrape gets a registry of its own. */
export async function metricsOf(tuners: readonly ServedTuner[], requests: RequestMetrics): Promise<Registry> {
  const [registry, readings] = [new Registry(), [] as Reading[]];
  // Asks that come meanwhile go first.
  for (const tuner of tuners) readings.push(await setImmediate({ ...statusOf(tuner.engine), tuner }));
  for (const [name, [help, labels, samplesOf]] of Object.entries(METRICS)) {
    const options = { name: `driftgym_${name}`, help, labelNames: ['tuner', ...labels], registers: [registry] };
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const reading of readings)
      for (const [value, own] of samplesOf(reading)) {
        const all = { tuner: reading.tuner.name, ...own };
        if (value !== undefined && metric instanceof Gauge) metric.set(all, value);
        else if (value !== undefined) metric.inc(all, value);
      }
  }
  registry.registerMetric(requests.seconds);
  registry.registerMetric(requests.refused);
  return registry;
}
