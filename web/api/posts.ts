import type { Filter, Page, Range } from '../../lib/collection/collection.ts';
import { entryUri, type Facet, type Picture, type Post } from '../../lib/collection/post.ts';
import { HttpError } from '../http-error.ts';
import { findPost } from '../lookup.ts';
import { tagFilter } from '../masthead.ts';
import { absoluteUrl } from '../paths.ts';
import { brandIn, handleIn, pageIn, pageSizeIn, type RouteRequest, rangeOf, tagIn } from '../query.ts';
import { collection, site } from '../site.ts';
import { profileUrl } from '../text/rich-text.ts';
import { classificationOf } from '../text/wording.ts';

/** rpj/watches lists pictures, unless it watches certain handles: then it lists posts. */
function listsPosts(): boolean {
  return site().handles.length > 0;
}

/** Null when nothing can match. */
async function filterIn(query: URLSearchParams): Promise<Filter | null> {
  const [handle, brand, tag] = [handleIn(query), brandIn(query), tagFilter(tagIn(query))];
  if (!handle) return { brand, tag };
  const author = await collection().author(handle);
  return author && { did: author.did, brand, tag };
}

export async function pageOfPosts({ base, query }: RouteRequest): Promise<object> {
  const [page, pageSize] = [pageIn(query), pageSizeIn(query)];
  const filter = await filterIn(query);
  const { items, total } = filter
    ? await itemsIn(base, filter, rangeOf(page, pageSize))
    : { items: [], total: 0 };
  return { posts: items, totalCount: total, hasMore: page * pageSize < total, page, pageSize };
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
export async function* allPosts({ base, query }: RouteRequest): AsyncGenerator<string> {
  const filter = await filterIn(query);
  let opened = false;
  for await (const page of filter ? collection().allPages(filter) : []) {
    const items = page.flatMap((post) => itemsOf(base, post));
    if (items.length === 0) continue;
    yield (opened ? ',' : '[') + JSON.stringify(items).slice(1, -1);
    opened = true;
  }
  yield opened ? ']' : '[]';
}

function itemsOf(base: string, post: Post): Item[] {
  if (listsPosts()) return [postItem(base, post)];
  return post.pictures.toReversed().map((picture) => pictureItem(base, post, picture));
}

export async function onePost({ base, params: { id = '' } }: RouteRequest): Promise<object> {
  const post = await findPost(id);
  if (!post) throw new HttpError(404, 'There is no post with that id.');
  const meta = classificationOf(post);
  // Guesses are for the console.
  const guesses = { suggestions: undefined, sold: undefined, catalogue: undefined, members: undefined };
  const watchIds = meta ? post.watchIds : [];
  return {
    ...toItem(base, post, post.uri, post.pictures),
    watchMeta: meta && { ...meta, ...guesses },
    watchIds,
  };
}

/** A post in the shape that rpj/watches serves. `id` and `imageAlts` are our own. */
interface Item {
  uri: string;
  authorHandle: string;
  authorDisplayName: string;
  text: string;
  imageUrls: string[];
  createdAt: string;
  postUrl: string;
  facets?: Facet[];
  id: string;
  imageAlts: string[];
}

function toItem(base: string, post: Post, uri: string, pictures: Picture[]): Item {
  const { handle, displayName } = post.author;
  return {
    uri,
    authorHandle: handle,
    authorDisplayName: displayName || handle,
    text: post.text,
    imageUrls: pictures.map(({ fullsize }) => absoluteUrl(base, fullsize)),
    createdAt: post.createdAt,
    postUrl: `${profileUrl(handle)}/post${post.uri.slice(post.uri.lastIndexOf('/'))}`,
    facets: post.facets,
    id: post.id,
    imageAlts: pictures.map(({ alt }) => alt),
  };
}

function pictureItem(base: string, post: Post, picture: Picture): Item {
  return toItem(base, post, entryUri(post.uri, picture.index), [picture]);
}

/** Named after its first picture, with its hero moved to the front. */
function postItem(base: string, post: Post): Item {
  const { uri, pictures, hero } = post;
  const heroFirst = [...pictures.slice(hero, hero + 1), ...pictures.toSpliced(hero, 1)];
  return toItem(base, post, entryUri(uri, pictures[0]?.index ?? 0), heroFirst);
}
