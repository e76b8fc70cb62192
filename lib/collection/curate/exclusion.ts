import { randomUUID } from 'node:crypto';
import { knownAuthor } from '../read/authors.ts';
import { authorDid, EXCLUSIONS, type Exclusion, isShown, type PostRecord } from '../record.ts';
import { batches, POSTS_AT_ONCE, type Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Change, changesTo, logAction } from './audit.ts';
import { eraseWordsOf } from './forget.ts';
import { dropRequests } from './inbox.ts';

// An operator's block and an author's opt-out are kept apart, so that neither can lift the other.

/** After this long without progress, the process that began an exclusion is taken to have died. */
const ABANDONED_MS = 5000;

/**
 * Hides or shows the author's posts, and gives the ids that this commit changes. If they are more than one commit
 * takes, the rest follow before `transact` returns, and their changes are added to `later`.
 */
export async function setExcluded(
  tx: Transaction,
  did: string,
  reason: Exclusion,
  excluded: boolean,
  later: Change[] = [],
): Promise<string[]> {
  const { store } = tx;
  tx.run(excluded ? 'SADD' : 'SREM', store.keys.excluded(reason), did);
  if (excluded && reason === 'opted-out') await eraseWordsOf(tx, did);
  if (excluded) await dropRequests(tx, ({ from }) => from.did === did);
  const [first = [], ...rest] = await batchesOf(store, did, excluded);
  if (rest.length > 0) {
    // Each has a name of its own, so that the end of a block does not cancel the note of an unblock.
    const job = `${did} ${randomUUID()}`;
    tx.run('ZADD', store.keys.unfinishedExclusions, `${Date.now()}`, job);
    tx.afterCommit.push(async () => {
      for (const change of await finish(store, job, rest)) later.push(change);
    });
  }
  const records = await tx.load(first);
  for (const record of records) setHidden(tx, record, reason, excluded);
  return records.filter((record) => isShown(record) !== isShown(tx.get(record.id))).map(({ id }) => id);
}

function setHidden(tx: Transaction, { id, hidden }: PostRecord, reason: Exclusion, excluded: boolean): void {
  const { [reason]: since = Date.now(), ...others } = hidden;
  tx.update(id, { hidden: excluded ? { ...others, [reason]: since } : others });
}

/** A watch's first post goes last and comes back first, so that no other has to take its place meanwhile. */
async function batchesOf({ redis, keys }: Store, did: string, hiding: boolean): Promise<string[][]> {
  const ids = await redis.zrange(keys.keptBy(did), 0, '-1');
  return [...batches(hiding ? ids.reverse() : ids, POSTS_AT_ONCE)];
}

/** Each batch follows the exclusions that hold by then, whatever was asked when the job began. */
async function finish(store: Store, job: string, rest: string[][]): Promise<Change[]> {
  const { redis, keys } = store;
  const changes: Change[][] = [];
  for (const ids of rest) {
    const batch = await transact(store, async (tx) => {
      const hiddenFor = await readExclusions(store);
      for (const record of (await tx.load(ids)).filter(({ content }) => content)) {
        const due = hiddenFor(authorDid(record));
        for (const reason of EXCLUSIONS) setHidden(tx, tx.get(record.id) ?? record, reason, reason in due);
      }
      tx.run('ZADD', keys.unfinishedExclusions, 'XX', `${Date.now()}`, job);
      return changesTo(tx, ids);
    });
    changes.push(batch.filter(({ before, after }) => !before !== !after));
  }
  await redis.zrem(keys.unfinishedExclusions, job);
  return changes.flat();
}

/** Completes what a process that was killed left half done. Cheap to call every second. */
export async function finishExclusions(store: Store): Promise<void> {
  const { redis, keys } = store;
  for (const job of await redis.zrangebyscore(keys.unfinishedExclusions, '-inf', Date.now() - ABANDONED_MS)) {
    const [did = ''] = job.split(' ');
    await finish(store, job, await batchesOf(store, did, (await excluded(store, [did])).length > 0));
  }
}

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

/** Those of these accounts that are blocked or have opted out. */
export async function excluded(store: Store, dids: string[]): Promise<string[]> {
  const hiddenFor = await readExclusions(store);
  return dids.filter((did) => Object.keys(hiddenFor(did)).length > 0);
}

/** A record from elsewhere or from earlier, hidden for the exclusions that hold here and now. */
export function underExclusions(
  record: PostRecord,
  hiddenFor: (did: string) => PostRecord['hidden'],
): PostRecord {
  const { blocked: _blocked, 'opted-out': _optedOut, ...absence } = record.hidden;
  const now = record.content ? hiddenFor(authorDid(record)) : {};
  for (const reason of EXCLUSIONS)
    if (now[reason] && record.hidden[reason]) now[reason] = record.hidden[reason];
  return { ...record, hidden: { ...absence, ...now }, meta: undefined, watchIds: undefined };
}

const VERBS = { blocked: ['Unblocked', 'Blocked'], 'opted-out': ['Opted in', 'Opted out'] };

async function change(
  store: Store,
  did: string,
  reason: Exclusion,
  excluded: boolean,
  actor: string,
): Promise<string[]> {
  const later: Change[] = [];
  const first = await transact(store, async (tx) => {
    if (Boolean(await store.redis.sismember(store.keys.excluded(reason), did)) === excluded) return [];
    const author = await knownAuthor(store, did);
    const [before, after] = excluded ? ['included', reason] : [reason, 'included'];
    const summary = `${VERBS[reason][Number(excluded)]} ${author ? `@${author.handle}` : did}`;
    logAction(
      tx,
      {
        actor,
        action: excluded ? 'exclude' : 'include',
        summary,
        changes: [{ subject: did, before, after }],
      },
      // An author's own wish is not the operator's to undo.
      reason === 'blocked' ? [{ type: 'exclusion', did, reason, excluded: !excluded }] : [],
    );
    return setExcluded(tx, did, reason, excluded, later);
  });
  return [...first, ...later.map(({ id }) => id)];
}

/** Hides an author's posts and refuses their new ones. Gives the ids that it hid. */
export function exclude(store: Store, did: string, reason: Exclusion, actor: string): Promise<string[]> {
  return change(store, did, reason, true, actor);
}

/** Gives the ids that are shown again. */
export function include(store: Store, did: string, reason: Exclusion, actor: string): Promise<string[]> {
  return change(store, did, reason, false, actor);
}
