import type { ServerResponse } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { CLIENT_HEADER, ORIGIN_HEADER } from '../../lib/config/site.ts';
import { HttpError, unavailable } from '../http-error.ts';
import type { Location } from '../lookup.ts';
import { readMasthead } from '../masthead.ts';
import { withQuery } from '../paths.ts';
import type { RouteRequest } from '../query.ts';
import { site } from '../site.ts';
import { ResponseCache } from './cache.ts';
import { type Handler, NOT_FOUND_PAGE, OUTAGE_PAGE, passToNext, renderPage } from './pages.ts';
import { Rendered, sendStream } from './response.ts';
import { type DataRoute, findRoute, JSON_TYPE, type PageRoute } from './routes.ts';

/** The console, and files. */
const NEXT_ONLY = /^\/(?:console(?:\/|$)|_next\/|__nextjs|sample\/|icon\.svg$)/;
const PATIENCE_MS = 250;
// All of it is public, so any site's scripts may read it.
const DATA_HEADERS = { 'Access-Control-Allow-Origin': '*' };

/** Answers what `ROUTES` lists, and hands the console and files to Next. */
export function serveGallery(next: Handler, logger: Logger, dev: boolean): Handler {
  // Apart, so that a crawler's pages do not push out the feeds.
  const [data, pages] = [new ResponseCache(8), new ResponseCache(1)];

  async function sendData(route: DataRoute, request: RouteRequest, response: ServerResponse): Promise<void> {
    const headers = { ...DATA_HEADERS, 'Content-Type': route.type };
    const stream = route.stream?.(request);
    if (stream) return readMasthead().then(() => sendStream(response, headers, stream));
    const answer = await route.answer?.(request);
    if (answer)
      return new Rendered(200, { ...headers, ...answer.headers }, JSON.stringify(answer.body)).send(response);
    const render = async (): Promise<Rendered> => {
      await prepare(route);
      return new Rendered(200, headers, await route.body?.(request));
    };
    if (route.uncached) return (await render()).send(response);
    await data.send(response, request.base + response.req.url, render);
  }

  async function sendPage(
    route: PageRoute | undefined,
    request: RouteRequest,
    response: ServerResponse,
  ): Promise<void> {
    const { base, query } = request;
    const path = request.path.replace(/(?<=.)\/$/, '');
    const search = withQuery(
      '',
      Object.fromEntries((route?.page ?? []).map((name) => [name, query.get(name)])),
    );
    const locate = async (): Promise<Location> => {
      if (!route) return { status: 404 };
      return path === request.path ? ((await route.locate?.(request)) ?? {}) : { movedTo: path };
    };
    const render = async (): Promise<Rendered> => {
      const [{ status, movedTo }] = await Promise.all([locate(), prepare(route)]);
      if (movedTo) return new Rendered(308, { Location: movedTo + search });
      return renderPage(next, status === 404 ? NOT_FOUND_PAGE : path + search, base, status);
    };
    const version = await route?.version?.(request);
    if (dev && !(await locate()).movedTo)
      return prepare(route).then(() => passToNext(next, response.req, response));
    if (route?.uncached) return (await render()).send(response);
    await pages.send(response, base + request.path + search, render, version);
  }

  return async (incoming, response) => {
    const { url = '/', method, headers } = incoming;
    const [path = ''] = url.split('?', 1);
    const { route, params } = findRoute(path);
    const isData = route && 'type' in route;
    const base = site().siteUrl ?? `${headers[ORIGIN_HEADER]}`;
    const query = new URLSearchParams(url.slice(path.length));
    const [client, userAgent] = [`${headers[CLIENT_HEADER]}`, headers['user-agent'] ?? ''];
    const request = { base, path, params, query, client, userAgent };
    try {
      if (isData && method === 'OPTIONS' && !route.anyMethod)
        return void response.writeHead(204, DATA_HEADERS).end();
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
      if (!isData) return (await renderPage(next, OUTAGE_PAGE, base, 503)).send(response);
      sendError(response, unavailable('The collection cannot be read just now.'));
    }
  };
}

/** What is served while Redis is away makes do with the last masthead. */
async function prepare(route: PageRoute | DataRoute | undefined): Promise<void> {
  await (route?.uncached
    ? Promise.race([readMasthead().catch(() => {}), setTimeout(PATIENCE_MS)])
    : readMasthead());
}

function sendError(response: ServerResponse, { status, body, headers }: HttpError): void {
  new Rendered(status, { ...DATA_HEADERS, ...headers, 'Content-Type': JSON_TYPE }, JSON.stringify(body)).send(
    response,
  );
}
