import { ORIGIN_HEADER } from '../lib/config/site.ts';
import { baseUrl } from './site.ts';

const HERE = 'http://gallery.invalid';

/**
 * Where a post's Back link leads: to the `ref` that rpj/watches put in its links, or to the post's card in the
 * list that the reader came from. Never to another site.
 */
export function backLink(ref: string | null, headers: Pick<Headers, 'get'>, postId: string): string | null {
  if (ref) return localPath(ref);
  const from = URL.parse(headers.get('Referer') ?? '');
  const ours = [headers.get(ORIGIN_HEADER), baseUrl(headers)];
  if (!from || !ours.includes(from.origin) || from.pathname.includes('/post/')) return null;
  const list = localPath(from.pathname + from.search);
  return list && `${list}#${encodeURIComponent(postId)}`;
}

/** A link that a visitor supplied, if a browser that followed it would stay on this site. */
function localPath(link: string): string | null {
  const url = link.startsWith('/') ? URL.parse(link, HERE) : null;
  // `/.//elsewhere` is on this site, but its path alone is not.
  if (url?.origin !== HERE || url.pathname.startsWith('//')) return null;
  return url.pathname + url.search;
}
