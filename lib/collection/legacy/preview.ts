import { MAIN_PREFIX } from '../keys.ts';
import type { IncomingPost } from '../post.ts';
import type { Store } from '../store.ts';
import { readEntry } from './entry.ts';
import { checkFormat } from './upgrade.ts';

const ROWS_AT_ONCE = 1000;

/** For a dry run, which may not open an rpj/watches database: its posts, or none once it is open. */
export async function unopenedPosts(store: Store): Promise<Pick<IncomingPost, 'uri' | 'facets'>[]> {
  if (await checkFormat(store)) return [];
  const key = store.keys.legacy.posts(MAIN_PREFIX);
  const facetsByUri = new Map<string, IncomingPost['facets']>();
  for (let read = 0; ; read += ROWS_AT_ONCE) {
    const rows = await store.redis.lrange(key, read, read + ROWS_AT_ONCE - 1);
    if (rows.length === 0) return Array.from(facetsByUri, ([uri, facets]) => ({ uri, facets }));
    for (const entry of rows.map(readEntry))
      if ('uri' in entry) facetsByUri.set(entry.uri, entry.content.facets);
  }
}
