import { isDeepStrictEqual } from 'node:util';
import { QuotingError, UserError } from '../../base/errors.ts';
import { lastWatchId } from '../claims.ts';
import { showsOneWatch } from '../classification.ts';
import { knownAuthor } from '../read/authors.ts';
import { HOLD_NOTE } from '../read/held.ts';
import { authorDid, listedUnder } from '../record.ts';
import type { Store } from '../store.ts';
import { merge, setDetail } from '../write/assign.ts';
import { authorOperations } from '../write/authors.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { deriveWatches } from '../write/watches.ts';
import {
  type Actor,
  type AuditEntry,
  allChanges,
  type Change,
  type Changes,
  detailsInWords,
  inWords,
  logAction,
  type Reversal,
  UNDO_DEPTH,
  type Undoable,
} from './audit.ts';
import { absorbEdits } from './edits.ts';
import { setExcluded } from './exclusion.ts';
import { EDITED_FIELDS, writeField, writeOverride } from './fields.ts';
import { writeHashtags } from './hashtags.ts';
import { applyHiding, hiddenHere, readHiding } from './hiding.ts';
import { writeMutes } from './holds.ts';
import { writeNote } from './notes.ts';
import { TRASH_DAYS } from './removal.ts';

export const NOT_UNDOABLE = `That change has been undone already, or is not among the last ${UNDO_DEPTH} that can be.`;
const UNDO_AGAIN = 'Undo again for the change before it.';

async function restore(tx: Transaction, id: string): Promise<boolean> {
  const { redis, keys } = tx.store;
  const kept = await redis.get(keys.trash(id));
  if (!kept) return false;
  const record = hiddenHere(JSON.parse(kept), await readHiding(tx.store));
  tx.put({ ...record, content: listedUnder(record.content, await knownAuthor(tx.store, authorDid(record))) });
  for (const field of EDITED_FIELDS) writeField(tx, field, id, record[field]);
  // The author may have been forgotten meanwhile.
  if (record.content) tx.runAll(authorOperations(keys, record.content.author, record.sortAt));
  tx.run('DEL', keys.trash(id));
  return true;
}

/** Gives the ids of the posts that the step touched, or null if its post is gone. */
async function reverse(tx: Transaction, step: Reversal, later: Change[]): Promise<string[] | null> {
  if (step.type === 'exclusion') return setExcluded(tx, step.did, step.reason, step.excluded, later);
  if (step.type === 'mutes') {
    writeMutes(tx, step.mutes, later);
    return [];
  }
  if (step.type === 'hashtags') {
    await writeHashtags(tx, step.hashtags, later);
    return [];
  }
  if (step.type === 'hold') {
    writeNote(tx, HOLD_NOTE, step.hold);
    return [];
  }
  if (step.type === 'note') {
    writeNote(tx, step.label, step.text);
    return [];
  }
  if (step.type === 'watch') {
    const watch = await tx.watches.find(step.id);
    setDetail(tx, step.id, step.field, step.value, step.byOperator ?? false);
    return watch?.shown || watch?.merged ? [] : null;
  }
  const record = await tx.find(step.id);
  if (step.type === 'removal') return (await restore(tx, step.id)) ? [step.id] : null;
  if (!record?.content) return null;
  if (step.type === 'picture') {
    const { content, removedPictures } = record;
    tx.update(step.id, {
      content: {
        ...content,
        pictures: [...content.pictures, step.picture].sort((a, b) => a.index - b.index),
      },
      removedPictures: removedPictures?.filter((index) => index !== step.picture.index),
    });
  } else if (step.type === 'release') tx.update(step.id, { waits: step.waits, released: step.released });
  else if (step.type === 'override' && step.watch !== undefined)
    writeOverride(tx, step.id, step.value, step.watch ?? undefined);
  else writeField(tx, step.type, step.id, step.value);
  return [step.id];
}

