import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { applyHashtags, hashtagList, underHashtags } from '../hashtags.ts';
import { mutedWordsOf, readMutes } from '../read/held.ts';
import { readRecords } from '../read/posts.ts';
import { authorDid, byTime, EXCLUSIONS, isShown, type PostRecord } from '../record.ts';
import { batches, POSTS_AT_ONCE, type Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Change, changesTo } from './audit.ts';

// Brings posts' `hidden` in line with the blocks, opt-outs, mutes, holds and hashtags, however many posts they reach.

/** After this long without progress, the process that began a job is taken to have died. */
const ABANDONED_MS = 5000;

/** Reads who is excluded, and gives the `hidden` field for a post of any account. */
export async function readExclusions({ redis, keys }: Store): Promise<(did: string) => PostRecord['hidden']> {
  const sets = await Promise.all(
    EXCLUSIONS.map(async (reason) => new Set(await redis.smembers(keys.excluded(reason)))),
  );
  return (did) =>
    Object.fromEntries(
      EXCLUSIONS.filter((_, at) => sets[at]?.has(did)).map((reason) => [reason, Date.now()]),
    );
}

/** Gives the `hidden` field that is due here and now. A reason that stays keeps its time. */
export async function readHiding(store: Store): Promise<(record: PostRecord) => PostRecord['hidden']> {
  const [exclusionsOf, findMuted] = await Promise.all([readExclusions(store), readMutes(store)]);
  return (record) => {
    const { blocked: _blocked, 'opted-out': _optedOut, held: _held, ...hidden } = record.hidden;
    if (!record.content) return hidden;
    const due = exclusionsOf(authorDid(record));
    if (record.waits || mutedWordsOf(record, findMuted).length > 0) due.held = Date.now();
    for (const reason of [...EXCLUSIONS, 'held'] as const)
      if (due[reason]) due[reason] = record.hidden[reason] ?? due[reason];
    return { ...hidden, ...due };
  };
}

/** Call after changing posts' words or holds. */
export async function applyHiding(tx: Transaction, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  const hiddenFor = await readHiding(tx.store);
  for (const record of await tx.load(ids)) tx.update(record.id, { hidden: hiddenFor(record) });
}

/** Goes through an author's posts, or all, once the commit is made. The posts that leave or come are added to `later`. */
export function hideAfterCommit(tx: Transaction, { did = '' }: { did?: string }, later: Change[] = []): void {
  // Each has a name of its own, so that the end of a block does not cancel the note of an unblock.
  const job = `${did} ${randomUUID()}`;
  tx.run('ZADD', tx.store.keys.unfinishedExclusions, `${Date.now()}`, job);
  tx.afterCommit.push(async () => {
    for (const change of await finish(tx.store, job)) later.push(change);
  });
}

/** All that a job keeps of a post, since it may reach every one. */
type Due = Pick<PostRecord, 'id' | 'sortAt'> & { shown: boolean };

/** Reads without the lock, so that a mute which holds few posts keeps no writer waiting. */
async function outOfLine(store: Store, job: string): Promise<Due[]> {
  const { redis, keys } = store;
  const [did] = job.split(' ');
  const [hiddenFor, hashtags] = await Promise.all([readHiding(store), hashtagList(store)]);
  const isInLine = (record: PostRecord): boolean =>
    isDeepStrictEqual(underHashtags({ ...record, hidden: hiddenFor(record) }, hashtags), {
      shownUnder: record.shownUnder,
      hidden: record.hidden,
    });
  const found: Due[] = [];
  for (const ids of batches(
    await redis.zrange(did ? keys.keptBy(did) : keys.keptIds, 0, '-1'),
    POSTS_AT_ONCE,
  )) {
    for (const record of await readRecords(store, ids))
      if (!isInLine(record)) found.push({ id: record.id, sortAt: record.sortAt, shown: isShown(record) });
    await redis.zadd(keys.unfinishedExclusions, 'XX', Date.now(), job);
  }
  return found;
}

/** Each batch follows the rules that hold by then, whatever was asked when the job began. */
async function finish(store: Store, job: string): Promise<Change[]> {
  const { redis, keys } = store;
  const due = (await outOfLine(store, job)).sort(byTime);
  // A watch's first post goes last and comes back first, so that no other has to take its place meanwhile.
  const inOrder = [...due.filter(({ shown }) => shown).reverse(), ...due.filter(({ shown }) => !shown)];
  const changes: Change[][] = [];
  for (const ids of batches(
    inOrder.map(({ id }) => id),
    POSTS_AT_ONCE,
  )) {
    const batch = await transact(store, async (tx) => {
      await applyHiding(tx, ids);
      await applyHashtags(tx, ids);
      tx.run('ZADD', keys.unfinishedExclusions, 'XX', `${Date.now()}`, job);
      return changesTo(tx, ids);
    });
    changes.push(batch.filter(({ before, after }) => !before !== !after));
  }
  await redis.zrem(keys.unfinishedExclusions, job);
  return changes.flat();
}

/** Completes what a process that was killed left half done. Cheap to call every second. */
export async function finishHiding(store: Store): Promise<void> {
  const { redis, keys } = store;
  for (const job of await redis.zrangebyscore(keys.unfinishedExclusions, '-inf', Date.now() - ABANDONED_MS))
    await finish(store, job);
}

/** A record from elsewhere or from earlier, hidden for the reasons that hold here and now. */
export function hiddenHere(
  record: PostRecord,
  hiddenFor: (record: PostRecord) => PostRecord['hidden'],
): PostRecord {
  return { ...record, hidden: hiddenFor(record), meta: undefined, watchIds: undefined };
}
