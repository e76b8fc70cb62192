import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { FORMAT } from '../format.ts';
import { type Store, script } from '../store.ts';

/** How long a killed writer holds the others up. */
const LEASE_MS = 3000;

const extend = script<number>(`
if redis.call('GET', ARGV[1]) ~= ARGV[2] then return 0 end
return redis.call('PEXPIRE', ARGV[1], ARGV[3])`);

const acquire = script<string | null>(`
if not redis.call('SET', ARGV[1], ARGV[2], 'PX', ARGV[3], 'NX') then return false end
return redis.call('GET', ARGV[4]) or ''`);

export interface WriteLock {
  token: string;
  /** The collection's version when the lock was taken. */
  version: string;
  /** `freed` says that a commit has deleted the lock already. */
  release(freed: boolean): Promise<void>;
}

/** One writer at a time, across processes. A commit checks the token, so a lapsed lease can do no harm. */
export async function acquireWriteLock(store: Store): Promise<WriteLock> {
  const token = randomBytes(12).toString('base64url');
  const writeLock = store.keys.writeLock(FORMAT);
  const attempt = (): Promise<string | null> =>
    acquire(store, [writeLock, token, LEASE_MS, store.keys.version]);
  let version = await attempt();
  for (; version === null; version = await attempt()) await sleep(2 + Math.random() * 8);

  // If Redis is away, the lease runs out by itself.
  const lastFor = (ms: number): Promise<unknown> => extend(store, [writeLock, token, ms]).catch(() => 0);
  const renewal = setInterval(() => lastFor(LEASE_MS), LEASE_MS / 6).unref();
  return {
    token,
    version,
    async release(freed) {
      clearInterval(renewal);
      if (!freed) await lastFor(0);
    },
  };
}
