import { entryUri } from '../post.ts';
import type { KnownAuthor } from '../read/authors.ts';
import { isShown } from '../record.ts';
import { type Store, scanHash } from '../store.ts';
import { transact } from '../write/transact.ts';
import { writeEntry } from './entry.ts';

/**
 * Older data lists an author's posts by their positions in the main list, which every new post shifts, and the
 * README's layout has no such lists. Both get lists of URIs, and the entries that those name.
 */
export async function mendHandleLists(store: Store): Promise<void> {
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
