import type { FastifyInstance } from 'fastify';
import { metricsOf, type RequestMetrics } from '../prometheus.js';
import type { ServedTuner } from '../served-tuner.js';
import { dashboardPage } from '../status/dashboard.js';
import { GATE_PROBLEMS, HEALTH, contentOf } from './replies.js';

/** The routes that need no token. */
export const OPEN_PATHS: readonly unknown[] = ['/health', '/live'];

export function addOperatorRoutes(
  app: FastifyInstance,
  tuners: readonly ServedTuner[],
  requests: RequestMetrics,
): void {
  let checking: Promise<boolean[]> | undefined;
  /** A check writes, and anyone may ask for one, so those who ask at once share it. */
  const checkAll = (): Promise<boolean[]> =>
    (checking ??= Promise.all(tuners.map((tuner) => tuner.check())).finally(() => (checking = undefined)));
  app.get(
    '/live',
    {
      schema: {
        summary: '200 while the process can answer, whatever its store does',
        security: [],
        response: { 200: HEALTH },
      },
    },
    async () => ({ status: 'ok' }),
  );
  app.get(
    '/health',
    {
      schema: {
        summary: '200 if a value could be stored for every tuner, and otherwise 503',
        security: [],
        response: { 200: HEALTH, 503: HEALTH },
      },
    },
    async (_, reply) => {
      const isWell = (await checkAll()).every(Boolean);
      return reply.code(isWell ? 200 : 503).send({ status: isWell ? 'ok' : 'a store takes no values' });
    },
  );
  const described = (summary: string, type: string): object => ({
    schema: { summary, response: { 200: contentOf(type), ...GATE_PROBLEMS } },
  });
  app.get('/metrics', described("Prometheus's text format", 'text/plain'), async (_, reply) => {
    await checkAll();
    const registry = await metricsOf(tuners, requests);
    return reply.type(registry.contentType).send(await registry.metrics());
  });
  app.get('/openapi.json', described('This description', 'application/json'), async () => app.swagger());
  app.get('/', described('The dashboard', 'text/html'), async (_, reply) => {
    await checkAll();
    return reply
      .type('text/html; charset=utf-8')
      .headers({ 'cache-control': 'no-store', 'x-frame-options': 'DENY' })
      .send(await dashboardPage(tuners));
  });
}
