import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../base/errors.ts';
import { linkOf } from '../claims.ts';
import type { CardField, Classification } from '../classification.ts';
import { cardFieldsOf, type Override, parseOverride } from '../override.ts';
import { watchIdOf } from '../post.ts';
import { isShown, type ShownRecord } from '../record.ts';
import type { Store } from '../store.ts';
import { settle } from '../write/settle.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Change, changesTo, inWords, logAction, nameOf, type Reversal } from './audit.ts';
import { absorbEdits } from './edits.ts';
import { keepFollowers, writeField } from './fields.ts';

/** A unique watch keeps the names that it has unless others are given. A follow-on takes its first post's. */
export type Correction = Pick<Classification, 'kind'> & {
  [Field in Exclude<keyof Classification, 'kind'>]?: Classification[Field] | undefined;
};

export async function loadShown(tx: Transaction, id: string): Promise<ShownRecord> {
  const [record] = await tx.load([id]);
  if (!isShown(record)) throw new UserError(`There is no post ${id} in the collection.`);
  return record;
}

async function firstPostFor(
  tx: Transaction,
  id: string,
  reference: string | null | undefined,
): Promise<ShownRecord> {
  if (!reference) throw new UserError(`To mark ${id} as a follow-on, name the post that it follows.`);
  if (reference === id) throw new UserError(`${id} cannot be a follow-on of itself.`);
  const { meta = null } = await loadShown(tx, reference);
  const first = watchIdOf({ id: reference, meta });
  if (!first) {
    throw new UserError(
      `${reference} is ${meta?.kind ?? 'not classified'}, so nothing can follow it. Mark it as unique-watch first.`,
    );
  }
  const path = new Set<string>();
  for (
    let link: string | undefined = first;
    link && !path.has(link);
    link = linkOf((await tx.load([link]))[0])
  )
    path.add(link);
  if (path.has(id)) {
    throw new UserError(
      `${reference} is a follow-on of ${id}, so ${id} cannot follow it. Mark ${reference} as unique-watch first.`,
    );
  }
  return loadShown(tx, first);
}

async function classificationFor(
  tx: Transaction,
  record: ShownRecord,
  correction: Correction,
): Promise<Classification> {
  const { kind } = correction;
  if (kind === 'follow-on') {
    const { id, meta } = await firstPostFor(tx, record.id, correction.references_post_id);
    return { kind, brand: meta?.brand ?? null, model: meta?.model ?? null, references_post_id: id };
  }
  const [brand, model] = [correction.brand?.trim() || null, correction.model?.trim() || null];
  const kept = kind === 'unique-watch' ? record.meta : undefined;
  return {
    kind,
    brand: brand ?? kept?.brand ?? null,
    model: model ?? (brand ? null : (kept?.model ?? null)),
    references_post_id: null,
  };
}

function serialise(override: Override): string | undefined {
  return Object.keys(override).length > 0 ? JSON.stringify(override) : undefined;
}

function describe(corrections: { id: string; override: Correction | null }[]): string {
  const posts = nameOf(corrections.map(({ id }) => id));
  const kinds = [...new Set(corrections.map(({ override }) => override?.kind))];
  if (kinds.length !== 1) return `Corrected ${posts}`;
  return kinds[0] ? `Marked ${posts} as ${kinds[0]}` : `Cleared the override of ${posts}`;
}

/** Sets sticky overrides, all or none. Null clears one. Making a first post a follow-on merges two watches. */
export function setOverride(
  store: Store,
  corrections: { id: string; override: Correction | null }[],
  actor: string,
  summary = describe(corrections),
): Promise<Change[]> {
  return transact(store, async (tx) => {
    const ids = corrections.map(({ id }) => id);
    const reversals: Reversal[] = [];
    await absorbEdits(tx, ids);
    for (const { id, override: correction } of corrections) {
      await settle(tx);
      const record = await loadShown(tx, id);
      const current = parseOverride(record.override);
      const classification = correction && (await classificationFor(tx, record, correction));
      const stands = classification
        ? current && isDeepStrictEqual({ ...current, ...classification }, current)
        : !current?.kind;
      if (stands) continue;

      const stamp = classification && { confidence: 1, classified_at: new Date().toISOString() };
      const value = serialise({ ...classification, ...stamp, ...cardFieldsOf(current) });
      await keepFollowers(tx, id, value);
      writeField(tx, 'override', id, value);
      reversals.push({ type: 'override', id, value: record.override });
    }

    const changes = await changesTo(tx, ids);
    if (reversals.length === 0) return changes;
    const entry = logAction(tx, { actor, action: 'override', summary, changes: inWords(changes) }, reversals);
    return changes.map((change) => ({ ...change, entry }));
  });
}

/** Sets one field of rpj/watches' eBay and Reddit cards in a post's override. An empty value clears it. */
export function setCardField(
  store: Store,
  id: string,
  field: CardField,
  value: string,
  actor: string,
): Promise<void> {
  return transact(store, async (tx) => {
    await absorbEdits(tx, [id]);
    const { override, meta } = await loadShown(tx, id);
    writeField(tx, 'override', id, serialise({ ...parseOverride(override), [field]: value || null }));
    const changes = [{ subject: id, before: meta?.[field] ?? '', after: value }];
    logAction(tx, { actor, action: 'override', summary: `Set ${field} of ${id}`, changes }, [
      { type: 'override', id, value: override },
    ]);
  });
}

/** Chooses the picture that cards show, by its position from 0. Null goes back to the first. */
export function setHero(store: Store, id: string, position: number | null, actor: string): Promise<Change> {
  return transact(store, async (tx) => {
    await absorbEdits(tx, [id]);
    const { content, hero } = await loadShown(tx, id);
    const picture = content.pictures[position ?? 0];
    if (!picture) {
      const { length } = content.pictures;
      throw new UserError(
        `${id} has ${length === 1 ? 'one image' : `${length} images`}, so there is no image ${(position ?? 0) + 1}.`,
      );
    }
    const value = position ? `${picture.index}` : undefined;
    if (value !== hero) writeField(tx, 'hero', id, value);
    const changes = await changesTo(tx, [id]);
    const summary = `Made image ${(position ?? 0) + 1} the hero of ${id}`;
    if (value !== hero)
      logAction(tx, { actor, action: 'hero', summary, changes: inWords(changes) }, [
        { type: 'hero', id, value: hero },
      ]);
    return changes[0] as Change;
  });
}
