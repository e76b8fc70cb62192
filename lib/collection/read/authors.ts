import type { Author } from '../post.ts';
import { readFields, type Store } from '../store.ts';

export interface KnownAuthor {
  author: Author;
  /** When they had this name, in milliseconds. */
  asOf: number;
}

export async function readAuthors(store: Store, dids: string[]): Promise<Map<string, KnownAuthor>> {
  const rows = await readFields(store, store.keys.authors, [...new Set(dids)]);
  return new Map([...rows].map(([did, row]) => [did, JSON.parse(row)]));
}

/** Anyone who ever had a post here, by DID or by any handle that they have had. */
export async function knownAuthor(store: Store, handleOrDid: string): Promise<Author | null> {
  const did = handleOrDid.startsWith('did:')
    ? handleOrDid
    : await store.redis.hget(store.keys.didsByHandle, handleOrDid.replace(/^@/, '').toLowerCase());
  return (did && (await readAuthors(store, [did])).get(did)?.author) || null;
}

/** As `knownAuthor`, but only while they have a post that is shown. */
export async function author(store: Store, handleOrDid: string): Promise<Author | null> {
  const known = await knownAuthor(store, handleOrDid);
  return known && (await store.redis.exists(store.keys.posts({ did: known.did }))) ? known : null;
}

export async function handles({ redis, keys }: Store): Promise<string[]> {
  return (await redis.smembers(keys.legacy.handles)).sort();
}
