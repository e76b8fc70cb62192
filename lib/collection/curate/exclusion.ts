import { readAuthors } from '../read/authors.ts';
import type { Account } from '../read/held.ts';
import { type Exclusion, isShown } from '../record.ts';
import { POSTS_AT_ONCE, type Store } from '../store.ts';
import { authorOperations } from '../write/authors.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Actor, type Change, listOf, logAction } from './audit.ts';
import { eraseWordsOf } from './forget.ts';
import { hideAfterCommit, readExclusions } from './hiding.ts';
import { dropRequests } from './inbox.ts';

// An operator's block and an author's opt-out are kept apart, so that neither can lift the other.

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
  const { redis, keys } = tx.store;
  tx.run(excluded ? 'SADD' : 'SREM', keys.excluded(reason), did);
  if (excluded && reason === 'opted-out') await eraseWordsOf(tx, did);
  if (excluded) await dropRequests(tx, ({ from }) => from.did === did);
  const ids = await redis.zrange(keys.keptBy(did), 0, '-1');
  const room = Math.max(0, POSTS_AT_ONCE - tx.drafts().length);
  if (ids.length > room) hideAfterCommit(tx, { did }, later);
  const records = await tx.load((excluded ? ids.reverse() : ids).slice(0, room));
  for (const { id, hidden } of records) {
    const { [reason]: since = Date.now(), ...others } = hidden;
    tx.update(id, { hidden: excluded ? { ...others, [reason]: since } : others });
  }
  return records.filter((record) => isShown(record) !== isShown(tx.get(record.id))).map(({ id }) => id);
}

/** Those of these accounts that are blocked or have opted out. */
export async function excluded(store: Store, dids: string[]): Promise<string[]> {
  const hiddenFor = await readExclusions(store);
  return dids.filter((did) => Object.keys(hiddenFor(did)).length > 0);
}

const VERBS = { blocked: ['Unblocked', 'Blocked'], 'opted-out': ['Opted in', 'Opted out'] };

/** The posts that left or came back, and the audit entry, unless it was so already. */
interface Excluded {
  ids: string[];
  entry?: string;
}

async function change(
  store: Store,
  accounts: Account[],
  reason: Exclusion,
  excluded: boolean,
  actor: Actor,
): Promise<Excluded> {
  const { redis, keys } = store;
  const later: Change[] = [];
  const first = await transact(store, async (tx): Promise<Excluded> => {
    const already = new Set(await redis.smembers(keys.excluded(reason)));
    const handles = new Map(accounts.map(({ did, handle }) => [did, handle]));
    const dids = [...handles.keys()].filter((did) => already.has(did) !== excluded);
    if (dids.length === 0) return { ids: [] };
    const authors = await readAuthors(store, dids);
    const names = dids.map((did) => {
      const handle = authors.get(did)?.author.handle ?? handles.get(did);
      // An account with no post needs a name too, to be listed and unblocked by.
      if (handle && !authors.has(did)) tx.runAll(authorOperations(keys, { did, handle, displayName: '' }, 0));
      return handle ? `@${handle}` : did;
    });
    const [before, after] = excluded ? ['included', reason] : [reason, 'included'];
    const entry = logAction(
      tx,
      {
        actor,
        action: excluded ? 'exclude' : 'include',
        summary: `${VERBS[reason][Number(excluded)]} ${listOf(names, 'accounts')}`,
        changes: dids.map((subject) => ({ subject, before, after })),
      },
      // An author's own wish is not the operator's to undo.
      reason === 'blocked'
        ? dids.map((did) => ({ type: 'exclusion', did, reason, excluded: !excluded }))
        : [],
    );
    const ids: string[] = [];
    for (const did of dids) ids.push(...(await setExcluded(tx, did, reason, excluded, later)));
    return { ids, entry };
  });
  return { ...first, ids: [...first.ids, ...later.map(({ id }) => id)] };
}

/** Hides an author's posts and refuses their new ones. Gives the ids that it hid. */
export async function exclude(store: Store, did: string, reason: Exclusion, actor: Actor): Promise<string[]> {
  return (await change(store, [{ did }], reason, true, actor)).ids;
}

/** Gives the ids that are shown again. */
export async function include(store: Store, did: string, reason: Exclusion, actor: Actor): Promise<string[]> {
  return (await change(store, [{ did }], reason, false, actor)).ids;
}

/** Blocks or unblocks many accounts as one change. */
export function setBlocked(
  store: Store,
  accounts: Account[],
  blocked: boolean,
  actor: Actor,
): Promise<Excluded> {
  return change(store, accounts, 'blocked', blocked, actor);
}
