import { reindex } from '../reindex/reindex.ts';
import { batches, POSTS_AT_ONCE, type Store } from '../store.ts';
import { idsByTime } from '../transfer/export.ts';
import { forgetAuthors } from '../write/authors.ts';
import { transact } from '../write/transact.ts';
import { upgradeRecord } from '../write/watches.ts';

/**
 * In format 1 a watch was a chain of links between posts. Each chain becomes a record with its first post's id.
 * The trash, the undo stack and exports need no rewriting: their posts get their watches as they are written.
 */
export async function makeWatches(store: Store, onProgress: (text: string) => void): Promise<void> {
  const ids = await idsByTime(store);
  let done = 0;
  for (const batch of batches(ids, POSTS_AT_ONCE)) {
    await transact(store, async (tx) => {
      for (const { id } of await tx.load(batch)) upgradeRecord(tx, id);
    });
    done += batch.length;
    onProgress(`${done} of ${ids.length} posts read`);
  }
  // Format 1 also folded fewer letters for search.
  await reindex(store, { onProgress: () => onProgress('deriving the indexes') });
  await forgetAuthorsWithNoPost(store);
}

/** Format 1 kept their names, in Redis and in its exports. */
export async function forgetAuthorsWithNoPost(store: Store): Promise<void> {
  for (const dids of batches(await store.redis.hkeys(store.keys.authors), POSTS_AT_ONCE))
    await transact(store, (tx) => forgetAuthors(tx, dids));
}
