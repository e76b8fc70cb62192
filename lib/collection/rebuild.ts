import { canonicalWatchOf } from './claims.ts';
import { applyEdits } from './curate/edits.ts';
import type { PostRecord } from './record.ts';
import { POSTS_AT_ONCE, pairs, readFields, type Store, scanHash, spread } from './store.ts';
import { transact } from './write/transact.ts';
import type { Transaction } from './write/transaction.ts';

export interface Rebuilt {
  /** The length of the canonical list. */
  watches: number;
  /** How many of its rows were added or taken out. Every write keeps it current, so mostly none. */
  changed: number;
}

/**
 * Derives the canonical list and the rows of `watch-meta` from the records again, and replaces
 * them in one step. It mends what other programs did to those keys. Readers are served meanwhile; writers wait.
 */
export async function rebuildCanonical(store: Store): Promise<Rebuilt> {
  const { redis, keys } = store;
  await applyEdits(store);
  return transact(store, async (tx) => {
    const due = await mendMeta(tx);
    const watches = due.size;
    let inOrder = await mendIndex(tx, due);
    let leftOver = 0;
    const length = await redis.llen(keys.legacy.canonical);
    for (const [first, last] of ranges(length)) {
      const [listed, indexed] = await Promise.all([
        redis.lrange(keys.legacy.canonical, first, last),
        redis.zrange(keys.canonical, first, `${last}`),
      ]);
      inOrder &&= listed.every((row, at) => row === indexed[at]);
      leftOver += listed.filter((row) => !due.delete(row)).length;
    }
    if (!inOrder || length !== watches) tx.run('copy', keys.canonical, keys.legacy.canonical);
    return { watches, changed: due.size + leftOver };
  });
}

/** Gives the canonical rows that the records call for, each with its post's time. */
async function mendMeta(tx: Transaction): Promise<Map<string, number>> {
  const { store } = tx;
  const due = new Map<string, number>();
  for await (const rows of scanHash(store, store.keys.records)) {
    const listed = await readFields(
      store,
      store.keys.legacy.meta,
      rows.map(([id]) => id),
    );
    for (const [id, json] of rows) {
      const record: PostRecord = JSON.parse(json);
      const meta = record.meta && JSON.stringify(record.meta);
      if (meta && meta !== listed.get(id)) tx.run('HSET', store.keys.legacy.meta, id, meta);
      const watch = canonicalWatchOf(record);
      if (watch) due.set(JSON.stringify(watch), record.sortAt);
    }
  }
  return due;
}

/** True if the index that the list is copied from needed nothing. */
async function mendIndex(tx: Transaction, due: Map<string, number>): Promise<boolean> {
  const { redis, keys } = tx.store;
  let isRight = (await redis.zcard(keys.canonical)) === due.size;
  for (const [first, last] of ranges(due.size)) {
    const indexed = pairs(await redis.zrange(keys.canonical, first, `${last}`, 'WITHSCORES'));
    isRight &&= indexed.every(([row, time]) => due.get(row) === Number(time));
  }
  if (isRight) return true;
  const scored = [...due].flatMap(([row, time]) => [`${time}`, row]);
  tx.runAll([['DEL', keys.canonical], ...spread('ZADD', keys.canonical, scored)]);
  return false;
}

function* ranges(length: number): Generator<[first: number, last: number]> {
  for (let first = 0; first < length; first += POSTS_AT_ONCE) yield [first, first + POSTS_AT_ONCE - 1];
}
