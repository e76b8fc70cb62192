import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import { Expected } from './expected.ts';
import { indexChecks } from './indexes.ts';
import { legacyChecks } from './legacy.ts';

export interface ReindexOptions {
  dryRun?: boolean;
  onProgress?(faults: number): void;
}

export interface Reindexed {
  records: number;
  /** Entries of indexes, counts and lists that were missing, wrong or left over. */
  faults: number;
}

/** Longer than a writer in another process waits between its tries for the lock. */
const PAUSE_MS = 12;
const PAUSE_EVERY_MS = 200;

/** Mends all that is derived from the records, in place. It may be cut off anywhere, and run beside writers. */
export async function reindex(store: Store, { dryRun, onProgress }: ReindexOptions = {}): Promise<Reindexed> {
  // An rpj/watches database that is not open yet has lists, and no records to compare them with.
  if (!(await store.redis.exists(store.keys.format, store.keys.records))) return { records: 0, faults: 0 };
  const expected = new Expected(store);
  await expected.load();
  let [faults, pausedAt] = [0, Date.now()];
  // In this order: a row's place in a list is its rank in an index.
  for (const checks of [indexChecks, legacyChecks]) {
    for await (const check of checks(store, expected)) {
      faults += await transact(store, async (tx) => {
        await expected.catchUp();
        const found = await check();
        if (!dryRun && found.faults > 0) tx.runAll(found.operations);
        return found.faults;
      });
      onProgress?.(faults);
      if (Date.now() - pausedAt > PAUSE_EVERY_MS) pausedAt = await sleep(PAUSE_MS).then(Date.now);
    }
  }
  await expected.close();
  return { records: expected.records.size, faults };
}

/** A check in constant time, which finds only the loss of one of the main indexes. */
export async function indexSizes({ redis, keys }: Store): Promise<{ records: number; agree: boolean }> {
  const replies = await redis
    .multi()
    .hlen(keys.records)
    .zcard(keys.keptIds)
    .zcard(keys.shownIds)
    .zcard(keys.posts({}))
    .exec();
  const [records = 0, kept = 0, shown = 0, listed] = (replies ?? []).map(([, size]) => Number(size));
  return { records, agree: records >= kept && kept >= shown && shown === listed };
}
