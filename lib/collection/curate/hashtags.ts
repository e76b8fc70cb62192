import { isDeepStrictEqual } from 'node:util';
import { foldTag, sayTags } from '../../base/hashtags.ts';
import { type Hashtag, hashtagList, underHashtags } from '../hashtags.ts';
import { isShown, type PostRecord } from '../record.ts';
import { type Store, scanHash } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Actor, type Change, logAction } from './audit.ts';
import { hideAfterCommit } from './hiding.ts';

// Changes to the list of hashtags. The list changes in one commit, and the posts follow in batches.

function withHashtag(list: Hashtag[], { name, state }: Hashtag): Hashtag[] {
  const known = list.find((each) => foldTag(each.name) === foldTag(name));
  return known
    ? list.map((each) => (each === known ? { ...each, state } : each))
    : [...list, { name, state }];
}

function stateIn(list: Hashtag[], name: string): Hashtag['state'] | undefined {
  return list.find((each) => foldTag(each.name) === foldTag(name))?.state;
}

function writeList(tx: Transaction, list: Hashtag[], later?: Change[]): void {
  tx.run('SET', tx.store.keys.hashtags, JSON.stringify(list));
  if (list.length > 1) hideAfterCommit(tx, {}, later);
}

/** The posts that leave or come are added to `later`. */
export async function writeHashtags(tx: Transaction, hashtags: Hashtag[], later: Change[]): Promise<void> {
  writeList(tx, hashtags.reduce(withHashtag, await hashtagList(tx.store)), later);
}

/** Notes the hashtags of a setting or an export. What an owner has said here stands. */
export async function noteHashtags(store: Store, hashtags: Hashtag[]): Promise<void> {
  const merge = (list: Hashtag[]): Hashtag[] =>
    hashtags.reduce(
      (merged, each) =>
        (stateIn(merged, each.name) ?? 'set') === 'set' ? withHashtag(merged, each) : merged,
      list,
    );
  const list = await hashtagList(store);
  if (isDeepStrictEqual(list, merge(list))) return;
  await transact(store, async (tx) => writeList(tx, merge(await hashtagList(store))));
}

/** An owner adds hashtags, or takes them out with the posts that have no other. Gives the posts that come or leave. */
export async function setHashtags(
  store: Store,
  names: string[],
  state: 'added' | 'removed',
  actor: Actor,
): Promise<Change[]> {
  const changes: Change[] = [];
  await transact(store, async (tx) => {
    const list = await hashtagList(store);
    const before = names.map((name) => ({ name, state: stateIn(list, name) ?? 'removed' }));
    if (before.every((each) => each.state === state)) return;
    await writeHashtags(
      tx,
      names.map((name) => ({ name, state })),
      changes,
    );
    const summary = `${state === 'removed' ? 'Took out' : 'Added'} ${sayTags(names)}`;
    logAction(tx, { actor, action: 'hashtags', summary, changes: [] }, [
      { type: 'hashtags', hashtags: before },
    ]);
  });
  return changes;
}

/** How many of the posts that are shown would leave with these hashtags. */
export async function postsLeavingWith(store: Store, names: string[]): Promise<number> {
  const list = names.reduce(
    (rest, name) => withHashtag(rest, { name, state: 'removed' }),
    await hashtagList(store),
  );
  const leaving = new Set<string>();
  for await (const rows of scanHash(store, store.keys.records)) {
    for (const record of rows.map(([, row]): PostRecord => JSON.parse(row)))
      if (isShown(record) && underHashtags(record, list).hidden['hashtag-removed']) leaving.add(record.id);
  }
  return leaving.size;
}
