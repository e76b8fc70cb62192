import cors from 'cors';
import express, { type Express, type Request, type RequestHandler, type Response } from 'express';
import helmet from 'helmet';
import type { Caller } from '../agent/turn.ts';
import type { GatewayContext } from './context.ts';
import { type Authenticate, authenticator } from './http/access.ts';
import { answerErrors } from './http/errors.ts';
import { Refusal, redisIsDown } from './http/refusal.ts';
import type { Route, RouteContext } from './http/route.ts';
import { LIMITS } from './limits.ts';
import { Metrics } from './metrics.ts';
import { createRoutes } from './routes/index.ts';

const STRANGER: Caller = { role: 'public', name: 'anyone' };

/** The HTTP API. The caller listens. */
export function createGateway(context: GatewayContext): Express {
  const services: RouteContext = { ...context, metrics: new Metrics(), routes: createRoutes() };
  const authenticate = authenticator(context);
  const app = express().set('trust proxy', context.settings.http.trustedProxies).set('etag', false);

  app.use(services.metrics.timeRequests);
  app.use(helmet({ strictTransportSecurity: false }));
  // Any origin may ask: the key travels in a header, which no browser adds by itself.
  app.use(cors({ exposedHeaders: ['X-Run-Id', 'X-Should-Retry', 'Retry-After'], maxAge: 7200 }));

  for (const route of services.routes) app[route.method](route.path, serve(route, authenticate, services));
  app.use(refuseUnknown(authenticate, services.routes));
  app.use(answerErrors(context));
  return app;
}

function serve(route: Route, authenticate: Authenticate, services: RouteContext): RequestHandler {
  // `curl -d` calls JSON a form unless told otherwise, so the content type is not asked.
  const parseJson = express.json({
    type: () => true,
    limit: route.open ? LIMITS.keylessBodyBytes : LIMITS.bodyBytes,
  });
  const readBody = (request: Request, response: Response): Promise<void> =>
    new Promise((resolve, reject) =>
      parseJson(request, response, (error) => (error ? reject(error) : resolve())),
    );

  return async (request, response) => {
    const caller = route.open ? STRANGER : await authenticate(request);
    if (!route.worksWithoutRedis && services.agent.redisHealth.fault?.kind === 'silent') throw redisIsDown();
    if (route.body) await readBody(request, response);

    const answer = await route.serve({ request, response, caller }, services);
    if (response.headersSent) return;
    response.set('Cache-Control', 'no-store');
    if (answer === undefined) response.status(204).end();
    else if (typeof answer === 'string') response.type('text').send(answer);
    else response.status(route.status ?? 200).json(answer);
  };
}

function refuseUnknown(authenticate: Authenticate, routes: Route[]): RequestHandler {
  return async (request, response) => {
    await authenticate(request);
    const { method, path } = request;
    const methods = routes
      // Unchecked pattern: it is one of our own paths, with a single segment left open.
      .filter((route) => new RegExp(`^${route.path.replace(':id', '[^/]+')}$`).test(path))
      .map((route) => route.method.toUpperCase());
    const allowed = [...new Set(methods)].join(', ');
    if (allowed) {
      response.set('Allow', allowed);
      throw new Refusal(405, 'method_not_allowed', `${path} takes ${allowed}, not ${method}.`);
    }
    const hint = "An OpenAI client's base URL ends in /v1, and /openapi.json lists every route.";
    throw new Refusal(404, 'unknown_url', `There is no route ${method} ${path}. ${hint}`);
  };
}
