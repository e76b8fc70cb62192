import type { Week } from '../lib/base/time-zone.ts';
import { brandKey } from '../lib/collection/classification.ts';
import type { Overview, YearReview } from '../lib/collection/collection.ts';
import { decode, paths, withoutPicture } from '../lib/collection/paths.ts';
import { type Author, type Post, parsePostUri } from '../lib/collection/post.ts';
import { possibleIds } from '../lib/collection/record.ts';
import type { Watch } from '../lib/collection/watch.ts';
import type { RouteRequest } from './query.ts';
import { collection, site, timeZone } from './site.ts';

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

/** By its id, a former id, or the id of one of its posts. */
export async function findWatch(segment: string): Promise<Watch | null> {
  if (site().classifierOff) return null;
  const watch = await collection().watch(withoutPicture(segment));
  const post = watch ? null : await findPost(segment);
  return post ? collection().watch(post.id) : watch;
}

/** The brand as the collection spells it, and how many watches it has. */
export async function findBrand(segment: string): Promise<{ brand: string; count: number } | null> {
  if (site().classifierOff) return null;
  const key = brandKey(decode(segment));
  return (await collection().stats()).byBrand.find(({ brand }) => brandKey(brand) === key) ?? null;
}

/** Only a year in which something was posted or sold. */
export async function findYear(segment: string, author?: Author): Promise<YearReview | null> {
  if (site().classifierOff || !/^[12]\d{3}$/.test(segment)) return null;
  const review = await collection().year(Number(segment), author?.did);
  return review.postCount + review.left.total > 0 ? review : null;
}

/** With no segment, the latest week that has a post. */
export async function findWeek(segment: string | undefined): Promise<Week | undefined> {
  if (segment) return timeZone().weekNamed(segment);
  return timeZone().weekOf((await collection().postedAround(Date.now())).last ?? Date.now());
}

/** The years that have a post, oldest first. */
export function yearsOf(byMonth: Overview['byMonth']): number[] {
  return [...new Set(byMonth.map(({ month }) => Number(month.slice(0, 4))))];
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
  const watch = await findWatch(id);
  if (!watch) return { status: 404 };
  return watch.id === decode(id) ? {} : { movedTo: paths.watch(watch.id) };
}
