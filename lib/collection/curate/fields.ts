import { linkOf } from '../claims.ts';
import { showsOneWatch } from '../classification.ts';
import { parseOverride } from '../override.ts';
import type { Transaction } from '../write/transaction.ts';

/** The fields of a record that mirror the operators' hashes. */
export const EDITED_FIELDS = ['override', 'hero'] as const;
export type EditedField = (typeof EDITED_FIELDS)[number];

/** Sets or clears a post's field in the operator's hash, and on its record. */
export function writeField(tx: Transaction, field: EditedField, id: string, value: string | undefined): void {
  const { edited, applied } = tx.store.keys;
  for (const key of [edited[field], applied[field]]) {
    if (value === undefined) tx.run('HDEL', key, id);
    else tx.run('HSET', key, id, value);
  }
  tx.update(id, { [field]: value });
}

/**
 * Call before a post gets this override. A post that took the place of a watch's first post leads only because
 * it is the earliest, so the others are linked to it directly, or they would not follow the correction.
 */
export async function keepFollowers(
  tx: Transaction,
  id: string,
  override: string | undefined,
): Promise<void> {
  const record = tx.get(id);
  const kind = parseOverride(override)?.kind;
  if (record?.meta?.kind !== 'unique-watch' || !linkOf(record) || !kind || !showsOneWatch({ kind })) return;

  for (const follower of await tx.load(await tx.store.redis.zrange(tx.store.keys.watch(id), 0, '-1'))) {
    if (follower.meta?.references_post_id !== id || linkOf(follower) === id) continue;
    const own = parseOverride(follower.override);
    if (own?.kind)
      writeField(tx, 'override', follower.id, JSON.stringify({ ...own, references_post_id: id }));
    else if (follower.verdict)
      tx.update(follower.id, { verdict: { ...follower.verdict, references_post_id: id } });
  }
}
