import type { Kind } from '../lib/collection/classification.ts';
import { paths } from '../lib/collection/paths.ts';
import type { Author } from '../lib/collection/post.ts';
import type { Status, WatchSort } from '../lib/collection/watch.ts';

export const FEED_FORMATS = {
  rss: { name: 'RSS', path: '/rss.xml', type: 'application/rss+xml' },
  atom: { name: 'Atom', path: '/atom.xml', type: 'application/atom+xml' },
  json: { name: 'JSON Feed', path: '/feed.json', type: 'application/feed+json' },
};

/** Which posts a gallery shows. */
export interface GalleryView {
  author?: Author;
  brand?: string;
  kind?: Kind;
  tag?: string;
  page?: number;
}

export function galleryPath({ author, brand, kind, tag, page }: GalleryView): string {
  return withQuery(under(author, '') || '/', { brand, kind, tag, page });
}

/** Which watches the box shows. */
export interface BoxView extends Omit<GalleryView, 'kind' | 'tag'> {
  status?: Status;
  sort?: WatchSort;
}

export function boxPath({ author, brand, status, sort, page }: BoxView): string {
  return withQuery(under(author, '/watches'), { brand, status, sort: sort === 'worn' ? null : sort, page });
}

/** An author's version of a page, or everyone's. */
export function under(author: Author | undefined, path: string): string {
  return author ? paths.author(author.handle) + path : path;
}

/** Leaves out what is empty, and the first page's number, so that a view has one address. */
export function withQuery(path: string, values: Record<string, string | number | null | undefined>): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) {
    if (value && !(name === 'page' && value === 1)) query.set(name, `${value}`);
  }
  return query.size > 0 ? `${path}?${query}` : path;
}

/** The sample's pictures have root-relative URLs; all others are absolute already. */
export function absoluteUrl(base: string, url: string): string {
  return url.startsWith('/') ? base + url : url;
}

/** A link that a visitor supplied, if a browser that followed it would stay on this site. */
export function localPath(link: string | null): string | null {
  const here = 'http://gallery.invalid';
  const url = link?.startsWith('/') ? URL.parse(link, here) : null;
  // `/.//elsewhere` is on this site, but its path alone is not.
  if (url?.origin !== here || url.pathname.startsWith('//')) return null;
  return url.pathname + url.search;
}
