import { type FindMuted, muteFinder, muteKey } from '../mutes.ts';
import type { Post } from '../post.ts';
import { authorDid, HOLDS, type Hold, isHeld, type PostRecord, toPost } from '../record.ts';
import { type Store, scanHash } from '../store.ts';
import { readAuthors } from './authors.ts';
import type { Page, Range } from './pages.ts';
import { load, parseLoaded } from './posts.ts';

// What keeps spam out, as operators see it. None of it is public.

/** The collection's note that says which new posts wait. */
export const HOLD_NOTE = 'hold';

export async function holding({ redis, keys }: Store): Promise<Hold | 'nothing'> {
  const note = await redis.hget(keys.notes, HOLD_NOTE);
  return HOLDS.find((hold) => hold === note) ?? 'nothing';
}

/** As they were typed. */
export async function mutes({ redis, keys }: Store): Promise<string[]> {
  return (await redis.hvals(keys.mutes)).sort();
}

export async function readMutes(store: Store): Promise<FindMuted> {
  return muteFinder(await mutes(store));
}

/** The muted words that these texts have. */
export async function mutedIn(store: Store, ...texts: string[]): Promise<string[]> {
  return (await readMutes(store))(...texts);
}

/** The muted words of a post's caption and alt text, but for those that it was released with. */
export function mutedWordsOf({ content, released = [] }: PostRecord, findMuted: FindMuted): string[] {
  if (!content) return [];
  const found = findMuted(content.text, ...content.pictures.map(({ alt }) => alt));
  return found.filter((words) => !released.includes(muteKey(words)));
}

export interface HeldPost {
  post: Post;
  /** Milliseconds. */
  since: number;
  muted: string[];
  /** The hold that it arrived under. */
  waits: Hold | null;
}

/** The posts that a release would show, newest first. */
export async function held(store: Store, { offset, limit }: Range): Promise<Page<HeldPost>> {
  const { redis, keys } = store;
  const [total, ids] = await Promise.all([
    redis.zcard(keys.held),
    limit > 0 ? redis.zrevrange(keys.held, offset, offset + limit - 1) : [],
  ]);
  return { total, items: await heldAmong(store, ids) };
}

/** Those of these posts that are held. */
export async function heldAmong(store: Store, ids: string[]): Promise<HeldPost[]> {
  if (ids.length === 0) return [];
  const [loaded, findMuted] = await Promise.all([load(store, store.keys.records, ids), readMutes(store)]);
  const [records, authors] = parseLoaded<PostRecord>(loaded);
  return records.filter(isHeld).map((record) => ({
    post: toPost(record, authors.get(authorDid(record))),
    since: record.hidden.held ?? 0,
    muted: mutedWordsOf(record, findMuted),
    waits: record.waits ?? null,
  }));
}

/** An account, with its handle if that is known. */
export interface Account {
  did: string;
  handle?: string | undefined;
}

export async function blocked(store: Store): Promise<Account[]> {
  return accountsOf(store, await store.redis.smembers(store.keys.excluded('blocked')));
}

/** Everyone with a post, shown or not, that muting these phrases would hold. */
export async function authorsSaying(store: Store, phrases: string[]): Promise<Account[]> {
  const findMuted = muteFinder(phrases.filter(muteKey));
  const dids = new Set<string>();
  for await (const rows of scanHash(store, store.keys.records)) {
    for (const record of rows.map(([, row]): PostRecord => JSON.parse(row)))
      if (mutedWordsOf(record, findMuted).length > 0) dids.add(authorDid(record));
  }
  return accountsOf(store, [...dids]);
}

async function accountsOf(store: Store, dids: string[]): Promise<Account[]> {
  const authors = await readAuthors(store, dids);
  return dids
    .map((did) => ({ did, handle: authors.get(did)?.author.handle }))
    .sort((a, b) => (a.handle ?? a.did).localeCompare(b.handle ?? b.did));
}
