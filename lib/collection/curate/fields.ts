import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../base/errors.ts';
import type { Classification } from '../classification.ts';
import { authorsRow, cardFieldsOf, isByOperator, type Override, parseOverride } from '../override.ts';
import type { Picture } from '../post.ts';
import { isShown, type PostRecord, type ShownRecord } from '../record.ts';
import type { Transaction } from '../write/transaction.ts';

/** The fields of a record that mirror the operators' hashes. */
export const EDITED_FIELDS = ['override', 'hero'] as const;
export type EditedField = (typeof EDITED_FIELDS)[number];

export async function loadShown(tx: Transaction, id: string): Promise<ShownRecord> {
  const record = await tx.find(id);
  if (!isShown(record)) throw new UserError(`There is no post ${id} in the collection.`);
  return record;
}

/** `position` counts from 0. */
export function pictureAt({ id, content: { pictures } }: ShownRecord, position: number): Picture {
  const picture = pictures[position];
  if (picture) return picture;
  const has = pictures.length === 1 ? 'one image' : `${pictures.length} images`;
  throw new UserError(`${id} has ${has}, so there is no image ${position + 1}.`);
}

/**
 * The post's override row with this classification, or with none. Its card fields stay.
 * An operator's row keeps the author's that it replaces, and clearing it brings that back.
 */
export function overrideRow(
  { store: { author } }: Transaction,
  record: PostRecord,
  classification: (Classification & Pick<Override, 'members'>) | null,
): string | undefined {
  const current = parseOverride(record.override);
  const stands = classification
    ? isDeepStrictEqual({ ...current, ...classification }, current) && (author || isByOperator(current))
    : !current?.kind;
  if (stands) return record.override;
  const origin = author ? { source: 'author' } : { overruled: authorsRow(record.override) };
  const claim = classification
    ? { ...classification, confidence: 1, classified_at: new Date().toISOString(), ...origin }
    : parseOverride(current?.overruled ?? undefined);
  return toRow({ ...claim, ...cardFieldsOf(current) });
}

export function toRow(override: Override): string | undefined {
  return Object.keys(override).length > 0 ? JSON.stringify(override) : undefined;
}

/** Sets or clears a post's field in the operator's hash, and on its record. */
export function writeField(tx: Transaction, field: EditedField, id: string, value: string | undefined): void {
  const { edited, applied } = tx.store.keys;
  for (const key of [edited[field], applied[field]]) {
    if (value === undefined) tx.run('HDEL', key, id);
    else tx.run('HSET', key, id, value);
  }
  tx.update(id, { [field]: value });
}

/** Writes a row whose watch is chosen already, so that nothing is read into its kind. */
export function writeOverride(
  tx: Transaction,
  id: string,
  row: string | undefined,
  watchId: string | undefined,
): void {
  const record = tx.get(id) as PostRecord;
  if (record.override === row && record.claimed?.override === watchId) return;
  writeField(tx, 'override', id, row);
  const { override: _, ...others } = record.claimed ?? {};
  tx.put({ ...record, override: row, claimed: { ...others, ...(watchId && { override: watchId }) } });
}
