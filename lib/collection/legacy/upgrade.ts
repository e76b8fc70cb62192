import { createHash } from 'node:crypto';
import { applyEdits } from '../curate/edits.ts';
import { hideAfterCommit } from '../curate/hiding.ts';
import { checkFormat, FORMAT } from '../format.ts';
import { MAIN_PREFIX } from '../keys.ts';
import { entryUri, type IncomingPost } from '../post.ts';
import type { KnownAuthor } from '../read/authors.ts';
import { isShown, possibleIdsOf } from '../record.ts';
import { POSTS_AT_ONCE, type Store, scanHash } from '../store.ts';
import { transact } from '../write/transact.ts';
import { adopt, type DatedEntry, type Unreadable } from './adopt.ts';
import { readEntry, writeEntry } from './entry.ts';
import { fingerprint } from './scripts.ts';

/** A post has two on average. */
const ROWS_AT_ONCE = 2 * POSTS_AT_ONCE;

export interface UpgradeListeners {
  /** Counts rows of rpj/watches' lists. Not called when there are none to read. */
  onProgress?(done: number, total: number): void;
  onProblem?(message: string): void;
}

export interface Upgraded {
  imported: number;
  unreadable: number;
}

/**
 * Takes in whatever rpj/watches has written since we last ran, in place. It costs a few commands when there is
 * nothing, and can be interrupted and run again at any point.
 */
export async function upgrade(store: Store, listeners: UpgradeListeners = {}): Promise<Upgraded> {
  const { redis, keys } = store;
  const opened = await checkFormat(store);
  const [now, [known, interrupted]] = await Promise.all([
    fingerprint(store),
    redis.mget(keys.fingerprint, keys.importing),
  ]);
  if (opened && now === known && !interrupted) return { imported: 0, unreadable: 0 };
  await redis.mset(keys.importing, 1, keys.fingerprint, now, keys.format, FORMAT);

  const lists = await listsToRead(store);
  const total = lists.reduce((sum, { length }) => sum + length, 0);
  const result = { imported: 0, unreadable: 0 };
  let done = 0;
  const keep = async ({ key, place, row, fault }: Unreadable): Promise<void> => {
    result.unreadable++;
    const name = `${key} ${createHash('sha1').update(row).digest('hex')}`;
    if (await redis.hsetnx(keys.unreadable, name, JSON.stringify({ key, place, row }))) {
      listeners.onProblem?.(
        `Skipped ${key} [${place}]: ${fault}. The row is kept, with a copy in ${keys.unreadable}.`,
      );
    }
  };

  for (const { prefix, length } of lists) {
    for await (const { entries, faulty, rows } of oldestFirst(store, prefix, length)) {
      const { added, unreadable } = await transact(store, (tx) => adopt(tx, prefix, entries));
      for (const row of [...faulty, ...unreadable]) await keep(row);
      result.imported += added.length;
      done += rows;
      listeners.onProgress?.(done, total);
    }
    // In this order: a post that joins the main list also joins its author's, which must be whole by then.
    if (prefix === MAIN_PREFIX) await mendHandleLists(store);
    else await addToMainList(store, prefix, length);
  }

  if (total > 0) {
    await transact(store, async (tx) => tx.run('copy', keys.canonical, keys.legacy.canonical));
    const [, newest] = (await redis.zrevrange(keys.posts({}), 0, 0, 'WITHSCORES')).flat();
    if (newest && (result.imported > 0 || interrupted)) await redis.set(keys.importedUpTo, newest);
    // Only now, because a held post leaves the lists that were being read.
    if (await redis.exists(keys.mutes)) await transact(store, async (tx) => hideAfterCommit(tx, {}));
    for (const problem of (await applyEdits(store)).problems) listeners.onProblem?.(problem);
  }
  await redis.del(keys.importing);
  return result;
}

/** The time of the newest post from rpj/watches or an export, in milliseconds: where a search should take up. */
export async function importedUpTo({ redis, keys }: Store): Promise<number | null> {
  const time = await redis.get(keys.importedUpTo);
  return time === null ? null : Number(time);
}

