import { faultIn, parseOverride } from '../override.ts';
import { readFields, type Store, script } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { listOf, logCorrection } from './audit.ts';
import { EDITED_FIELDS } from './fields.ts';
import { finishHiding } from './hiding.ts';

// Edits that operators make with redis-cli. Their hashes are the source of truth, and the records follow.

export interface Edits {
  /** Ids of the posts whose override or hero changed. */
  changed: string[];
  /** One sentence for each override that cannot be used. */
  problems: string[];
}

/** Why an override cannot be used. */
function objectionTo(id: string, raw: string, isKnown: (id: string) => boolean): string | null {
  const override = parseOverride(raw);
  if (!override) return faultIn(raw);
  const first = override.kind === 'follow-on' ? override.references_post_id : null;
  if (first === id) return 'it follows itself';
  return first && !isKnown(first) ? `it follows ${first}, which is not in the collection` : null;
}

export function problemWith(
  store: Store,
  id: string,
  raw: string,
  isKnown: (id: string) => boolean,
): string | null {
  const objection = objectionTo(id, raw, isKnown);
  return (
    objection &&
    `The override for ${id} is ignored: ${objection}. Mend or delete it in ${store.keys.edited.override}.`
  );
}

/** Brings these posts' records in line with the operators' hashes. */
export async function absorbEdits(tx: Transaction, ids: string[]): Promise<Edits> {
  const { store } = tx;
  const changed = new Set<string>();
  const problems: string[] = [];
  const hashes = await Promise.all(
    EDITED_FIELDS.map(async (field) => {
      const [edited, applied] = await Promise.all(
        [store.keys.edited[field], store.keys.applied[field]].map((key) => readFields(store, key, ids)),
      );
      return { field, edited: edited as Map<string, string>, applied: applied as Map<string, string> };
    }),
  );

  for (const { field, edited, applied } of hashes) {
    const followed =
      field === 'override' ? [...edited.values()].map((raw) => parseOverride(raw)?.references_post_id) : [];
    await tx.load([...ids, ...followed.flatMap((id) => id ?? [])]);
    for (const id of ids) {
      const raw = edited.get(id);
      const objection =
        field === 'override' &&
        raw !== undefined &&
        problemWith(store, id, raw, (first) => Boolean(tx.get(first)));
      if (objection) problems.push(objection);
      // One that is not applied stays pending, and is looked at again.
      const value = objection || !tx.get(id) ? undefined : raw;
      if (value !== applied.get(id)) {
        tx.run(
          ...(value === undefined
            ? ['HDEL', store.keys.applied[field], id]
            : ['HSET', store.keys.applied[field], id, value]),
        );
      }
      if (tx.update(id, { [field]: value })) changed.add(id);
    }
  }
  return { changed: [...changed], problems };
}

/** Call before correcting posts: an edit of theirs that waits is a change of its own. */
export function applyEditsTo(store: Store, ids: string[]): Promise<Edits> {
  return transact(store.author ? { ...store, author: undefined } : store, async (tx) => {
    const edits = await absorbEdits(tx, [...new Set(ids)]);
    const summary = `Edited ${listOf(edits.changed)} in Redis`;
    await logCorrection(tx, { actor: 'redis-cli', action: 'edit', summary }, edits.changed);
    return edits;
  });
}

/** The fields that differ between each pair of hashes, and a digest of their values. */
const readPending = script<[digest: string, ids: string[]]>(`
local ids, facts = {}, {}
for at = 1, #ARGV, 2 do
  local applied, flat = {}, redis.call('HGETALL', ARGV[at + 1])
  for field = 1, #flat, 2 do applied[flat[field]] = flat[field + 1] end
  flat = redis.call('HGETALL', ARGV[at])
  for field = 1, #flat, 2 do
    local id = flat[field]
    if applied[id] ~= flat[field + 1] then
      ids[#ids + 1] = id
      facts[#facts + 1] = id .. flat[field + 1] .. (applied[id] or '')
    end
    applied[id] = nil
  end
  for id, value in pairs(applied) do
    ids[#ids + 1] = id
    facts[#facts + 1] = id .. ' deleted ' .. value
  end
end
return { redis.sha1hex(table.concat(facts)), ids }`);

function pending(store: Store): Promise<[digest: string, ids: string[]]> {
  return readPending(
    store,
    EDITED_FIELDS.flatMap((field) => [store.keys.edited[field], store.keys.applied[field]]),
  );
}

/**
 * Brings the records in line with what operators have edited, blocked and muted. Cheap to call every second; names a
 * problem once, unless `again` is set.
 */
export async function applyEdits(store: Store, { again = false } = {}): Promise<Edits> {
  await finishHiding(store);
  const [digest, ids] = await pending(store);
  if (ids.length === 0 || (digest === store.editsDigest && !again)) {
    store.editsDigest = digest;
    return { changed: [], problems: [] };
  }

  const edits = await applyEditsTo(store, ids);
  // The same edit may be made again, or taken back, before the next look.
  store.editsDigest = edits.changed.length > 0 && edits.problems.length === 0 ? '' : digest;
  return edits;
}
