import cors from 'cors';
import express, { type Express, type Request, type RequestHandler, type Response } from 'express';
import helmet from 'helmet';
import { ANYONE, demand } from '../agent/operators/callers.ts';
import type { GatewayDeps } from './deps.ts';
import { type Authenticate, authenticator, closeOnRevoke } from './http/access.ts';
import { ApiError, redisIsDown } from './http/api-error.ts';
import { errorHandler } from './http/errors.ts';
import type { Route, RouteDeps } from './http/route.ts';
import { LIMITS } from './limits.ts';
import { Metrics } from './metrics.ts';
import { listAudit } from './routes/audit.ts';
import { chatRoutes } from './routes/chat.ts';
import { chatCompletions } from './routes/chat-completions.ts';
import { correctionRoutes } from './routes/corrections.ts';
import { listInbox } from './routes/inbox.ts';
import { mcp } from './routes/mcp.ts';
import { memoryRoutes } from './routes/memory.ts';
import { modelRoutes } from './routes/models.ts';
import { operatingRoutes } from './routes/operating.ts';
import { responses } from './routes/responses.ts';
import { reviewRoutes } from './routes/review.ts';
import { runRoutes } from './routes/runs.ts';
import { createSignIn, signOut, whoAmI } from './routes/sessions.ts';

export function createRoutes(): Route[] {
  return [
    [modelRoutes, chatCompletions, responses, mcp, chatRoutes, runRoutes],
    [reviewRoutes, correctionRoutes, listAudit, listInbox, memoryRoutes],
    [createSignIn(), whoAmI, signOut, operatingRoutes],
  ].flat(2);
}

/** The HTTP API. The caller listens. */
export function createGateway(given: GatewayDeps): Express {
  const routes = createRoutes();
  const deps: RouteDeps = { ...given, metrics: new Metrics(), routes };
  const authenticate = authenticator(deps);
  const app = express().set('etag', false);

  app.use(deps.metrics.timeRequests);
  app.use(helmet({ strictTransportSecurity: false }));
  // Any origin may ask: the key travels in a header, which no browser adds by itself.
  app.use(cors({ exposedHeaders: ['X-Run-Id', 'X-Should-Retry', 'Retry-After'], maxAge: 7200 }));

  for (const route of routes) app[route.method](route.path, serve(route, authenticate, deps));
  app.use(refuseUnknown(authenticate, routes));
  app.use(errorHandler(deps));
  return app;
}

function serve(route: Route, authenticate: Authenticate, deps: RouteDeps): RequestHandler {
  const { permission } = route;
  // `curl -d` calls JSON a form unless told otherwise, so the content type is not asked.
  const parseJson = express.json({
    type: () => true,
    limit: permission === 'open' ? LIMITS.keylessBodyBytes : LIMITS.bodyBytes,
  });
  const readBody = (request: Request, response: Response): Promise<void> =>
    new Promise((resolve, reject) =>
      parseJson(request, response, (error) => (error ? reject(error) : resolve())),
    );

  return async (request, response) => {
    const caller = permission === 'open' ? ANYONE : await authenticate(request);
    if (permission !== 'open') demand(caller, permission);
    closeOnRevoke(response, caller, deps);
    if (!route.worksWithoutRedis && deps.agent.redisHealth.fault?.kind === 'silent') throw redisIsDown();
    if (route.body) await readBody(request, response);

    const answer = await route.serve({ request, response, caller }, deps);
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
      throw new ApiError(405, 'method_not_allowed', `${path} takes ${allowed}, not ${method}.`);
    }
    const hint = "An OpenAI client's base URL ends in /v1, and /openapi.json lists every route.";
    throw new ApiError(404, 'unknown_url', `There is no route ${method} ${path}. ${hint}`);
  };
}
