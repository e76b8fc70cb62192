import type { ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { ORIGIN_HEADER } from '../../lib/config/site.ts';
import type { Handler } from '../http/handler.ts';
import { RETRY_AFTER, Refusal } from '../http/refusal.ts';
import { site } from '../site.ts';
import { Answer, AnswerCache } from './answer.ts';
import { type Route, routeFor } from './routes.ts';
import { sendAnswer, sendRefusal, sendStream } from './send.ts';

/**
 * Answers the feeds and the JSON API, and passes every other request to `pages`. They are not Next routes
 * because Next's routing alone takes longer than reading and writing a page of posts.
 */
export function serveData(pages: Handler, logger: Logger): Handler {
  const cache = new AnswerCache();

  async function answer(route: Route, key: string, response: ServerResponse): Promise<void> {
    const { method, headers } = response.req;
    if (method !== 'GET' && method !== 'HEAD' && !route.anyMethod) {
      throw new Refusal(405, 'Method not allowed', { Allow: 'GET, HEAD' });
    }
    if ('stream' in route) return sendStream(response, route.type, route.stream);
    if ('fixed' in route) return sendAnswer(response, route.type, new Answer(route.fixed));
    const fresh = headers['cache-control']?.includes('no-cache');
    sendAnswer(
      response,
      route.type,
      fresh ? new Answer(await route.render()) : await cache.get(key, route.render),
    );
  }

  return async (request, response) => {
    const { url = '/' } = request;
    const [path = ''] = url.split('?', 1);
    const base = site().siteUrl ?? `${request.headers[ORIGIN_HEADER]}`;
    const route = routeFor(base, path.replace(/\/$/, ''), new URLSearchParams(url.slice(path.length)));
    if (!route) return pages(request, response);
    try {
      await answer(route, base + url, response);
    } catch (err) {
      if (err instanceof Refusal) return sendRefusal(response, err);
      if ((err as NodeJS.ErrnoException).code === 'ERR_STREAM_PREMATURE_CLOSE') return;
      logger.error({ err }, `The gallery could not answer ${path}.`);
      if (response.headersSent) return;
      sendRefusal(
        response,
        new Refusal(503, 'The collection cannot be read just now. Try again shortly.', RETRY_AFTER),
      );
    }
  };
}
