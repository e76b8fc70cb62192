import { createServer, type OutgoingHttpHeaders, type Server, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type createNext from 'next';
import type { RequestHandler } from 'next/dist/server/next.js';
import type { ApiError } from '../../gateway/http/api-error.ts';
import { clientOf, RateLimiter } from '../../gateway/http/rate-limit.ts';
import { packagePath } from '../../lib/base/package-root.ts';
import { localUrl } from '../../lib/config/settings.ts';
import { CLIENT_HEADER, ORIGIN_HEADER, SITE_VARIABLE, type Site } from '../../lib/config/site.ts';
import { serveGallery } from '../../web/server/serve.ts';
import type { Deps } from '../deps.ts';
import { bodyFits, MAX_BODY_BYTES, originOf } from './request.ts';

/** For a request's headers and body to arrive. */
const REQUEST_TIMEOUT_MS = 30_000;

/** The gallery's HTTP server, not yet listening: Next in this process, behind a limit per client. */
export async function createGallery(deps: Deps, dev: boolean): Promise<Server> {
  const { gallery, http } = deps.settings;
  const next = await loadNext(deps, dev);
  const handle = serveGallery(next, deps.logger, dev);
  const limiter = http.rateLimitPerMinute > 0 && new RateLimiter(http.rateLimitPerMinute, 'requests');

  return createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, async (request, response) => {
    const fits = bodyFits(request);
    const client = clientOf(request, http.trustedProxies);
    if (limiter && !request.url?.startsWith('/_next/static/')) {
      try {
        await limiter.consume(client);
      } catch (refusal) {
        const { status, message, details } = refusal as ApiError;
        return refuse(response, status, `Too many requests. ${message}`, {
          'Retry-After': details.retryAfterSeconds,
        });
      }
    }
    // In the shape of the gateway's errors, which the console shows.
    if (!(await fits))
      return refuse(response, 413, { message: `The body is over the limit of ${MAX_BODY_BYTES} bytes.` });
    request.headers[CLIENT_HEADER] = client;
    request.headers[ORIGIN_HEADER] =
      originOf(request, http.trustedProxies) ?? localUrl(gallery.host, gallery.port);
    await handle(request, response);
  });
}

async function loadNext(deps: Deps, dev: boolean): Promise<RequestHandler> {
  // Next and React read these as they load, so they are loaded after.
  Object.assign(process.env, {
    NODE_ENV: dev ? 'development' : 'production',
    NEXT_TELEMETRY_DISABLED: '1',
    [SITE_VARIABLE]: JSON.stringify(siteOf(deps)),
  });
  const next: typeof createNext.default = createRequire(import.meta.url)('next');
  // Next takes over a server's `Upgrade` requests, for its reload socket, and hangs up on all others.
  // Outside development it gets an idle server for that, and clients that offer HTTP/2 are answered.
  const httpServer = dev ? undefined : createServer();
  const app = next({ dir: packagePath('web'), dev, port: deps.settings.gallery.port, httpServer });
  await app.prepare();
  return app.getRequestHandler();
}

function siteOf({ settings, redisUrl }: Deps): Site {
  return {
    redisUrl,
    namespace: settings.namespace,
    hashtags: settings.hashtags,
    timeZone: settings.timeZone,
    handles: settings.handles,
    siteTitle: settings.gallery.title,
    siteUrl: settings.gallery.url,
    sourceUrl: settings.gallery.sourceUrl,
    sample: settings.sample,
    classifierOff: settings.classifier.model === 'off',
    appViewUrl: settings.bluesky.appViewUrl,
    ebay: settings.ebay,
    gatewayUrl: settings.gateway.url,
  };
}

function refuse(
  response: ServerResponse,
  status: number,
  error: unknown,
  headers?: OutgoingHttpHeaders,
): void {
  response
    .writeHead(status, { 'Content-Type': 'application/json', ...headers })
    .end(JSON.stringify({ error }));
}
