import { append, batches, POSTS_AT_ONCE, type Store, spread } from '../store.ts';
import { idsByTime } from '../transfer/export.ts';
import { forgetAuthors } from '../write/authors.ts';
import { projectWords } from '../write/indexes.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { deriveWatches, upgradeRecord } from '../write/watches.ts';

/** The indexes that followed links or counted by them, and the words, which are now folded further. */
const OUTDATED = ['referrers:', 'watch:', 'count:watches:', 'count:brands:', 'word:', 'vocabulary'];

/**
 * In format 1 a watch was a chain of links between posts. Each chain becomes a record with its first post's id.
 * The trash, the undo stack and exports need no rewriting: their posts get their watches as they are written.
 */
export async function makeWatches(store: Store, onProgress: (text: string) => void): Promise<void> {
  await dropOutdatedIndexes(store);
  const ids = await idsByTime(store);
  let done = 0;
  for (const batch of batches(ids, POSTS_AT_ONCE)) {
    await transact(store, async (tx) => {
      for (const { id } of await tx.load(batch)) upgradeRecord(tx, id);
      await deriveWatches(tx);
      indexWords(tx, batch);
    });
    done += batch.length;
    onProgress(`${done} of ${ids.length} posts`);
  }
  await forgetAuthorsWithNoPost(store);
  await countPostsByAuthor(store);
}

/** A commit counts only what it changes, and format 1 had no such count to start from. */
async function countPostsByAuthor(store: Store): Promise<void> {
  const { redis, keys } = store;
  for (const dids of batches(await redis.hkeys(keys.authors), POSTS_AT_ONCE)) {
    await transact(store, async (tx) => {
      const counts = await Promise.all(dids.map((did) => redis.zcard(keys.posts({ did }))));
      const scored = dids.flatMap((did, at) => (counts[at] ? [`${counts[at]}`, did] : []));
      tx.runAll(spread('ZADD', keys.postsByAuthor, scored));
    });
  }
}

async function dropOutdatedIndexes(store: Store): Promise<void> {
  const { redis, keys } = store;
  const prefixes = OUTDATED.map((name) => keys.anyIndex.replace('*', name));
  for await (const found of redis.scanStream({ match: keys.anyIndex, count: 10_000 })) {
    const outdated = (found as string[]).filter((key) => prefixes.some((prefix) => key.startsWith(prefix)));
    await transact(store, async (tx) => {
      // Once there are watches, these keys have been dropped, and hold what was derived since.
      if (await redis.exists(keys.watches)) return;
      for (const some of batches(outdated, POSTS_AT_ONCE)) tx.run('UNLINK', ...some);
    });
  }
}

function indexWords(tx: Transaction, ids: string[]): void {
  const { keys } = tx.store;
  const postsByWord = new Map<string, string[]>();
  for (const record of ids.flatMap((id) => tx.get(id) ?? [])) {
    const time = `${record.sortAt}`;
    for (const word of projectWords(record)) append(postsByWord, word, time, record.id);
  }
  for (const [word, posts] of postsByWord) tx.runAll(spread('ZADD', keys.word(word), posts));
  const vocabulary = [...postsByWord.keys()].flatMap((word) => ['0', word]);
  tx.runAll(spread('ZADD', keys.vocabulary, vocabulary));
}

/** Format 1 kept their names, in Redis and in its exports. */
export async function forgetAuthorsWithNoPost(store: Store): Promise<void> {
  for (const dids of batches(await store.redis.hkeys(store.keys.authors), POSTS_AT_ONCE))
    await transact(store, (tx) => forgetAuthors(tx, dids));
}
