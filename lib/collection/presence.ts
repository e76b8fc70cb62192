import { erasePost, eraseTraces } from './curate/removal.ts';
import { readRecords } from './read/posts.ts';
import { type Absence, type Erasure, isShown, possibleIdsOf } from './record.ts';
import { batches, POSTS_AT_ONCE, type Store } from './store.ts';
import { transact } from './write/transact.ts';

// Which posts are still on Bluesky, and what becomes of those that are not.

export interface PostState {
  id: string;
  state: 'shown' | 'hidden' | 'erased';
  /** Storing a post that had `expired` brings it back. */
  erased?: Erasure;
}

/** What the collection holds of each URI. One that it does not know is left out. */
export async function standing(store: Store, uris: string[]): Promise<Map<string, PostState>> {
  const asked = new Set(uris);
  const records = await readRecords(store, uris.flatMap(possibleIdsOf));
  return new Map(
    records
      .filter(({ uri }) => asked.has(uri))
      .map((record): [string, PostState] => {
        const { id, uri, erased } = record;
        return [
          uri,
          erased ? { id, state: 'erased', erased } : { id, state: isShown(record) ? 'shown' : 'hidden' },
        ];
      }),
  );
}

/** Takes posts out of sight until they are stored again. Gives the ids that were shown. */
export async function hide(store: Store, ids: string[], reason: Absence): Promise<string[]> {
  const taken: string[] = [];
  for (const batch of lastBatchFirst(ids)) {
    const wereShown = await transact(store, async (tx) => {
      const kept = (await tx.load(batch)).filter(({ content }) => content);
      for (const { id, hidden } of kept) {
        const { absent: _absent, withheld: _withheld, ...exclusions } = hidden;
        tx.update(id, { hidden: { ...exclusions, [reason]: hidden[reason] ?? Date.now() } });
      }
      return kept.filter(isShown).map(({ id }) => id);
    });
    taken.unshift(...wereShown);
  }
  return taken;
}

export async function hideAuthor(store: Store, did: string, reason: Absence): Promise<string[]> {
  return hide(store, await idsBy(store, did), reason);
}

/** Erases posts' content. A deleted post stays out; one that expired may come back, to its verdict and override. */
export async function erase(store: Store, ids: string[], why: 'deleted' | 'expired'): Promise<string[]> {
  const taken: string[] = [];
  for (const batch of lastBatchFirst(ids)) {
    const hadContent = await transact(store, async (tx) => {
      const records = (await tx.load(batch)).filter(
        ({ erased }) => !erased || (why === 'deleted' && erased !== why),
      );
      for (const record of records) erasePost(tx, record, why);
      await eraseTraces(tx, records);
      return records.filter(({ content }) => content).map(({ id }) => id);
    });
    taken.unshift(...hadContent);
  }
  return taken;
}

/** Ids come oldest first, and a watch's first post goes last, so that no other has to take its place meanwhile. */
function lastBatchFirst(ids: string[]): string[][] {
  return [...batches(ids, POSTS_AT_ONCE)].reverse();
}

/** The ids of an author's posts, shown or hidden, oldest first. */
export function idsBy({ redis, keys }: Store, did: string): Promise<string[]> {
  return redis.zrange(keys.keptBy(did), 0, '-1');
}

/** Every post that is shown or hidden, in the order of ids. */
export async function storedAfter(
  store: Store,
  cursorId: string | undefined,
  limit: number,
): Promise<{ id: string; uri: string; hidden: boolean; blocked: boolean }[]> {
  const ids = await store.redis.zrangebylex(
    store.keys.keptIds,
    cursorId ? `(${cursorId}` : '-',
    '+',
    'LIMIT',
    0,
    limit,
  );
  return (await readRecords(store, ids)).map((record) => ({
    id: record.id,
    uri: record.uri,
    hidden: !isShown(record),
    blocked: 'blocked' in record.hidden,
  }));
}

/** The posts that have been absent since before this time. */
export function absentSince({ redis, keys }: Store, beforeMs: number): Promise<string[]> {
  return redis.zrangebyscore(keys.absent, '-inf', beforeMs);
}
