import swagger from '@fastify/swagger';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { jsonSchemaTransform, validatorCompiler } from 'fastify-type-provider-zod';
import { show, suggest } from '#core';
import { packageVersion } from '#loader/version';
import type { Log } from '../event-log.js';
import { RequestMetrics } from '../prometheus.js';
import type { ServedTuner } from '../served-tuner.js';
import { BODY, parseBody } from './body.js';
import { FLAGS_PATH, addFlagRoutes, flagProblemOf, nameIn } from './flag-route.js';
import type { Gate } from './gate.js';
import { OPEN_PATHS, addOperatorRoutes } from './operator-routes.js';
import { Refusal, refusalLog, refusalOf } from './refusal.js';
import { addTunerRoutes } from './tuner-routes.js';

/** A name of 200 characters, each percent-encoded. */
const MOST_NAME = 2400;
/** In milliseconds. A balancer that reuses a connection just as it is closed gives a 502, and Google Cloud's keeps one for 600 s. */
const TIMES = { request: 30_000, check: 1000, idle: 650_000 };

const routeOf = (request: FastifyRequest): string => request.routeOptions.url ?? 'none';

export async function appOf(all: readonly ServedTuner[], gate: Gate, log: Log): Promise<FastifyInstance> {
  const tuners = new Map(all.map((tuner) => [tuner.name, tuner]));
  const [requests, logRefusal] = [new RequestMetrics(), refusalLog(log)];
  function refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const refusal = refusalOf(error, request.body);
    const [status, route] = [refusal.statusCode, routeOf(request)];
    requests.refused.inc({ route, status });
    logRefusal(status, route, tuners.get(nameIn(request) as string)?.name);
    if (refusal.statusCode === 401) reply.header('www-authenticate', 'Basic realm="driftgym"');
    const isFlag = request.url.startsWith(FLAGS_PATH);
    void reply.code(refusal.statusCode).send(isFlag ? flagProblemOf(refusal, request) : { error: refusal.message });
  }
  const app = Fastify({
    bodyLimit: BODY.bytes,
    requestTimeout: TIMES.request,
    keepAliveTimeout: TIMES.idle,
    // Node swaps the two timeouts if that of the headers is the longer, and looks at them only so often.
    http: { headersTimeout: TIMES.request, connectionsCheckingInterval: TIMES.check },
    routerOptions: { maxParamLength: MOST_NAME },
    frameworkErrors: refuse,
  });
  app.setValidatorCompiler(validatorCompiler);
  // The replies' schemas describe them, and checking each would only cost time.
  app.setSerializerCompiler(() => (data) => JSON.stringify(data));
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, async (_: unknown, text: string | Buffer) =>
    parseBody(text as string),
  );
  app.addHook('onRequest', (request, _, done) =>
    done(gate(request.method, request.headers, OPEN_PATHS.includes(routeOf(request)))),
  );
  app.addHook('onResponse', (request, { elapsedTime }, done) => {
    requests.seconds.observe({ route: routeOf(request) }, elapsedTime / 1000);
    done();
  });
  app.setErrorHandler(refuse);
  app.setNotFoundHandler((request, reply) =>
    refuse(
      new Refusal(404, `there is no route ${request.method} ${show(request.url)}. See /openapi.json.`),
      request,
      reply,
    ),
  );
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'driftgym', version: packageVersion() },
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer' },
          key: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
        },
      },
      security: [{}, { token: [] }, { key: [] }],
    },
    transform: jsonSchemaTransform,
  });
  function find(name: string): ServedTuner {
    const tuner = tuners.get(name);
    if (tuner) return tuner;
    throw new Refusal(404, `there is no tuner ${show(name)}. ${suggest(name, [...tuners.keys()])}`);
  }
  addTunerRoutes(app, find);
  addFlagRoutes(app, find);
  addOperatorRoutes(app, all, requests);
  return app;
}
