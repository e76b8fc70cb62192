import { claimOf, lastWatchId } from '../claims.ts';
import { showsOneWatch } from '../classification.ts';
import { authorsRow, cardFieldsOf, parseOverride } from '../override.ts';
import { authorDid, type PostRecord } from '../record.ts';
import { DETAILS, type WatchRecord } from '../watch.ts';
import type { Transaction } from '../write/transaction.ts';
import { deriveWatches } from '../write/watches.ts';
import type { Reversal, Undoable } from './audit.ts';
import { toRow, writeField, writeOverride } from './fields.ts';

// What goes when an author takes their posts away: their watches' details, the names that they gave, and the copies
// that undo keeps.

/** Erases the details of those of an author's watches that `isDue` picks. Gives their ids. */
async function eraseDetails(
  tx: Transaction,
  did: string,
  isDue: (watch: WatchRecord) => Promise<boolean> = async () => true,
): Promise<string[]> {
  const { redis, keys } = tx.store;
  const erased: string[] = [];
  for (const watch of await tx.watches.load(await redis.zrange(keys.described(did), 0, '-1'))) {
    if (!(await isDue(watch))) continue;
    const fields = [...DETAILS, 'byOperator', 'described', ...(watch.given?.byAuthor ? ['given'] : [])];
    tx.watches.update(watch.id, Object.fromEntries(fields.map((field) => [field, undefined])));
    erased.push(watch.id);
  }
  return erased;
}

/** For an author who opts out. What operators said of their posts stays. */
export async function eraseWordsOf(tx: Transaction, did: string): Promise<void> {
  const posts = await tx.load(await tx.store.redis.zrange(tx.store.keys.keptBy(did), 0, '-1'));
  for (const { id, override, claimed } of posts.filter(({ override }) => authorsRow(override))) {
    const { overruled, ...row } = parseOverride(override) ?? {};
    if (overruled) writeOverride(tx, id, toRow(row), claimed?.override);
    else writeField(tx, 'override', id, toRow(cardFieldsOf(row)));
  }
  await dropReversals(
    tx,
    await eraseDetails(tx, did),
    posts.map(({ id }) => id),
    { keepPictures: true },
  );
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

/** Takes these watches' details, these posts' removed pictures, and what their author said of either, out of the undo stack. */
export async function dropReversals(
  tx: Transaction,
  watchIds: string[],
  postIds: string[],
  { keepPictures = false } = {},
): Promise<void> {
  if (watchIds.length + postIds.length === 0) return;
  const { redis, keys } = tx.store;
  function goes(step: Reversal): boolean {
    if (step.type === 'picture') return !keepPictures && postIds.includes(step.id);
    if (step.type === 'override')
      return postIds.includes(step.id) && [step.value, step.replaces].some(authorsRow);
    if (step.type !== 'watch' || step.field === 'merged' || !watchIds.includes(step.id)) return false;
    const names = [step.value, step.replaces] as WatchRecord['given'][];
    return step.field !== 'given' || names.some((name) => name?.byAuthor);
  }
  const rows = await redis.lrange(keys.undoStack, 0, -1);
  for (const [at, row] of rows.entries()) {
    const undoable: Undoable = JSON.parse(row);
    const reversals = undoable.reversals.filter((step) => !goes(step));
    if (reversals.length < undoable.reversals.length)
      tx.run('LSET', keys.undoStack, `${at}`, JSON.stringify({ ...undoable, reversals }));
  }
}
