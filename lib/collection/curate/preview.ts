import { CARD_FIELDS } from '../classification.ts';
import { metaSchema, readVerdict } from '../legacy/entry.ts';
import { unopenedPosts } from '../legacy/upgrade.ts';
import { type Override, parseOverride, readRow } from '../override.ts';
import { parsePostUri } from '../post.ts';
import { batches, readFields, type Store } from '../store.ts';
import { problemWith } from './edits.ts';

export interface Preview {
  /** Overrides that are not in effect yet. Null stands for one that was deleted. */
  waiting: { id: string; override: Override | null }[];
  problems: string[];
}

function isInEffect(raw: string, metaRow: string | undefined): boolean {
  const read = metaRow === undefined ? undefined : readRow(metaSchema, metaRow);
  if (metaRow === undefined || !read || 'fault' in read) return false;
  const override = parseOverride(raw);
  if (override?.kind && 'verdict' in readVerdict(metaRow, raw)) return false;
  return CARD_FIELDS.every(
    (field) => override?.[field] === undefined || (override[field] || undefined) === read.row[field],
  );
}

/** What applying the overrides would do. It writes nothing, and reads a database that has not been opened yet. */
export async function previewEdits(store: Store): Promise<Preview> {
  const { redis, keys } = store;
  const [edited, applied] = await Promise.all([
    redis.hgetall(keys.edited.override),
    redis.hgetall(keys.applied.override),
  ]);
  const pending = Object.entries(edited).filter(([id, raw]) => raw !== applied[id]);
  const named = pending.flatMap(([id, raw]) => [id, parseOverride(raw)?.references_post_id ?? id]);
  const [metas, records] = await Promise.all([
    readFields(store, keys.legacy.meta, named),
    readFields(store, keys.records, named),
  ]);

  const deleted = Object.keys(applied).filter((id) => !Object.hasOwn(edited, id));
  const preview: Preview = { waiting: deleted.map((id) => ({ id, override: null })), problems: [] };
  for (const [id, raw] of pending) {
    const problem = problemWith(store, id, raw, (first) => metas.has(first) || records.has(first));
    if (problem) preview.problems.push(problem);
    else if (!isInEffect(raw, metas.get(id))) preview.waiting.push({ id, override: parseOverride(raw) });
  }
  return preview;
}

/**
 * The ids that would be classified once an rpj/watches database is opened, oldest first: with `again`, also
 * those that have a classification. None when it is open.
 */
export async function previewUnopened(store: Store, { again = false } = {}): Promise<string[]> {
  const { keys } = store;
  const listed = (await unopenedPosts(store)).flatMap(({ uri }) => parsePostUri(uri)?.rkey ?? []).reverse();
  const waiting: string[] = [];
  for (const ids of batches(listed, 1000)) {
    const [metas, overrides] = await Promise.all([
      readFields(store, keys.legacy.meta, ids),
      readFields(store, keys.edited.override, ids),
    ]);
    const isClassified = (id: string): boolean => 'row' in readRow(metaSchema, metas.get(id) ?? '');
    waiting.push(
      ...ids.filter((id) => !parseOverride(overrides.get(id))?.kind && (again || !isClassified(id))),
    );
  }
  return waiting;
}
