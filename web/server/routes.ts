import { match } from 'path-to-regexp';
import { decode } from '../../lib/collection/paths.ts';
import { allPosts, onePost, pageOfPosts } from '../api/posts.ts';
import { pricing } from '../api/pricing.ts';
import { config, watchStats } from '../api/site.ts';
import { oneWatch, pageOfWatches, watchesCsv } from '../api/watches.ts';
import { describeFeedGenerator, didDocument, feedSkeleton } from '../feeds/bluesky.ts';
import { loadFeed } from '../feeds/feed.ts';
import { WRITERS } from '../feeds/formats.ts';
import { robots, sitemap } from '../feeds/sitemap.ts';
import { HttpError } from '../http-error.ts';
import { findWatch, type Location, locateAuthor, locatePost, locateWatch } from '../lookup.ts';
import { FEED_FORMATS } from '../paths.ts';
import { boxPreview, weekPreview, yearPreview } from '../previews/previews.ts';
import { findWatchInPost, listingsVersion } from '../pricing.ts';
import { MAX_QUERY_LENGTH, type RouteRequest, wordsIn } from '../query.ts';
import { collection } from '../site.ts';

export const JSON_TYPE = 'application/json';

interface AnyRoute {
  /** It does not follow the collection's version. If it reads only settings, it is served while Redis is away. */
  uncached?: boolean;
}

/** Rendered by the `page.tsx` at the same path under `web/app/`, which may still answer `notFound()`. */
export interface PageRoute extends AnyRoute {
  /** The query parameters that it reads. It is given no others. */
  page: string[];
  locate?: (request: RouteRequest) => Promise<Location>;
  /** The version of what it shows besides the collection. */
  version?: (request: RouteRequest) => Promise<string>;
}

/** Answered without Next, whose routing alone takes longer than reading and writing a page of posts. */
export interface DataRoute extends AnyRoute {
  type: string;
  body?: (request: RouteRequest) => string | Promise<string | Buffer>;
  /** Some requests are answered piece by piece instead, and never cached. */
  stream?: (request: RouteRequest) => AsyncGenerator<string> | undefined;
  /** JSON with headers of its own, never cached. */
  answer?: (request: RouteRequest) => Promise<{ body: object; headers: Record<string, string> }>;
  anyMethod?: boolean;
}

/** Every public address. The first pattern that matches wins, and braces mark what may be left out. */
export const ROUTES: Record<string, PageRoute | DataRoute> = {
  '/api/posts': {
    ...json(pageOfPosts),
    stream: (request) => (request.query.get('paginate') === 'true' ? undefined : allPosts(request)),
  },
  '/api/posts/*id': json(onePost),
  '/api/watches': json(pageOfWatches),
  '/api/watches/:id': json(oneWatch),
  '/api/watch-stats': json(watchStats),
  '/api/custom-users': json(() => collection().handles()),
  '/api/pricing': { type: JSON_TYPE, answer: pricing },
  '/api/version': json(async () => ({ version: await collection().version() })),
  // rpj/watches answers this one whatever the method.
  '/api/config': { ...json(config), uncached: true, anyMethod: true },
  '/api/*unknown': json(() => Promise.reject(new HttpError(404, 'There is no such route.'))),

  [FEED_FORMATS.rss.path]: feed('rss'),
  [FEED_FORMATS.atom.path]: feed('atom'),
  [FEED_FORMATS.json.path]: feed('json'),
  '/.well-known/did.json': { ...json(didDocument), uncached: true },
  '/xrpc/app.bsky.feed.describeFeedGenerator': json(describeFeedGenerator),
  '/xrpc/app.bsky.feed.getFeedSkeleton': json(feedSkeleton),
  '/watches.csv': { type: 'text/csv; charset=utf-8', stream: watchesCsv },
  '{/:handle}/watches/preview.jpg': { type: 'image/jpeg', body: boxPreview, uncached: true },
  '{/:handle}/year/:year/preview.jpg': { type: 'image/jpeg', body: yearPreview, uncached: true },
  '/week/:week/preview.jpg': { type: 'image/jpeg', body: weekPreview, uncached: true },
  '/sitemap.xml': { type: 'application/xml; charset=utf-8', body: sitemap },
  '/robots.txt': { type: 'text/plain; charset=utf-8', body: robots, uncached: true },

  '/about': { page: [], uncached: true },
  '/search': {
    page: ['q', 'tag', 'page'],
    locate: async ({ query }) => ({ status: wordsIn(query).length > MAX_QUERY_LENGTH ? 400 : 200 }),
  },
  '/people': { page: ['page'] },
  '/week': { page: [] },
  '/week/:week': { page: [] },
  '/brand/:brand': { page: ['tag', 'page'] },
  '/watch/:id': { page: ['page'], locate: locateWatch, version: listingsVersion(findWatch) },
  '{/:handle}/post/:id': { page: ['ref'], locate: locatePost, version: listingsVersion(findWatchInPost) },
  '{/:handle}/watches': { page: ['brand', 'status', 'sort', 'page'], locate: locateAuthor },
  '{/:handle}/year/:year': { page: [], locate: locateAuthor },
  '{/:handle}/overview': { page: [], locate: locateAuthor },
  '{/:handle}': { page: ['brand', 'kind', 'tag', 'page'], locate: locateAuthor },
};

const MATCHERS = Object.entries(ROUTES).map(([pattern, route]) => ({
  route,
  matches: match<Record<string, string>>(pattern, { decode: false, sensitive: true }),
}));

export function findRoute(path: string): { route?: PageRoute | DataRoute; params: RouteRequest['params'] } {
  for (const { route, matches } of MATCHERS) {
    const found = matches(path);
    // Next fails on a path that cannot be decoded.
    if (found && ('type' in route || !path.includes('%') || decode(path) !== path))
      return { route, params: found.params };
  }
  return { params: {} };
}

function json(read: (request: RouteRequest) => unknown): DataRoute {
  return { type: JSON_TYPE, body: async (request) => JSON.stringify(await read(request)) };
}

function feed(format: keyof typeof FEED_FORMATS): DataRoute {
  const { path, type } = FEED_FORMATS[format];
  return {
    type: `${type}; charset=utf-8`,
    body: async (request) => WRITERS[format](await loadFeed(path, request)),
  };
}
