import { canonicalWatchOf } from './claims.ts';
import { applyEdits } from './curate/edits.ts';
import { byTime, type PostRecord } from './record.ts';
import { readFields, type Store, scanHash, spread } from './store.ts';
import { transact } from './write/transact.ts';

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
    const watches = new Map<string, { id: string; sortAt: number; row: string }>();
    for await (const rows of scanHash(store, keys.records)) {
      const listed = await readFields(
        store,
        keys.legacy.meta,
        rows.map(([id]) => id),
      );
      for (const [id, json] of rows) {
        const record: PostRecord = JSON.parse(json);
        const meta = record.meta && JSON.stringify(record.meta);
        if (meta && meta !== listed.get(id)) tx.run('HSET', keys.legacy.meta, id, meta);
        const watch = canonicalWatchOf(record);
        if (watch) watches.set(id, { id, sortAt: record.sortAt, row: JSON.stringify(watch) });
      }
    }

    const ordered = [...watches.values()].sort(byTime);
    const listed = await redis.lrange(keys.legacy.canonical, 0, -1);
    const inOrder = listed.length === ordered.length && ordered.every(({ row }, at) => row === listed[at]);
    if (inOrder && (await redis.zcard(keys.canonical)) === ordered.length)
      return { watches: ordered.length, changed: 0 };

    tx.run('DEL', keys.canonical);
    tx.runAll(
      spread(
        'ZADD',
        keys.canonical,
        ordered.flatMap(({ sortAt, row }) => [`${sortAt}`, row]),
      ),
    );
    tx.run('copy', keys.canonical, keys.legacy.canonical);
    const before = new Set(listed);
    const kept = ordered.filter(({ row }) => before.has(row)).length;
    return { watches: ordered.length, changed: ordered.length + listed.length - 2 * kept };
  });
}
