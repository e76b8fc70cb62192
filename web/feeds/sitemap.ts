import escapeHtml from 'escape-html';
import type { Week } from '../../lib/base/time-zone.ts';
import { paths } from '../../lib/collection/paths.ts';
import { type Post, watchIdOf } from '../../lib/collection/post.ts';
import { masthead } from '../masthead.ts';
import { galleryPath, under } from '../paths.ts';
import { positive, type RouteRequest, rangeOf } from '../query.ts';
import { collection, site, timeZone } from '../site.ts';
import { classificationOf } from '../text/wording.ts';

/** Far below the protocol's 50,000 URLs, so that no request reads much of a large collection. */
const POSTS_PER_PART = 1000;
const MAX_AUTHORS = 20_000;

export function robots({ base }: RouteRequest): string {
  const closed = ['/api/', '/console$', '/console/', '/search?'].map((path) => `Disallow: ${path}\n`);
  return `User-agent: *\n${closed.join('')}\nSitemap: ${base}/sitemap.xml\n`;
}

/** The whole sitemap while it is one part, and after that the index of its parts. */
export async function sitemap({ base, query }: RouteRequest): Promise<string> {
  if (query.has('part')) return sitemapPart(base, positive(query.get('part'), 1));
  const { total } = await collection().page({}, { offset: 0, limit: 1 });
  if (total <= POSTS_PER_PART) return sitemapPart(base, 1);
  const parts = Array.from(
    { length: Math.ceil(total / POSTS_PER_PART) },
    (_, n) => `/sitemap.xml?part=${n + 1}`,
  );
  return list('sitemapindex', 'sitemap', base, parts);
}

async function sitemapPart(base: string, part: number): Promise<string> {
  const { items } = await collection().page({}, rangeOf(part, POSTS_PER_PART));
  return list('urlset', 'url', base, [
    ...new Set([...(part === 1 ? await galleries() : []), ...items.flatMap(pagesOf), ...weeksOf(items)]),
  ]);
}

/** The posts come newest first. */
function weeksOf(posts: Post[]): string[] {
  const weeks: Week[] = [];
  for (const { sortAt } of posts)
    if (sortAt < (weeks.at(-1)?.since ?? Infinity)) weeks.push(timeZone().weekOf(sortAt));
  return weeks.map(({ name }) => paths.week(name));
}

/** A post's own page, and those that exist because of it. */
function pagesOf(post: Post): string[] {
  const watchId = classificationOf(post) && watchIdOf(post);
  if (!watchId) return [paths.post(post.id)];
  const year = `/year/${new Date(post.sortAt).getUTCFullYear()}`;
  const ofNewWatch =
    post.meta?.kind === 'unique-watch' ? [paths.watch(watchId), under(post.author, '/watches')] : [];
  return [paths.post(post.id), ...ofNewWatch, year, under(post.author, year)];
}

async function galleries(): Promise<string[]> {
  const [handles, { byBrand }] = await Promise.all([collection().handles(), collection().stats()]);
  const ofWatches = site().classifierOff
    ? []
    : ['/watches', ...byBrand.map(({ brand }) => paths.brand(brand))];
  const { shown } = masthead();
  const ofTags = shown.length > 1 ? shown.map((tag) => galleryPath({ tag })) : [];
  return [
    '/',
    '/overview',
    '/people',
    '/about',
    ...ofTags,
    ...handles.slice(0, MAX_AUTHORS).map(paths.author),
    ...ofWatches,
  ];
}

function list(root: string, element: string, base: string, members: string[]): string {
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`,
    ...members.map((path) => `<${element}><loc>${escapeHtml(base + path)}</loc></${element}>`),
    `</${root}>\n`,
  ].join('\n');
}
