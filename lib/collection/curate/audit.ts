import { randomUUID } from 'node:crypto';
import { inShort } from '../classification.ts';
import type { Picture, Post } from '../post.ts';
import { readAuthors } from '../read/authors.ts';
import { authorDid, type Exclusion, isShown, type PostRecord, toPost } from '../record.ts';
import type { Store } from '../store.ts';
import { settle } from '../write/settle.ts';
import type { Transaction } from '../write/transaction.ts';

export interface AuditEntry {
  id: string;
  at: string;
  actor: string;
  action: string;
  summary: string;
  /** In words. They never hold a post's text, which may have to be erased. */
  changes: { subject: string; before: string; after: string }[];
}

/** A post as readers saw it before and after. Null where it was not shown. */
export interface Change {
  id: string;
  before: Post | null;
  after: Post | null;
  /** The audit entry of a correction that altered something. */
  entry?: string | undefined;
}

/** One step that takes a change back. */
export type Reversal =
  // `replaces` is the value that the change left. Format 1 did not store it.
  | { type: 'override' | 'hero'; id: string; value?: string | undefined; replaces?: string | null }
  | { type: 'removal'; id: string }
  | { type: 'picture'; id: string; picture: Picture }
  | { type: 'exclusion'; did: string; reason: Exclusion; excluded: boolean }
  | { type: 'note'; label: string; text: string | null };

export interface Undoable {
  entry: AuditEntry;
  reversals: Reversal[];
}

export const UNDO_DEPTH = 1000;

type Action = Pick<AuditEntry, 'actor' | 'action' | 'summary' | 'changes'>;

function stamp(action: Action): AuditEntry {
  return { id: randomUUID(), at: new Date().toISOString(), ...action };
}

/** Logs an action in the commit that makes it. With reversals, `undo` can take it back. Gives the entry's id. */
export function logAction(tx: Transaction, action: Action, steps: Reversal[] = []): string {
  const { keys } = tx.store;
  const entry = stamp(action);
  tx.run('LPUSH', keys.audit, JSON.stringify(entry));
  if (steps.length === 0) return entry.id;
  const reversals = steps.map((step) =>
    step.type === 'override' || step.type === 'hero'
      ? { ...step, replaces: tx.get(step.id)?.[step.type] ?? null }
      : step,
  );
  tx.run('LPUSH', keys.undoStack, JSON.stringify({ entry, reversals } satisfies Undoable));
  tx.run('LTRIM', keys.undoStack, '0', `${UNDO_DEPTH - 1}`);
  return entry.id;
}

/** Logs a change that was made outside the collection. */
export async function recordAction(
  store: Store,
  actor: string,
  action: string,
  summary: string,
): Promise<void> {
  await store.redis.lpush(store.keys.audit, JSON.stringify(stamp({ actor, action, summary, changes: [] })));
}

/** The latest entries, newest first. */
export async function audit({ redis, keys }: Store, limit: number): Promise<AuditEntry[]> {
  return limit > 0 ? (await redis.lrange(keys.audit, 0, limit - 1)).map((row) => JSON.parse(row)) : [];
}

/** What the draft does to these posts. */
export async function changesTo(tx: Transaction, ids: string[]): Promise<Change[]> {
  await settle(tx);
  const authors = await readAuthors(tx.store, (await tx.load(ids)).map(authorDid));
  const view = (record: PostRecord | undefined): Post | null =>
    isShown(record) ? toPost(record, authors.get(authorDid(record))?.author) : null;
  return [...new Set(ids)].map((id) => ({ id, before: view(tx.original(id)), after: view(tx.get(id)) }));
}

export function inWords(changes: Change[]): AuditEntry['changes'] {
  return changes.map(({ id, before, after }) => {
    const facts = (post: Post | null, other: Post | null): string => {
      if (!post) return 'not shown';
      const { meta, hero, pictures } = post;
      const words = [inShort(meta)];
      if (meta?.references_post_id) words.push(`first seen in ${meta.references_post_id}`);
      if (other && hero !== other.hero) words.push(`hero image ${hero + 1}`);
      if (other && pictures.length !== other.pictures.length) words.push(`pictures: ${pictures.length}`);
      return words.join(', ');
    };
    return { subject: id, before: facts(before, after), after: facts(after, before) };
  });
}

/** "3mkv…", or "12 posts". */
export function nameOf(ids: string[]): string {
  return ids.length <= 3 ? ids.join(', ') : `${ids.length} posts`;
}
