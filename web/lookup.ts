import { brandKey } from '../lib/collection/classification.ts';
import { decode, withoutPicture } from '../lib/collection/paths.ts';
import { type Author, type Post, parsePostUri, watchIdOf } from '../lib/collection/post.ts';
import { possibleIds } from '../lib/collection/record.ts';
import { collection } from './collection.ts';
import { site } from './site.ts';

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

/** A link to a post outlives its author's handle, even once another account has taken that. */
export function findPostOfFormer(handle: string, segment: string): Promise<Post | null> {
  const [rkey = ''] = withoutPicture(segment).split('@');
  return collection().postUnderFormerHandle(decode(handle).toLowerCase(), rkey);
}

/** The first post of the watch that the named post shows. */
export async function findWatch(segment: string): Promise<Post | null> {
  const post = site().classifierOff ? null : await findPost(segment);
  const id = post && watchIdOf(post);
  if (!id) return null;
  return id === post.id ? post : collection().post(id);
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
