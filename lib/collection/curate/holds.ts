import { UserError } from '../../base/errors.ts';
import { muteKey } from '../mutes.ts';
import type { IncomingPost } from '../post.ts';
import { HOLD_NOTE, holding, mutedWordsOf, readMutes } from '../read/held.ts';
import { type Hold, isHeld, type PostRecord } from '../record.ts';
import type { Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Actor, type Change, changesTo, inWords, listOf, logAction } from './audit.ts';
import { applyHiding, hideAfterCommit } from './hiding.ts';
import { writeNote } from './notes.ts';

// Muted words, the hold on new posts, and their release.

const MAX_MUTES = 1000;

/** Null takes the mute away. The posts follow before `transact` returns, and their changes are added to `later`. */
export function writeMutes(
  tx: Transaction,
  mutes: [key: string, words: string | null][],
  later: Change[] = [],
): void {
  const { keys } = tx.store;
  for (const [key, words] of mutes) {
    if (words === null) tx.run('HDEL', keys.mutes, key);
    else tx.run('HSET', keys.mutes, key, words);
  }
  if (mutes.length > 0) hideAfterCommit(tx, {}, later);
}

/** Mutes or unmutes phrases, as one change. Gives those that were not so already, and the posts that left or came. */
export async function setMuted(
  store: Store,
  phrases: string[],
  muted: boolean,
  actor: Actor,
): Promise<{ phrases: string[]; changes: Change[] }> {
  if (!phrases.every(muteKey))
    throw new UserError('Punctuation alone cannot be muted: give a word, a number or an emoji.');
  const changes: Change[] = [];
  const changed = await transact(store, async (tx) => {
    const known = new Map(Object.entries(await store.redis.hgetall(store.keys.mutes)));
    const asked = new Map(phrases.map((words) => [muteKey(words), known.get(muteKey(words)) ?? words]));
    const due = [...asked].filter(([key]) => known.has(key) !== muted);
    if (due.length === 0) return [];
    if (muted && known.size + due.length > MAX_MUTES)
      throw new UserError(`At most ${MAX_MUTES} phrases can be muted. Unmute some first.`);
    writeMutes(
      tx,
      due.map(([key, words]) => [key, muted ? words : null]),
      changes,
    );
    const names = due.map(([, words]) => `"${words}"`);
    const [before, after] = muted ? ['allowed', 'muted'] : ['muted', 'allowed'];
    logAction(
      tx,
      {
        actor,
        action: muted ? 'mute' : 'unmute',
        summary: `${muted ? 'Muted' : 'Unmuted'} ${listOf(names, 'phrases')}`,
        changes: names.map((subject) => ({ subject, before, after })),
      },
      [{ type: 'mutes', mutes: due.map(([key, words]) => [key, muted ? null : words]) }],
    );
    return due.map(([, words]) => words);
  });
  return { phrases: changed, changes };
}

/** Says which posts wait from now on. Those that are shown, or wait already, stay so. False if it was so already. */
export function setHold(store: Store, hold: Hold | 'nothing', actor: Actor): Promise<boolean> {
  return transact(store, async (tx) => {
    const before = await holding(store);
    if (before === hold) return false;
    writeNote(tx, HOLD_NOTE, hold);
    const changes = [{ subject: HOLD_NOTE, before, after: hold }];
    logAction(tx, { actor, action: 'hold', summary: `Set the gallery to hold ${hold}`, changes }, [
      { type: 'hold', hold: before },
    ]);
    return true;
  });
}

/** Gives the hold that a new post of one of these authors arrives under. An author is new until a post is shown. */
export async function readHolds(store: Store, dids: string[]): Promise<(did: string) => PostRecord['waits']> {
  const hold = await holding(store);
  if (hold !== 'new authors') return () => (hold === 'nothing' ? undefined : hold);
  const shown = await Promise.all(dids.map((did) => store.redis.exists(store.keys.posts({ did }))));
  const known = new Set(dids.filter((_, at) => shown[at]));
  return (did) => (known.has(did) ? undefined : hold);
}

/** The URIs of those new posts that storing would hold. */
export async function wouldBeHeld(
  store: Store,
  posts: (Pick<IncomingPost, 'uri' | 'author' | 'text'> & { pictures: { alt: string }[] })[],
): Promise<string[]> {
  const dids = posts.map(({ author }) => author.did);
  const [holdFor, findMuted] = await Promise.all([readHolds(store, dids), readMutes(store)]);
  return posts.flatMap(({ uri, author, text, pictures }) =>
    holdFor(author.did) || findMuted(text, ...pictures.map(({ alt }) => alt)).length > 0 ? uri : [],
  );
}

/** Shows held posts. The muted words that they have now never hold them again. */
export function release(store: Store, ids: string[], actor: Actor): Promise<Change[]> {
  return transact(store, async (tx) => {
    const records = await tx.load(ids);
    const other = ids.find((id) => !isHeld(tx.get(id)));
    if (other !== undefined) throw new UserError(`${other} is not held, so nothing was released.`);
    if (ids.length === 0) return [];
    const findMuted = await readMutes(store);
    for (const record of records) {
      const released = [...(record.released ?? []), ...mutedWordsOf(record, findMuted).map(muteKey)];
      tx.update(record.id, { waits: undefined, released });
    }
    await applyHiding(tx, ids);
    const changes = await changesTo(tx, ids);
    const entry = logAction(
      tx,
      { actor, action: 'release', summary: `Released ${listOf(ids)}`, changes: inWords(changes) },
      records.map(({ id, waits, released }) => ({ type: 'release', id, waits, released })),
    );
    return changes.map((change) => ({ ...change, entry }));
  });
}
