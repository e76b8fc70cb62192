import { isDeepStrictEqual } from 'node:util';
import { foldTag } from '../../base/hashtags.ts';
import { type Hashtag, hashtagList, underHashtags } from '../hashtags.ts';
import { isShown, type PostRecord } from '../record.ts';
import { type Store, scanHash } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Change, logAction } from './audit.ts';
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
export async function writeHashtag(tx: Transaction, hashtag: Hashtag, later: Change[]): Promise<void> {
  writeList(tx, withHashtag(await hashtagList(tx.store), hashtag), later);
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

/** An owner adds a hashtag, or takes one out with the posts that have no other. Gives the posts that come or leave. */
export async function setHashtag(store: Store, hashtag: Hashtag, actor: string): Promise<Change[]> {
  const { name, state } = hashtag;
  const changes: Change[] = [];
  await transact(store, async (tx) => {
    const was = stateIn(await hashtagList(store), name) ?? 'removed';
    if (was === state) return;
    await writeHashtag(tx, hashtag, changes);
    const summary = `${state === 'removed' ? 'Took out' : 'Added'} #${name}`;
    logAction(tx, { actor, action: 'hashtag', summary, changes: [] }, [
      { type: 'hashtag', name, state: was },
    ]);
  });
  return changes;
}

/** How many of the posts that are shown would leave with this hashtag. */
export async function postsLeavingWith(store: Store, name: string): Promise<number> {
  const list = withHashtag(await hashtagList(store), { name, state: 'removed' });
  const leaving = new Set<string>();
  for await (const rows of scanHash(store, store.keys.records)) {
    for (const record of rows.map(([, row]): PostRecord => JSON.parse(row)))
      if (isShown(record) && underHashtags(record, list).hidden['hashtag-removed']) leaving.add(record.id);
  }
  return leaving.size;
}
