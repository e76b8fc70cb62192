import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { readTextFile } from '../../lib/config/text-file.ts';
import { withLock } from '../../scripts/lock.js';
import { ensureProgram, installCommand, REDIS } from '../../scripts/programs.js';
import { redisInfo } from './info.ts';

const HOST = '127.0.0.1';

/** The name of the one connection that each process holds while it needs the private server. */
const LEASE = 'wristcheck-lease';

/** Redis removes it when it stops cleanly. */
const PID_FILE = 'redis.pid';

const RESTORE = 'Restore a backup with `wristcheck import`.';

export interface PrivateRedis {
  url: string;
  leave(): Promise<void>;
}

/**
 * Attaches to the Redis in `dataDir`, or starts it. The last process to leave stops it, whichever started it.
 * Leases are connections, so a killed process gives its lease up, and the next one adopts its server.
 */
export async function joinPrivateRedis(dataDir: string, logger: Logger): Promise<PrivateRedis> {
  const folder = makeFolder(join(dataDir, 'redis'));
  const locked = <Result>(work: () => Promise<Result>): Promise<Result> =>
    withLock(join(folder, 'lock'), work);
  const portFile = join(folder, 'port');
  let leaving = false;

  let lease = await locked(async () => {
    const lastPort = Number(readTextFile(portFile)) || undefined;
    const running = lastPort && (await attach(folder, lastPort));
    if (running) return running;
    const port = await freePort(lastPort);
    writeFileSync(portFile, `${port}\n`);
    return startServer(folder, port, logger);
  });
  const port = Number(lease.options.port);

  async function restart(): Promise<void> {
    while (!leaving) {
      try {
        await locked(async () => {
          if (!leaving) lease = (await attach(folder, port)) ?? (await startServer(folder, port, logger));
        });
        lease.once('end', restart);
        return;
      } catch (error) {
        logger.error(messageOf(error));
        await sleep(2000);
      }
    }
  }
  lease.once('end', restart);

  return {
    url: `redis://${HOST}:${port}`,
    async leave() {
      leaving = true;
      if ((await redisInfo(lease)).aof_last_write_status === 'err') {
        logger.warn(
          `The private Redis cannot write to ${folder}, so the latest changes are lost if it stops. Free some space there.`,
        );
      }
      await locked(() => releaseLease(lease));
    },
  };
}

function makeFolder(path: string): string {
  try {
    mkdirSync(path, { recursive: true, mode: 0o700 });
    return realpathSync(path);
  } catch (error) {
    throw new UserError(`Cannot make ${path} (${messageOf(error)}). Set DATA_DIR to a folder that you own.`);
  }
}

/** Two servers on one folder would ruin its files, so none is started while ours may only be busy. */
async function attach(folder: string, port: number): Promise<Redis | undefined> {
  const lease = await acquireLease(folder, port);
  if (typeof lease === 'object') return lease;
  const pid = lease === 'silent' && readTextFile(join(folder, PID_FILE))?.trim();
  if (!pid) return undefined;
  throw new UserError(
    `The private Redis (process ${pid}, port ${port}) does not answer. Try again, or end that process first.`,
  );
}

/** Without the manifest that lists its files, Redis starts empty and writes over them. */
function setAsideUnlisted(files: string, logger: Logger): void {
  const names = existsSync(files) ? readdirSync(files) : [];
  if (names.length === 0 || names.includes('appendonly.aof.manifest')) return;
  const aside = `${files}-${Date.now()}`;
  renameSync(files, aside);
  logger.warn(
    `The append-only file has lost its manifest, so the private Redis starts empty. Its data is kept in ${aside}. ${RESTORE}`,
  );
}

async function startServer(folder: string, port: number, logger: Logger): Promise<Redis> {
  const program = await ensureRedisServer(logger);
  const logFile = join(folder, 'redis.log');
  rmSync(logFile, { force: true });
  setAsideUnlisted(join(folder, 'appendonlydir'), logger);
  const options = {
    bind: HOST,
    port,
    dir: folder,
    appendonly: 'yes',
    save: '',
    logfile: logFile,
    pidfile: join(folder, PID_FILE),
  };
  const args = Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]);
  // Detached, so that Ctrl-C does not take it away before we have finished writing.
  const server = spawn(program, args, { detached: true, stdio: 'ignore' });
  let failure: string | undefined;
  server.on('error', (error) => (failure = error.message));
  server.on('exit', () => (failure = readTextFile(logFile)?.trim().split('\n').at(-1) ?? 'it left no log'));
  server.unref();
  while (failure === undefined) {
    await sleep(20);
    const lease = await acquireLease(folder, port);
    if (typeof lease !== 'object') continue;
    if ((await redisInfo(lease)).loading !== '0') {
      lease.disconnect();
      continue;
    }
    if (readTextFile(logFile)?.includes('aof-load-truncated')) {
      logger.warn(
        `The append-only file in ${folder} was cut short, and the changes past the cut are lost. ${RESTORE}`,
      );
    }
    return lease;
  }
  throw new UserError(
    `The private Redis did not start (${failure}). See ${logFile}, or set REDIS_URL to another.`,
  );
}

/**
 * A lease on the server at `port`, if it is the one that keeps its data in `folder`.
 * `silent` means that something holds the port and will not say what it is.
 */
async function acquireLease(folder: string, port: number): Promise<Redis | 'silent' | 'absent'> {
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
async function releaseLease(lease: Redis): Promise<void> {
  try {
    const clients = String(await lease.client('LIST')).split('\n');
    const leases = clients.filter((client) => client.includes(` name=${LEASE} `));
    // SHUTDOWN never answers: the connection closes once the data is on disk.
    await (leases.length > 1 ? lease.quit() : lease.shutdown());
  } catch {
    // The server has gone, which is what we wanted.
  } finally {
    lease.disconnect();
  }
}

/** The path of `redis-server` or `valkey-server`, installed now if the machine has neither. */
async function ensureRedisServer(logger: Logger): Promise<string> {
  const path = await ensureProgram(REDIS, (message) => logger.info(message));
  if (path) return path;
  throw new UserError(
    `Wristcheck needs Redis. Run \`${installCommand(REDIS)}\`, or set REDIS_URL to a running one.`,
  );
}

/** A port that is free on loopback: `preferred` if it is. */
async function freePort(preferred = 0): Promise<number> {
  const server = createServer().listen(preferred, HOST);
  try {
    await once(server, 'listening');
  } catch (error) {
    if (preferred === 0) throw error;
    return freePort();
  }
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
