import type { ServerResponse } from 'node:http';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { ORIGIN_HEADER } from '../../lib/config/site.ts';
import { HttpError } from '../http-error.ts';
import { withQuery } from '../paths.ts';
import type { RouteRequest } from '../query.ts';
import { collection, site } from '../site.ts';
import { type Handler, NOT_FOUND_PAGE, OUTAGE_PAGE, passToNext, renderPage } from './pages.ts';
import { Rendered, sendStream } from './response.ts';
import { type DataRoute, findRoute, JSON_TYPE, type PageRoute } from './routes.ts';

/** The console, and files. */
const NEXT_ONLY = /^\/(?:console(?:\/|$)|_next\/|__nextjs|sample\/|icon\.svg$)/;
// All of it is public, so any site's scripts may read it.
const DATA_HEADERS = { 'Access-Control-Allow-Origin': '*' };

/** Answers what `ROUTES` lists, and hands the console and files to Next. */
export function serveGallery(next: Handler, logger: Logger, dev: boolean): Handler {
  const cache = new LRUCache<string, { version: string; rendered: Rendered }>({
    max: 1000,
    maxSize: 16_000_000,
    sizeCalculation: ({ rendered }, key) => key.length + rendered.body.length,
  });

  async function sendData(route: DataRoute, request: RouteRequest, response: ServerResponse): Promise<void> {
    const headers = { ...DATA_HEADERS, 'Content-Type': route.type };
    const stream = route.stream?.(request);
    if (stream) return sendStream(response, headers, stream);
    const render = async (): Promise<Rendered> => new Rendered(200, headers, await route.body(request));
    if (route.fixed || response.req.headers['cache-control']?.includes('no-cache')) {
      return (await render()).send(response);
    }
    // Read before rendering: a write in between then costs a render, where the other order would hide it.
    const version = await collection().version();
    const key = request.base + response.req.url;
    let kept = cache.get(key);
    if (kept?.version !== version) {
      kept = { version, rendered: await render() };
      cache.set(key, kept);
    }
    kept.rendered.send(response);
  }

  async function sendPage(
    route: PageRoute | undefined,
    request: RouteRequest,
    response: ServerResponse,
  ): Promise<void> {
    const { req } = response;
    const path = request.path.replace(/(?<=.)\/$/, '');
    if (route && !route.fixed) await collection().version();
    const { status = route ? 200 : 404, movedTo } = (await route?.locate?.(request)) ?? {};
    const to = movedTo ?? (route && path !== request.path ? path : undefined);
    if (to) return new Rendered(308, { Location: to + req.url?.slice(request.path.length) }).send(response);
    if (dev) return passToNext(next, req, response);
    const query = Object.fromEntries((route?.page ?? []).map((name) => [name, request.query.get(name)]));
    const url = status === 404 ? NOT_FOUND_PAGE : withQuery(path, query);
    const headers = { [ORIGIN_HEADER]: req.headers[ORIGIN_HEADER], referer: req.headers.referer ?? '' };
    (await renderPage(next, url, headers, status)).send(response);
  }

  return async (incoming, response) => {
    const { url = '/', method, headers } = incoming;
    const [path = ''] = url.split('?', 1);
    const { route, params } = findRoute(path);
    const isData = route && 'type' in route;
    const base = site().siteUrl ?? `${headers[ORIGIN_HEADER]}`;
    const request = { base, path, params, query: new URLSearchParams(url.slice(path.length)) };
    try {
      // Next would render a page for any method. Only the console has forms.
      const takesAny = path.startsWith('/console/') || (isData && route.anyMethod);
      if (method !== 'GET' && method !== 'HEAD' && !takesAny) {
        throw new HttpError(405, 'Method not allowed', { Allow: 'GET, HEAD' });
      }
      if (NEXT_ONLY.test(path)) return await passToNext(next, incoming, response);
      await (isData ? sendData(route, request, response) : sendPage(route, request, response));
    } catch (err) {
      if (err instanceof HttpError) return sendError(response, err);
      if ((err as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE') return;
      logger.error({ err }, `The gallery could not answer ${path}.`);
      if (response.headersSent) return;
      if (!isData) return (await renderPage(next, OUTAGE_PAGE, {}, 503)).send(response);
      const message = 'The collection cannot be read just now. Try again shortly.';
      sendError(response, new HttpError(503, message, { 'Retry-After': '5' }));
    }
  };
}

function sendError(response: ServerResponse, { status, body, headers }: HttpError): void {
  new Rendered(status, { ...DATA_HEADERS, ...headers, 'Content-Type': JSON_TYPE }, JSON.stringify(body)).send(
    response,
  );
}
