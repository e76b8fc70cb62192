import { DAY_SECONDS } from '../../base/durations.ts';
import { UserError } from '../../base/errors.ts';
import { authorsRow } from '../override.ts';
import { authorDid, type Erasure, isGone, type PostRecord } from '../record.ts';
import type { Store } from '../store.ts';
import { forgetAuthors } from '../write/authors.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Actor, type Change, changesTo, inWords, listOf, logAction } from './audit.ts';
import { EDITED_FIELDS, loadShown, writeField } from './fields.ts';
import { dropReversals, eraseDetailsOf } from './forget.ts';
import { dropRequests } from './inbox.ts';

/** How long an operator's removal can be undone. Then Redis drops the last copy of the post. */
export const TRASH_DAYS = 7;

/** Leaves a tombstone that keeps the id taken. */
export function erasePost(tx: Transaction, record: PostRecord, erased: Erasure): void {
  const { id } = record;
  tx.update(id, { content: undefined, erased, hidden: {} });
  if (erased === 'expired') return;
  // The prefixes hold the author's handle.
  tx.update(id, { verdict: undefined, prefixes: [], waits: undefined, released: undefined });
  for (const field of EDITED_FIELDS) writeField(tx, field, id, undefined);
  tx.run('DEL', tx.store.keys.trash(id));
  tx.run('HDEL', tx.store.keys.legacy.prices, id);
}

/** Call after erasing posts that their authors took away: it erases what was kept of them outside the records. */
export async function eraseTraces(tx: Transaction, records: PostRecord[]): Promise<void> {
  await forgetAuthors(tx, records.map(authorDid));
  const postIds = records
    .filter(({ removedPictures, override }) => removedPictures?.length || authorsRow(override))
    .map(({ id }) => id);
  await dropReversals(tx, await eraseDetailsOf(tx, records), postIds);
  await dropRequests(tx, ({ postId }) => records.some(({ id }) => id === postId));
}

/** Removes posts for good: storing one again is refused. An author's own removal cannot be undone. */
export function remove(
  store: Store,
  ids: string[],
  actor: Actor,
  { byAuthor = false } = {},
): Promise<Change[]> {
  return transact(store, async (tx) => {
    const records = await tx.load(ids);
    const unknown = ids.find((id) => !tx.get(id)) ?? records.find(isGone)?.id;
    if (unknown !== undefined) throw new UserError(`There is no post ${unknown} in the collection.`);
    for (const record of records) {
      erasePost(tx, record, 'removed');
      if (!byAuthor)
        tx.run(
          'SET',
          store.keys.trash(record.id),
          JSON.stringify(record),
          'EX',
          `${TRASH_DAYS * DAY_SECONDS}`,
        );
    }
    if (byAuthor) await eraseTraces(tx, records);
    const changes = await changesTo(tx, ids);
    const action = { actor, action: 'remove', summary: `Removed ${listOf(ids)}`, changes: inWords(changes) };
    if (ids.length === 0) return [];
    const entry = logAction(tx, action, byAuthor ? [] : records.map(({ id }) => ({ type: 'removal', id })));
    return changes.map((change) => ({ ...change, entry }));
  });
}

/** Removes the picture `#imageN` of a post for good. Removing its last picture removes the post. */
export async function removePicture(store: Store, id: string, index: number, actor: Actor): Promise<Change> {
  const change = await transact(store, async (tx) => {
    const { content, removedPictures = [] } = await loadShown(tx, id);
    const picture = content.pictures.find((each) => each.index === index);
    if (!picture) {
      const numbers = content.pictures.map((each) => each.index).join(', ');
      throw new UserError(`${id} has no image number ${index}. It has ${numbers}.`);
    }
    const pictures = content.pictures.filter((each) => each !== picture);
    if (pictures.length === 0) return undefined;
    tx.update(id, { content: { ...content, pictures }, removedPictures: [...removedPictures, index] });
    const changes = await changesTo(tx, [id]);
    const summary = `Removed #image${index} of ${id}`;
    logAction(tx, { actor, action: 'remove', summary, changes: inWords(changes) }, [
      { type: 'picture', id, picture },
    ]);
    return changes[0];
  });
  return change ?? ((await remove(store, [id], actor))[0] as Change);
}
