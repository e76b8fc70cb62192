import type { PostView } from '../bluesky/post-view.ts';
import { BlueskyError } from '../bluesky/xrpc.ts';
import type { PostSource } from './deps.ts';

/** `until` is exclusive, and several posts can share an instant. */
const UNTIL_MARGIN_MS = 1000;
const MAX_IDLE_PAGES = 50;

/** Search showed nothing where it had shown posts before, so the end of the results proves nothing. */
export class SearchWentBlank extends BlueskyError {}

export interface SearchedPage {
  posts: PostView[];
  /** Every post newer than this has now been given. Undefined until a page has held a post. */
  edge: number | undefined;
}

interface Search {
  hashtag: string;
  pageSize: number;
  /** Milliseconds, inclusive: an earlier `edge`. Without it, the newest post. */
  until?: number;
}

/** Pages back through a hashtag. Cursors are short-lived, so a place is kept as a time. */
export async function* searchBack(source: PostSource, search: Search): AsyncGenerator<SearchedPage> {
  const seen = new Set<string>();
  let { until } = search;
  let edge = until;
  let cursor: string | undefined;
  for (let idlePages = 0; idlePages < MAX_IDLE_PAGES; ) {
    const page = await source.searchPosts({
      q: `#${search.hashtag}`,
      limit: search.pageSize,
      cursor,
      until: until === undefined ? undefined : new Date(until + UNTIL_MARGIN_MS).toISOString(),
    });
    const reached = edgeOf(page.posts);
    if (until !== undefined && !cursor) {
      if (reached === undefined && !page.cursor)
        throw new SearchWentBlank('Bluesky’s search came back empty.');
      const startedOver = seen.size > 0 && (reached ?? 0) > until + UNTIL_MARGIN_MS;
      if (startedOver) return;
    }
    const posts = page.posts.filter(({ uri }) => !seen.has(uri) && seen.add(uri));
    if (reached !== undefined) edge = Math.min(edge ?? reached, reached);
    yield { posts, edge };

    idlePages = posts.length > 0 ? 0 : idlePages + 1;
    if (page.cursor && page.cursor !== cursor) cursor = page.cursor;
    else if (!cursor || edge === until) return;
    // Paging can stop before the results do, so the last place is asked for by its time.
    else [until, cursor] = [edge, undefined];
  }
  throw new BlueskyError('Bluesky’s search keeps sending pages with nothing new on them.');
}

/** Judged by a page's last few posts, so that one with a wrong date cannot end the search. */
function edgeOf(posts: PostView[]): number | undefined {
  if (posts.length === 0) return undefined;
  return Math.max(...posts.slice(-Math.ceil(posts.length / 10)).map(({ sortAt }) => sortAt));
}
