import { Redis } from 'ioredis';
import { messageOf } from '../../lib/base/errors.ts';

export const HOST = '127.0.0.1';

/** The name of the one connection that each process holds while it needs the private server. */
const LEASE = 'wristcheck-lease';

/**
 * A lease on the server at `port`, if it is the one that keeps its data in `folder`.
 * `silent` means that something holds the port and will not say what it is.
 */
export async function takeLease(folder: string, port: number): Promise<Redis | 'silent' | 'absent'> {
  const lease = new Redis(port, HOST, {
    connectionName: LEASE,
    lazyConnect: true,
    enableReadyCheck: false,
    retryStrategy: null,
    commandTimeout: 5000,
  });
  let silent = false;
  const notice = (error: unknown): void => {
    silent ||= /timed out|^BUSY/.test(messageOf(error));
  };
  lease.on('error', notice);
  try {
    await lease.connect();
    const answer = await lease.config('GET', 'dir');
    if (Object.values(answer as object).includes(folder)) return lease;
  } catch (error) {
    notice(error);
  }
  lease.disconnect();
  return silent ? 'silent' : 'absent';
}

/** Stops the server too, if this was its last lease. */
export async function giveUp(lease: Redis): Promise<void> {
  try {
    const clients = String(await lease.client('LIST'));
    const others = clients.split(` name=${LEASE} `).length - 2;
    // SHUTDOWN never answers: the connection closes once the data is on disk.
    await (others > 0 ? lease.quit() : lease.shutdown());
  } catch {
    // The server has gone, which is what we wanted.
  } finally {
    lease.disconnect();
  }
}
