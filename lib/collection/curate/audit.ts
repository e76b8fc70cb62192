import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { inShort } from '../classification.ts';
import type { Hashtag } from '../hashtags.ts';
import type { Picture, Post } from '../post.ts';
import { readAuthors } from '../read/authors.ts';
import { authorDid, byTime, type Exclusion, isShown, type PostRecord, toPost } from '../record.ts';
import type { Store } from '../store.ts';
import { DETAILS, nameOf, toWatch, type Watch, type WatchRecord, watchName } from '../watch.ts';
import type { Transaction } from '../write/transaction.ts';
import { deriveWatches } from '../write/watches.ts';
import { EDITED_FIELDS } from './fields.ts';

/** Who makes a change: a program by its name, or a caller, whose id makes the change theirs to undo. */
export type Actor = string | { id: string; name: string };

export interface AuditEntry {
  id: string;
  at: string;
  actor: string;
  action: string;
  summary: string;
  /** In words. They never hold a post's text or a watch's details, which may have to be erased. */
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

/** All that a correction did. A watch is null where it was not public. */
export interface Changes {
  /** The audit entry, unless it was already so. */
  entry?: string | undefined;
  posts: Change[];
  watches: { id: string; before: Watch | null; after: Watch | null }[];
}

/** What a person decides of a watch. */
const WATCH_FIELDS = ['given', 'merged', ...DETAILS] as const;
export type WatchField = (typeof WATCH_FIELDS)[number];

/** One step that takes a change back. */
export type Reversal =
  // `replaces` is the value that the change left, and `watch` the one that `value` meant. Format 1 has neither.
  | {
      type: 'override' | 'hero';
      id: string;
      value?: string | undefined;
      replaces?: string | null;
      watch?: string | null;
    }
  // `byOperator` says whose word `value` was.
  | {
      type: 'watch';
      id: string;
      field: WatchField;
      value?: unknown;
      replaces?: unknown;
      byOperator?: boolean;
    }
  | { type: 'removal'; id: string }
  | { type: 'picture'; id: string; picture: Picture }
  | { type: 'exclusion'; did: string; reason: Exclusion; excluded: boolean }
  | { type: 'hold'; hold: string }
  | { type: 'mutes'; mutes: [key: string, words: string | null][] }
  | ({ type: 'release'; id: string } & Pick<PostRecord, 'waits' | 'released'>)
  | { type: 'hashtags'; hashtags: Hashtag[] }
  | { type: 'note'; label: string; text: string | null };

export interface Undoable {
  entry: AuditEntry;
  reversals: Reversal[];
  /** Whose change it is. A name would not do: it may pass to someone else. Format 1 has none. */
  actorId?: string | undefined;
}

export const UNDO_DEPTH = 1000;
/** An entry lists so many posts. A rename alters every post of its watch, and the log is kept for good. */
const MAX_ROWS = 500;

type Action = Pick<AuditEntry, 'action' | 'summary' | 'changes'> & { actor: Actor };

function stamp({ actor, ...action }: Action): AuditEntry {
  const name = typeof actor === 'string' ? actor : actor.name;
  return { id: randomUUID(), at: new Date().toISOString(), actor: name, ...action };
}

/** Logs an action in the commit that makes it. With reversals, `undo` can take it back. Gives the entry's id. */
export function logAction(tx: Transaction, action: Action, reversals: Reversal[] = []): string {
  const { keys } = tx.store;
  const entry = stamp(action);
  tx.run('LPUSH', keys.audit, JSON.stringify(entry));
  if (reversals.length === 0) return entry.id;
  const actorId = typeof action.actor === 'string' ? undefined : action.actor.id;
  tx.run('LPUSH', keys.undoStack, JSON.stringify({ entry, reversals, actorId } satisfies Undoable));
  tx.run('LTRIM', keys.undoStack, '0', `${UNDO_DEPTH - 1}`);
  return entry.id;
}

/** The steps that take back what the draft does to override rows, heroes and watches. */
export function reversalsOf(tx: Transaction): Reversal[] {
  const ofPosts = tx.revisions().flatMap(({ before, after }) => {
    const watch = before?.claimed?.override ?? null;
    const hasMoved = watch !== (after.claimed?.override ?? null);
    return EDITED_FIELDS.filter(
      (type) => before?.[type] !== after[type] || (type === 'override' && hasMoved),
    ).map(
      (type): Reversal => ({
        type,
        id: after.id,
        value: before?.[type],
        replaces: after[type] ?? null,
        watch,
      }),
    );
  });
  const ofWatches = tx.watches.revisions().flatMap(({ before, after }) =>
    WATCH_FIELDS.filter((field) => !isDeepStrictEqual(before?.[field], after[field])).map(
      (field): Reversal => ({
        type: 'watch',
        id: after.id,
        field,
        value: before?.[field],
        replaces: after[field],
        byOperator: before?.byOperator?.some((detail) => detail === field),
      }),
    ),
  );
  return [...ofPosts, ...ofWatches];
}

/** Logs the draft as one change that can be undone, if it alters anything. `ids` are the posts that were named. */
export async function logCorrection(
  tx: Transaction,
  action: Omit<Action, 'changes'>,
  ids: string[],
): Promise<Changes> {
  const changes = await allChanges(tx, ids);
  const reversals = reversalsOf(tx);
  if (reversals.length === 0) return changes;
  return {
    ...changes,
    entry: logAction(
      tx,
      { ...action, changes: [...inWords(changes.posts), ...detailsInWords(tx)] },
      reversals,
    ),
  };
}

/** Logs a change that was made outside the collection. */
export async function recordAction(
  store: Store,
  actor: Actor,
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
  await deriveWatches(tx);
  const authors = await readAuthors(tx.store, (await tx.load(ids)).map(authorDid));
  const view = (record: PostRecord | undefined): Post | null =>
    isShown(record) ? toPost(record, authors.get(authorDid(record))?.author) : null;
  return [...new Set(ids)].map((id) => ({ id, before: view(tx.original(id)), after: view(tx.get(id)) }));
}

/** What the draft does to these posts, then to every other post and watch that it alters. */
export async function allChanges(tx: Transaction, ids: string[]): Promise<Changes> {
  await deriveWatches(tx);
  const named = new Set(ids);
  const posts = await changesTo(tx, [
    ...ids,
    ...tx
      .drafts()
      .sort(byTime)
      .map(({ id }) => id),
  ]);
  const watches = await viewWatches(
    tx,
    tx.watches.drafts().map(({ id }) => id),
  );
  const notesChanged = (id: string): boolean =>
    tx.watches.original(id)?.privateNotes !== tx.watches.get(id)?.privateNotes;
  return {
    posts: posts.filter(({ id, before, after }) => named.has(id) || !isDeepStrictEqual(before, after)),
    watches: watches.filter(
      ({ id, before, after }) => !isDeepStrictEqual(before, after) || (after && notesChanged(id)),
    ),
  };
}

export async function viewWatches(tx: Transaction, ids: string[]): Promise<Changes['watches']> {
  const pairs = ids.map((id) => ({ id, before: tx.watches.original(id), after: tx.watches.get(id) }));
  const authors = await readAuthors(
    tx.store,
    pairs.flatMap(({ before, after }) => [before?.did ?? [], after?.did ?? []].flat()),
  );
  const view = (record: WatchRecord | undefined): Watch | null =>
    toWatch(record, authors.get(record?.did ?? '')?.author);
  return pairs.map(({ id, before, after }) => ({ id, before: view(before), after: view(after) }));
}

export function detailsInWords(tx: Transaction): AuditEntry['changes'] {
  return tx.watches.revisions().flatMap(({ before, after }) =>
    DETAILS.filter(
      (detail) => detail !== 'statusAt' && !isDeepStrictEqual(before?.[detail], after[detail]),
    ).map((detail) => {
      const subject = `${watchName(nameOf(after))}: ${detail === 'privateNotes' ? 'private notes' : detail}`;
      if (detail === 'status')
        return { subject, before: before?.status ?? 'owned', after: after.status ?? 'owned' };
      const [had, has] = [before?.[detail] !== undefined, after[detail] !== undefined];
      return { subject, before: had ? 'set' : 'none', after: has ? (had ? 'changed' : 'set') : 'none' };
    }),
  );
}

export function inWords(changes: Change[]): AuditEntry['changes'] {
  const rows = changes.map(({ id, before, after }) => {
    const facts = (post: Post | null, other: Post | null): string => {
      if (!post) return 'not shown';
      const { meta, hero, pictures } = post;
      const words = [inShort(meta)];
      if (meta?.references_post_id) words.push(`first seen in ${meta.references_post_id}`);
      if (meta?.kind === 'family' && post.watchIds.length > 0)
        words.push(`with ${post.watchIds.join(' and ')}`);
      if (other && hero !== other.hero) words.push(`hero image ${hero + 1}`);
      if (other && pictures.length !== other.pictures.length) words.push(`pictures: ${pictures.length}`);
      return words.join(', ');
    };
    return { subject: id, before: facts(before, after), after: facts(after, before) };
  });
  if (rows.length <= MAX_ROWS + 1) return rows;
  return [
    ...rows.slice(0, MAX_ROWS),
    { subject: `${rows.length - MAX_ROWS} more posts`, before: '…', after: '…' },
  ];
}

/** "3mkv…", or "12 posts". */
export function listOf(ids: string[], things = 'posts'): string {
  return ids.length <= 3 ? ids.join(', ') : `${ids.length} ${things}`;
}

/** What was done can then no longer be seen or undone. */
export async function clearAudit({ redis, keys }: Store): Promise<void> {
  await redis.del(keys.audit, keys.undoStack);
}
