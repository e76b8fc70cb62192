import type { Filter, Page, Range } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import { collection } from '../collection.ts';
import { brandIn, handleIn, pageIn, pageSizeIn, rangeOf } from '../http/query.ts';
import { site } from '../site.ts';
import { type Item, pictureItem, postItem } from './items.ts';

const POSTS_PER_CHUNK = 200;

/** rpj/watches lists pictures, unless it watches certain handles: then it lists posts. */
function listsPosts(): boolean {
  return site().handles.length > 0;
}

/** Null when nothing can match. */
async function filterIn(query: URLSearchParams): Promise<Filter | null> {
  const [handle, brand] = [handleIn(query), brandIn(query)];
  if (!handle) return { brand };
  const author = await collection().author(handle);
  return author && { did: author.did, brand };
}

export async function pageOfPosts(base: string, query: URLSearchParams): Promise<string> {
  const [page, pageSize] = [pageIn(query), pageSizeIn(query)];
  const filter = await filterIn(query);
  const { items, total } = filter
    ? await itemsIn(base, filter, rangeOf(page, pageSize))
    : { items: [], total: 0 };
  return JSON.stringify({
    posts: items,
    totalCount: total,
    hasMore: page * pageSize < total,
    page,
    pageSize,
  });
}

async function itemsIn(base: string, filter: Filter, range: Range): Promise<Page<Item>> {
  if (listsPosts()) {
    const { items, total } = await collection().page(filter, range);
    return { items: items.map((post) => postItem(base, post)), total };
  }
  const { items, total } = await collection().entries(filter, range);
  return { items: items.map(({ post, picture }) => pictureItem(base, post, picture)), total };
}

/** One JSON array in pieces, each read only when the one before has been taken. */
export async function* allPosts(base: string, query: URLSearchParams): AsyncGenerator<string> {
  const filter = await filterIn(query);
  let cursor: string | undefined;
  let opened = false;
  while (filter) {
    const chunk = await collection().pageAfter(filter, cursor, POSTS_PER_CHUNK);
    const items = chunk.items.flatMap((post) => itemsOf(base, post));
    if (items.length > 0) {
      yield (opened ? ',' : '[') + JSON.stringify(items).slice(1, -1);
      opened = true;
    }
    cursor = chunk.cursor;
    if (!cursor) break;
  }
  yield opened ? ']' : '[]';
}

function itemsOf(base: string, post: Post): Item[] {
  if (listsPosts()) return [postItem(base, post)];
  return post.pictures.toReversed().map((picture) => pictureItem(base, post, picture));
}
