import { UserError } from '../../base/errors.ts';
import { claimOf } from '../claims.ts';
import { showsOneWatch, type Verdict } from '../classification.ts';
import { authorDid, type Erasure, type PostRecord } from '../record.ts';
import type { Store } from '../store.ts';
import { forgetAuthors } from '../write/authors.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Change, changesTo, inWords, logAction, nameOf, type Undoable } from './audit.ts';
import { EDITED_FIELDS, writeField } from './fields.ts';
import { loadShown } from './overrides.ts';

/** How long an operator's removal can be undone. Then Redis drops the last copy of the post. */
export const TRASH_DAYS = 7;

/** Only as much of a classification as holds the post's follow-ons together. */
function bareVerdict(record: PostRecord): Verdict | undefined {
  const claim = claimOf(record);
  if (!claim || !showsOneWatch(claim)) return undefined;
  const { kind, brand, model, references_post_id, confidence, classified_at } = claim;
  return { kind, brand, model, references_post_id, confidence, classified_at };
}

/** Leaves a tombstone that keeps the id taken. */
export function erasePost(tx: Transaction, record: PostRecord, erased: Erasure): void {
  const { id } = record;
  tx.update(id, { content: undefined, erased, hidden: {} });
  if (erased === 'expired') return;
  // The prefixes hold the author's handle.
  tx.update(id, { verdict: bareVerdict(record), prefixes: [] });
  for (const field of EDITED_FIELDS) writeField(tx, field, id, undefined);
  tx.run('DEL', tx.store.keys.trash(id));
  tx.run('HDEL', tx.store.keys.legacy.prices, id);
}

/** Call after erasing posts that their authors took away: it erases what was kept of them outside the records. */
export async function eraseTraces(tx: Transaction, records: PostRecord[]): Promise<void> {
  const { redis, keys } = tx.store;
  await forgetAuthors(tx, records.map(authorDid));
  const ids = new Set(records.filter(({ removedPictures }) => removedPictures?.length).map(({ id }) => id));
  if (ids.size === 0) return;
  for (const [at, row] of (await redis.lrange(keys.undoStack, 0, -1)).entries()) {
    const undoable: Undoable = JSON.parse(row);
    const reversals = undoable.reversals.filter((step) => step.type !== 'picture' || !ids.has(step.id));
    if (reversals.length < undoable.reversals.length)
      tx.run('LSET', keys.undoStack, `${at}`, JSON.stringify({ ...undoable, reversals }));
  }
}

/** Removes posts for good: storing one again is refused. An author's own removal cannot be undone. */
export function remove(
  store: Store,
  ids: string[],
  actor: string,
  { byAuthor = false } = {},
): Promise<Change[]> {
  return transact(store, async (tx) => {
    const records = await tx.load(ids);
    const unknown = ids.find(
      (id) => !tx.get(id) || tx.get(id)?.erased === 'removed' || tx.get(id)?.erased === 'deleted',
    );
    if (unknown !== undefined) throw new UserError(`There is no post ${unknown} in the collection.`);
    for (const record of records) {
      erasePost(tx, record, 'removed');
      if (!byAuthor)
        tx.run('SET', store.keys.trash(record.id), JSON.stringify(record), 'EX', `${TRASH_DAYS * 86_400}`);
    }
    if (byAuthor) await eraseTraces(tx, records);
    const changes = await changesTo(tx, ids);
    const action = { actor, action: 'remove', summary: `Removed ${nameOf(ids)}`, changes: inWords(changes) };
    if (ids.length > 0)
      logAction(tx, action, byAuthor ? [] : records.map(({ id }) => ({ type: 'removal', id })));
    return changes;
  });
}

/** Removes the picture `#imageN` of a post for good. Removing its last picture removes the post. */
export async function removePicture(store: Store, id: string, index: number, actor: string): Promise<Change> {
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
