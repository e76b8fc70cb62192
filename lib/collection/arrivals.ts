import type { Post } from './post.ts';
import { posts } from './read/posts.ts';
import { type Store, spread } from './store.ts';
import type { Transaction } from './write/transaction.ts';

// When the latest posts were collected, which may be long after they were written.

const KEPT = 5000;

export function noteArrivals(tx: Transaction, ids: string[]): void {
  if (ids.length === 0) return;
  const { arrivals } = tx.store.keys;
  tx.runAll(
    spread(
      'ZADD',
      arrivals,
      ids.flatMap((id) => [`${Date.now()}`, id]),
    ),
  );
  tx.run('ZREMRANGEBYRANK', arrivals, '0', `${-KEPT - 1}`);
}

/** Those that are shown, the latest first. With `isPartial`, more may have come. */
export async function arrivedSince(store: Store, ms: number): Promise<{ items: Post[]; isPartial: boolean }> {
  const ids = await store.redis.zrevrangebyscore(store.keys.arrivals, '+inf', `(${ms}`);
  return { items: await posts(store, ids), isPartial: ids.length === KEPT };
}