/** Posts that have joined a watch since it was split off go back with the post that it was made for. */
async function rejoinSplits(tx: Transaction, reversals: Reversal[]): Promise<void> {
  await deriveWatches(tx);
  for (const step of reversals) {
    if (step.type !== 'watch' || step.field !== 'given' || step.value) continue;
    const watch = tx.watches.get(step.id);
    if (!watch?.shown || tx.original(watch.madeFor)?.watchIds?.[0] !== watch.id) continue;
    const post = tx.get(watch.madeFor);
    if (post && showsOneWatch(post.meta))
      await merge(tx, watch.id, lastWatchId(post) as string, post.id, false);
  }
}

/** Steps with one subject set the same value. */
function subjectOf(step: Reversal): string | string[] {
  if (step.type === 'mutes') return step.mutes.map(([key]) => `mute ${key}`);
  if (step.type === 'exclusion') return `${step.reason} ${step.did}`;
  if (step.type === 'watch') return `${step.field} ${step.id}`;
  if (step.type === 'hashtags') return step.hashtags.map(({ name }) => `hashtag ${name}`);
  if (step.type === 'hold') return step.type;
  if (step.type === 'note') return `note ${step.label}`;
  return step.type === 'picture' ? `picture ${step.id} ${step.picture.index}` : `${step.type} ${step.id}`;
}

const NOT_UNDONE = 'was not undone, because it has been changed since';

class ChangedSince extends QuotingError {
  constructor({ summary }: AuditEntry, newer?: AuditEntry) {
    const by = newer ? `, by ${newer.actor}: "${newer.summary}"` : '';
    super(`"${summary}" ${NOT_UNDONE}${by}.`, `That ${NOT_UNDONE}.`);
  }
}

function withUndoAgain({ message, unquoted }: QuotingError): QuotingError {
  return new QuotingError(`${message} ${UNDO_AGAIN}`, `${unquoted} ${UNDO_AGAIN}`);
}

/** Taking a change back out of order must not wipe out what was done to the same value later. */
async function refuseIfChanged(
  tx: Transaction,
  { entry, reversals }: Undoable,
  later: Undoable[],
): Promise<void> {
  const subjects = new Set(reversals.flatMap(subjectOf));
  const newer = later.find((each) =>
    each.reversals.flatMap(subjectOf).some((subject) => subjects.has(subject)),
  )?.entry;
  if (newer) throw new ChangedSince(entry, newer);

  // Not every change can be undone, so the values themselves are compared too.
  const rows = reversals.flatMap((step) => (step.type !== 'watch' && 'replaces' in step ? step : []));
  const fields = reversals.filter((step) => step.type === 'watch');
  await absorbEdits(
    tx,
    rows.map(({ id }) => id),
  );
  await tx.watches.load(fields.map(({ id }) => id));
  if (
    rows.some(({ type, id, replaces }) => (tx.get(id)?.[type] ?? null) !== replaces) ||
    fields.some(({ id, field, replaces }) => !isDeepStrictEqual(tx.watches.get(id)?.[field], replaces))
  )
    throw new ChangedSince(entry);
}

/** The change of one audit entry, or the last change provided that it is still this one. */
type Target = { entry: string; isOwnLast?: boolean } | { last: string };

