import { claimOf, lastWatchId } from '../claims.ts';
import { showsOneWatch } from '../classification.ts';
import { authorDid, type PostRecord } from '../record.ts';
import { DETAILS, type WatchRecord } from '../watch.ts';
import type { Transaction } from '../write/transaction.ts';
import { deriveWatches } from '../write/watches.ts';
import type { Reversal, Undoable } from './audit.ts';

// What goes when an author takes their posts away: their watches' details, and the copies that undo keeps.

/** Erases the details of those of an author's watches that `isDue` picks. Gives their ids. */
export async function eraseDetails(
  tx: Transaction,
  did: string,
  isDue: (watch: WatchRecord) => Promise<boolean> = async () => true,
): Promise<string[]> {
  const { redis, keys } = tx.store;
  const erased: string[] = [];
  for (const watch of await tx.watches.load(await redis.zrange(keys.described(did), 0, '-1'))) {
    if (!(await isDue(watch))) continue;
    tx.watches.update(
      watch.id,
      Object.fromEntries([...DETAILS, 'described'].map((field) => [field, undefined])),
    );
    erased.push(watch.id);
  }
  return erased;
}

/** Call after erasing posts. A watch keeps its details while it has a post, shown or not. Gives those that lost them. */
export async function eraseDetailsOf(tx: Transaction, erased: PostRecord[]): Promise<string[]> {
  const { redis, keys } = tx.store;
  await deriveWatches(tx);
  const watchesOf = async (posts: PostRecord[]): Promise<Set<string | undefined>> => {
    const ids = new Set<string | undefined>();
    for (const post of posts) ids.add((await tx.watchNow(lastWatchId(post)))?.id);
    return ids;
  };
  const lostPosts = await watchesOf(erased);
  const ids: string[] = [];
  for (const did of new Set(erased.map(authorDid))) {
    const due = await eraseDetails(tx, did, async ({ id }) => {
      const watch = await tx.watchNow(id);
      if (watch?.shown) return false;
      const kept = (await tx.load(await redis.zrange(keys.keptBy(did), 0, '-1'))).filter(
        ({ content }) => content,
      );
      const stillWorn = await watchesOf(kept.filter((post) => showsOneWatch(claimOf(post))));
      return kept.length === 0 || (lostPosts.has(watch?.id) && !stillWorn.has(watch?.id));
    });
    ids.push(...due);
  }
  return ids;
}

/** Takes these watches' details, and these posts' removed pictures, out of the undo stack. */
export async function dropReversals(
  tx: Transaction,
  watchIds: string[],
  postIds: string[] = [],
): Promise<void> {
  if (watchIds.length + postIds.length === 0) return;
  const { redis, keys } = tx.store;
  const goes = (step: Reversal): boolean =>
    (step.type === 'picture' && postIds.includes(step.id)) ||
    (step.type === 'watch' && watchIds.includes(step.id) && DETAILS.some((detail) => detail === step.field));
  const rows = await redis.lrange(keys.undoStack, 0, -1);
  for (const [at, row] of rows.entries()) {
    const undoable: Undoable = JSON.parse(row);
    const reversals = undoable.reversals.filter((step) => !goes(step));
    if (reversals.length < undoable.reversals.length)
      tx.run('LSET', keys.undoStack, `${at}`, JSON.stringify({ ...undoable, reversals }));
  }
}
