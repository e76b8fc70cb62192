import { UserError } from '../../base/errors.ts';
import { brandKey, type CardField, type Classification } from '../classification.ts';
import { parseOverride } from '../override.ts';
import { watchIdOf } from '../post.ts';
import { productAddress } from '../price.ts';
import type { ShownRecord } from '../record.ts';
import type { Store } from '../store.ts';
import { nameOf } from '../watch.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { deriveWatches } from '../write/watches.ts';
import { type Actor, type Change, listOf, logAction, logCorrection, reversalsOf } from './audit.ts';
import { applyEditsTo } from './edits.ts';
import { loadShown, overrideRow, pictureAt, writeField } from './fields.ts';

/** A unique watch keeps the names that it has unless others are given. A follow-on takes its watch's. */
export type Correction = Pick<Classification, 'kind'> & {
  [Field in Exclude<keyof Classification, 'kind'>]?: Classification[Field] | undefined;
};

async function followOn(
  tx: Transaction,
  id: string,
  reference: string | null | undefined,
): Promise<Classification> {
  if (!reference) throw new UserError(`To mark ${id} as a follow-on, name the post that it follows.`);
  if (reference === id) throw new UserError(`${id} cannot be a follow-on of itself.`);
  const { meta, watchIds } = await loadShown(tx, reference);
  const watch = meta?.kind === 'family' ? undefined : await tx.watches.find(watchIds?.[0]);
  if (!watch?.shown) {
    throw new UserError(
      `${reference} is ${meta?.kind ?? 'not classified'}, so nothing can follow it. Mark it as unique-watch first.`,
    );
  }
  if (watch.shown.lead === id) {
    throw new UserError(
      `${reference} is a follow-on of ${id}, so ${id} cannot follow it. Mark ${reference} as unique-watch first.`,
    );
  }
  return { kind: 'follow-on', ...nameOf(watch), references_post_id: watch.shown.lead };
}

async function classificationFor(
  tx: Transaction,
  { id, meta }: ShownRecord,
  { kind, ...correction }: Correction,
): Promise<Classification> {
  if (kind === 'follow-on') return followOn(tx, id, correction.references_post_id);
  const kept = kind === 'unique-watch' ? meta : undefined;
  const brand = correction.brand?.trim() || kept?.brand || null;
  // A post that leaves its watch for one of another brand does not take the model along.
  const isOther = kept?.kind === 'follow-on' && brandKey(brand ?? '') !== brandKey(kept.brand ?? '');
  const model = correction.model?.trim() || (!isOther && kept?.model) || null;
  return { kind, brand, model, references_post_id: null };
}

function describe(corrections: { id: string; override: Correction | null }[]): string {
  const posts = listOf(corrections.map(({ id }) => id));
  const kinds = [...new Set(corrections.map(({ override }) => override?.kind))];
  if (kinds.length !== 1) return `Corrected ${posts}`;
  return kinds[0] ? `Marked ${posts} as ${kinds[0]}` : `Cleared the override of ${posts}`;
}

/** Sets sticky overrides, all or none. Null clears one. Gives these posts' changes, then those of any others. */
export async function setOverride(
  store: Store,
  corrections: { id: string; override: Correction | null }[],
  actor: Actor,
  summary = describe(corrections),
): Promise<Change[]> {
  const ids = corrections.map(({ id }) => id);
  await applyEditsTo(store, ids);
  return transact(store, async (tx) => {
    await tx.load(ids);
    for (const { id, override: correction } of corrections) {
      await deriveWatches(tx);
      const record = await loadShown(tx, id);
      const row = overrideRow(tx, record, correction && (await classificationFor(tx, record, correction)));
      if (row !== record.override) writeField(tx, 'override', id, row);
    }
    const { posts, entry } = await logCorrection(tx, { actor, action: 'override', summary }, ids);
    return entry ? posts.map((change) => ({ ...change, entry })) : posts;
  });
}

/** Sets a card field in a post's override, and on the watch that it shows. An empty value clears it. */
export async function setCardField(
  store: Store,
  id: string,
  field: CardField,
  value: string,
  actor: Actor,
): Promise<void> {
  if (field === 'product_url' && value) productAddress(value);
  await applyEditsTo(store, [id]);
  return transact(store, async (tx) => {
    const { override, meta = null, watchIds = [] } = await loadShown(tx, id);
    const watch = await tx.watches.find(watchIdOf({ watchIds, meta }) ?? undefined);
    if (watch) tx.watches.update(watch.id, { [field]: value || undefined });
    writeField(tx, 'override', id, JSON.stringify({ ...parseOverride(override), [field]: value || null }));
    const changes = [{ subject: id, before: (watch ?? meta)?.[field] ?? '', after: value }];
    logAction(tx, { actor, action: 'override', summary: `Set ${field} of ${id}`, changes }, reversalsOf(tx));
  });
}

/** Chooses the picture that cards show, by its position from 0. Null goes back to the first. */
export async function setHero(
  store: Store,
  id: string,
  position: number | null,
  actor: Actor,
): Promise<Change> {
  await applyEditsTo(store, [id]);
  return transact(store, async (tx) => {
    const record = await loadShown(tx, id);
    const picture = pictureAt(record, position ?? 0);
    const value = position ? `${picture.index}` : undefined;
    if (value !== record.hero) writeField(tx, 'hero', id, value);
    const summary = `Made image ${(position ?? 0) + 1} the hero of ${id}`;
    return (await logCorrection(tx, { actor, action: 'hero', summary }, [id])).posts[0] as Change;
  });
}
