import { decode, withoutPicture } from '../paths.ts';
import type { Post } from '../post.ts';
import { authorDid, possibleIds } from '../record.ts';
import type { Store } from '../store.ts';
import { knownAuthor } from './authors.ts';
import { posts, readRecords } from './posts.ts';

const MAX_CANDIDATES = 10;
const ELLIPSIS = /(?:…|\.{3})$/;
const AT_URI = /^at:\/\/([^/]+)\/app\.bsky\.feed\.post\/([^/?#]+)/;
/** On bsky.app, its other clients and the gallery, the author stands before `/post/`, if anywhere. */
const WEB_PATH = /(?:\/([^/]+))?\/(?:post|watch)\/([^/]+)\/?$/;

function addressIn(text: string): { author: string | undefined; key: string } | null {
  const path = text.replace(/^(?:https?:\/\/)?[^/]*/, '').replace(/[?#].*/, '');
  const [, author, key] = AT_URI.exec(text) ?? WEB_PATH.exec(path) ?? [];
  return key ? { author: author && decode(author), key: withoutPicture(key) } : null;
}

/** The id of the post, shown or not, that a whole id, a URL or an AT URI names. Never matches a prefix. */
export async function identify(store: Store, text: string): Promise<string | null> {
  // `RKEY@DID` also names a post whose id is the bare key.
  const [rkey = '', owner] = withoutPicture(text.trim()).split(/@(?=did:)/);
  const { author, key } = addressIn(text.trim()) ?? { author: owner, key: rkey };
  if (!author) return (await store.redis.hexists(store.keys.records, key)) ? key : null;
  const did = author.startsWith('did:') ? author : (await knownAuthor(store, author))?.did;
  const records = did ? await readRecords(store, possibleIds({ did, rkey: key })) : [];
  return records.find((record) => authorDid(record) === did)?.id ?? null;
}

/** The shown posts that have this record key. It is unique only within one account. */
export async function postsWithKey(store: Store, rkey: string): Promise<Post[]> {
  return posts(store, [rkey, ...(await idsStartingWith(store, `${rkey}@`))]);
}

/** The shown post that a link under a handle meant, when its author still had that handle. */
export async function postUnderFormerHandle(
  store: Store,
  handle: string,
  rkey: string,
): Promise<Post | null> {
  for (const post of await postsWithKey(store, rkey)) {
    const [[record], gaveItUp] = await Promise.all([
      readRecords(store, [post.id]),
      store.redis.hexists(store.keys.didsByHandle, `${handle} ${post.author.did}`),
    ]);
    if (gaveItUp || record?.prefixes.includes(`user-${handle}`)) return post;
  }
  return null;
}

function idsStartingWith({ redis, keys }: Store, prefix: string): Promise<string[]> {
  return redis.zrangebylex(keys.shownIds, `[${prefix}`, `[${prefix}\u{10ffff}`, 'LIMIT', 0, MAX_CANDIDATES);
}

/** The shown posts that an id in any form may mean: none, one, or some candidates for a prefix. */
export async function resolve(store: Store, form: string): Promise<Post[]> {
  const text = form.trim();
  const id = await identify(store, text);
  if (id !== null) return posts(store, [id]);

  const prefix = text.replace(ELLIPSIS, '');
  if (prefix === '' || prefix.includes('/')) return [];
  // Phones capitalise the first letter, and the keys that Bluesky makes are in lower case.
  for (const spelling of new Set([prefix, prefix.toLowerCase()])) {
    const ids = await idsStartingWith(store, spelling);
    if (ids.length > 0) return posts(store, ids);
  }
  return [];
}
