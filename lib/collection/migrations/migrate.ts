import { UserError } from '../../base/errors.ts';
import { FORMAT, storedFormat } from '../format.ts';
import type { Store } from '../store.ts';
import { exportLines } from '../transfer/export.ts';
import { transact } from '../write/transact.ts';
import { makeWatches } from './002-watches.ts';

/** By the format that each leads to. One may be cut off anywhere, run again, and run twice at once. */
const MIGRATIONS: [number, (store: Store, onProgress: (text: string) => void) => Promise<void>][] = [
  [2, makeWatches],
];

export interface MigrateOptions {
  /** Saves an export in the old format, before anything changes. */
  backUp(lines: AsyncIterable<string>, format: number): Promise<void>;
  onProgress?(text: string): void;
}

/** Brings the collection to today's format. Gives the one that it had, or null if there was nothing to do. */
export async function migrate(store: Store, { backUp, onProgress }: MigrateOptions): Promise<number | null> {
  const { redis, keys } = store;
  const from = await storedFormat(store);
  if (from === null || from === FORMAT) return null;

  // Under the write lock, so that of several processes that start together only one makes the backup.
  await transact(store, async () => {
    if (Number(await redis.get(keys.format)) === FORMAT) return;
    await refuseIfRunning(store);
    await backUp(exportLines(store), from);
    // An older process refuses to start on the new format, and one that runs never gets its write lock again.
    await redis.mset(keys.format, FORMAT, keys.migratingFrom, from, keys.writeLock(from), 'migrated');
  });
  for (const [format, run] of MIGRATIONS) if (format > from) await run(store, (text) => onProgress?.(text));
  await redis.del(keys.migratingFrom);
  return from;
}

/** An agent would go on taking turns that it could never finish. Each holds a key and a channel of one name. */
async function refuseIfRunning({ redis, keys }: Store): Promise<void> {
  // Channels are not kept apart by database, as keys are.
  const channels = (await redis.pubsub('CHANNELS', keys.anyAgent)) as string[];
  if (channels.length === 0 || (await redis.exists(channels)) === 0) return;
  throw new UserError(
    `The collection must be migrated to format ${FORMAT}, but an older Wristcheck is running on this Redis. Stop it, on every machine, and try again. Nothing was changed.`,
  );
}
