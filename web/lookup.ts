import { brandKey } from '../lib/collection/classification.ts';
import { decode, paths, withoutPicture } from '../lib/collection/paths.ts';
import { type Author, type Post, parsePostUri } from '../lib/collection/post.ts';
import { possibleIds } from '../lib/collection/record.ts';
import type { RouteRequest } from './query.ts';
import { collection, site } from './site.ts';

// What a segment of a page's path names. Each takes the segment as it stands in the URL.

export function findAuthor(segment: string): Promise<Author | null> {
  return collection().author(decode(segment));
}

/** With an author, only a post of theirs, whose record key is then enough even if another owns the bare id. */
export async function findPost(segment: string, author?: Author): Promise<Post | null> {
  const name = withoutPicture(segment);
  const { did = author?.did, rkey = name } = parsePostUri(name) ?? {};
  if (!did) return collection().post(name);
  const posts = await collection().posts(possibleIds({ did, rkey }));
  return posts.find((post) => post.author.did === did && did === (author?.did ?? did)) ?? null;
}

/** The first post of the watch at this address. */
export async function findWatch(segment: string): Promise<Post | null> {
  if (site().classifierOff) return null;
  const watch = await collection().watch((await findPost(segment))?.id ?? withoutPicture(segment));
  return watch && collection().post(watch.firstPostId);
}

/** The brand as the collection spells it, and how many watches it has. */
export async function findBrand(segment: string): Promise<{ brand: string; count: number } | null> {
  if (site().classifierOff) return null;
  const brand = decode(segment);
  const { byBrand } = await collection().stats();
  const key = brandKey(brand);
  const listed = byBrand.find((each) => brandKey(each.brand) === key);
  if (listed) return listed;
  // A watch whose model is not known has posts, but is not counted.
  const { items } = await collection().page({ brand }, { offset: 0, limit: 1 });
  return items[0]?.meta?.brand ? { brand: items[0].meta.brand, count: 0 } : null;
}

/** Where a page is. Empty when it is where it was asked for. */
export interface Location {
  status?: number;
  movedTo?: string;
}

/** A DID, a former handle and a handle in other letters all lead to the present one. */
export async function locateAuthor({ path, params: { handle } }: RouteRequest): Promise<Location> {
  if (!handle) return {};
  const author = await findAuthor(handle);
  if (!author) return { status: 404 };
  const home = paths.author(author.handle);
  return home === `/${handle}` ? {} : { movedTo: home + path.slice(1 + handle.length) };
}

/** A link to a post outlives its author's handle, even once another account has taken that. */
export async function locatePost(request: RouteRequest): Promise<Location> {
  const { handle, id = '' } = request.params;
  if (!handle) return {};
  const author = await findAuthor(handle);
  if (author && (await findPost(id, author))) return locateAuthor(request);
  const [rkey = ''] = withoutPicture(id).split('@');
  const post = await collection().postUnderFormerHandle(decode(handle).toLowerCase(), rkey);
  return post ? { movedTo: paths.post(post.id) } : { status: 404 };
}

export async function locateWatch({ params: { id = '' } }: RouteRequest): Promise<Location> {
  const [watchId] = (await findWatch(id))?.watchIds ?? [];
  if (!watchId) return { status: 404 };
  return watchId === withoutPicture(id) ? {} : { movedTo: paths.watch(watchId) };
}
