import escapeHtml from 'escape-html';
import { paths } from '../../lib/collection/paths.ts';
import { positive, type RouteRequest, rangeOf } from '../query.ts';
import { collection, site } from '../site.ts';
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
  const watches = items.filter((post) => classificationOf(post)?.kind === 'unique-watch');
  return list('urlset', 'url', base, [
    ...(part === 1 ? await galleries() : []),
    ...items.map(({ id }) => paths.post(id)),
    ...watches.map(({ id }) => paths.watch(id)),
  ]);
}

async function galleries(): Promise<string[]> {
  const [handles, { byBrand }] = await Promise.all([collection().handles(), collection().stats()]);
  const brands = site().classifierOff ? [] : byBrand.map(({ brand }) => paths.brand(brand));
  return ['/', '/overview', '/about', ...handles.slice(0, MAX_AUTHORS).map(paths.author), ...brands];
}

function list(root: string, element: string, base: string, members: string[]): string {
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    `<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`,
    ...members.map((path) => `<${element}><loc>${escapeHtml(base + path)}</loc></${element}>`),
    `</${root}>\n`,
  ].join('\n');
}