/** Takes back a change, by default the last that has not been taken back. Null if there is none. */
export async function undo(
  store: Store,
  actor: Actor,
  target?: Target,
): Promise<{ undone: AuditEntry; changes: Change[]; watches: Changes['watches'] } | null> {
  const chosen = target && 'entry' in target ? target.entry : undefined;
  const later: Change[] = [];
  const result = await transact(store, async (tx) => {
    const rows = await store.redis.lrange(store.keys.undoStack, 0, chosen ? -1 : 0);
    const stack: Undoable[] = rows.map((row) => JSON.parse(row));
    const at = chosen ? stack.findIndex(({ entry }) => entry.id === chosen) : 0;
    const [row, found] = [rows[at], stack[at]];
    if (target && 'last' in target && target.last !== found?.entry.id)
      throw new UserError('The last change is another one by now, so nothing was undone.');
    if (!row || !found) {
      if (chosen) throw new UserError(NOT_UNDOABLE);
      return null;
    }
    if (chosen) await refuseIfChanged(tx, found, stack.slice(0, at));
    tx.run('LREM', store.keys.undoStack, '1', row);

    const { entry, reversals } = found;
    const touched: (string[] | null)[] = [];
    for (const step of reversals.toReversed()) touched.push(await reverse(tx, step, later));
    if (touched.every((ids) => ids === null)) {
      const cause = `cannot be undone: the post has been deleted, or was removed over ${TRASH_DAYS} days ago.`;
      const refusal = new QuotingError(`"${entry.summary}" ${cause}`, `That ${cause}`);
      if (target && 'entry' in target && !target.isOwnLast) throw refusal;
      // Thrown after the commit, which drops it from the stack.
      return withUndoAgain(refusal);
    }
    await applyHiding(
      tx,
      reversals.flatMap((step) => (step.type === 'release' || step.type === 'picture' ? step.id : [])),
    );
    await rejoinSplits(tx, reversals);
    const ids = touched.flatMap((some) => some ?? []).reverse();
    const { posts, watches } = await allChanges(tx, ids);
    // Like a removal or a block itself, its undoing reports only the posts that come or go.
    const isCorrection = reversals.some(({ type }) => type === 'override' || type === 'watch');
    const changes = isCorrection ? posts : posts.slice(0, new Set(ids).size);
    const words = reversals.some((step) => 'id' in step)
      ? [...inWords(changes), ...detailsInWords(tx)]
      : entry.changes.map(({ subject, before, after }) => ({ subject, before: after, after: before }));
    logAction(tx, { actor, action: 'undo', summary: `Undid: ${entry.summary}`, changes: words });
    return { undone: entry, changes, watches };
  });
  if (result instanceof UserError) throw result;
  return result && { ...result, changes: [...result.changes, ...later] };
}

/** Takes back a caller's own last change. If it has been overwritten it ceases to be theirs, so that they can get past it. */
export function undoOwn(store: Store, actor: Actor, entry: string): ReturnType<typeof undo> {
  return undo(store, actor, { entry, isOwnLast: true }).catch(async (error: unknown) => {
    if (!(error instanceof ChangedSince)) throw error;
    await transact(store, async (tx) => {
      const stack = await readStack(store);
      const at = stack.findIndex((each) => each.entry.id === entry);
      if (at >= 0)
        tx.run('LSET', store.keys.undoStack, `${at}`, JSON.stringify({ ...stack[at], actorId: undefined }));
    });
    throw withUndoAgain(error);
  });
}

async function readStack({ redis, keys }: Store, limit = UNDO_DEPTH): Promise<Undoable[]> {
  return (await redis.lrange(keys.undoStack, 0, limit - 1)).map((row) => JSON.parse(row));
}

export interface UndoableEntry extends AuditEntry, Pick<Undoable, 'actorId'> {
  /** The kinds of value that undoing it would set. */
  reverses: (Reversal['type'] | 'privateNotes' | 'product_url')[];
}

/** The changes that have not been taken back and can be, newest first. */
export async function undoable(store: Store, limit?: number): Promise<UndoableEntry[]> {
  return (await readStack(store, limit)).map(({ entry, reversals, actorId }) => {
    const reverses: UndoableEntry['reverses'] = [...new Set(reversals.map(({ type }) => type))];
    const fields = reversals.flatMap((step) => (step.type === 'watch' ? step.field : []));
    // A merge takes these along too, but nobody reads or writes one.
    for (const field of ['privateNotes', 'product_url'] as const)
      if (fields.includes(field) && !fields.includes('merged')) reverses.push(field);
    return { ...entry, actorId, reverses };
  });
}