/** The main list, then the lists for single users that rpj/watches' README describes. */
async function listsToRead({ redis, keys }: Store): Promise<{ prefix: string; length: number }[]> {
  const prefixes = new Set([MAIN_PREFIX, 'doodles', ...(await redis.hvals(keys.users))]);
  const [head = '', tail = ''] = keys.legacy.posts('*').split('*');
  for await (const found of redis.scanStream({ match: keys.legacy.posts('*'), count: 10_000 })) {
    const names = (found as string[]).map((key) => key.slice(head.length, -tail.length));
    for (const prefix of names) if (/^(?:doodles|user)-/.test(prefix)) prefixes.add(prefix);
  }
  const lists = await Promise.all(
    [...prefixes].map(async (prefix) => {
      const key = keys.legacy.posts(prefix);
      return { prefix, length: (await redis.type(key)) === 'list' ? await redis.llen(key) : 0 };
    }),
  );
  return lists.filter(({ length }) => length > 0);
}

/** Counts from the tail, where new posts move nothing. */
async function* oldestFirst(
  { redis, keys }: Store,
  prefix: string,
  length: number,
): AsyncGenerator<{ entries: DatedEntry[]; faulty: Unreadable[]; rows: number }> {
  const key = keys.legacy.posts(prefix);
  let sortAt = 0;
  for (let read = 0; read < length; read += ROWS_AT_ONCE) {
    const rows = await redis.lrange(key, -Math.min(read + ROWS_AT_ONCE, length), -read - 1);
    const entries: DatedEntry[] = [];
    const faulty: Unreadable[] = [];
    for (const [at, row] of rows.reverse().entries()) {
      const entry = readEntry(row);
      if ('fault' in entry) {
        faulty.push({ key, place: `${length - 1 - read - at}`, row, fault: entry.fault });
        continue;
      }
      // A date in the future, or no date at all, takes the place of the post stored before it.
      const createdAt = Date.parse(entry.content.createdAt);
      if (createdAt <= Date.now()) sortAt = createdAt;
      entries.push({ ...entry, sortAt });
    }
    yield { entries, faulty, rows: rows.length };
  }
}

/** Posts that stood only in a user's list. */
async function addToMainList(store: Store, prefix: string, length: number): Promise<void> {
  for await (const { entries } of oldestFirst(store, prefix, length)) {
    await transact(store, async (tx) => {
      for (const { id, prefixes } of await tx.load(entries.flatMap(({ uri }) => possibleIdsOf(uri)))) {
        if (!prefixes.includes(MAIN_PREFIX)) tx.update(id, { prefixes: [...prefixes, MAIN_PREFIX] });
      }
    });
  }
}

/**
 * Older data lists an author's posts by their positions in the main list, which every new post shifts, and the
 * README's layout has no such lists. Both get lists of URIs, and the entries that those name.
 */
async function mendHandleLists(store: Store): Promise<void> {
  const { redis, keys } = store;
  for await (const rows of scanHash(store, keys.authors)) {
    const authors = rows.map(([, row]) => (JSON.parse(row) as KnownAuthor).author);
    const oldest = await Promise.all(
      authors.map(({ handle }) => redis.lindex(keys.legacy.handlePosts(handle), -1)),
    );
    for (const { did } of authors.filter((_, at) => !oldest[at]?.startsWith('at://')))
      await rewrite(store, did);
  }
}

function rewrite(store: Store, did: string): Promise<void> {
  const { legacy } = store.keys;
  return transact(store, async (tx) => {
    const begun = new Set<string>();
    for (const record of (
      await tx.load(await store.redis.zrevrange(store.keys.posts({ did }), 0, -1))
    ).filter(isShown)) {
      const { handle } = record.content.author;
      if (!begun.has(handle)) {
        begun.add(handle);
        tx.run('DEL', legacy.handlePosts(handle));
        tx.run('SADD', legacy.handles, handle);
      }
      for (const picture of record.content.pictures.toReversed()) {
        const uri = entryUri(record.uri, picture.index);
        tx.run('RPUSH', legacy.handlePosts(handle), uri);
        tx.run('SETNX', legacy.entry(uri), writeEntry(record, picture));
      }
    }
  });
}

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
