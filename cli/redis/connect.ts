import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { redisInfo } from './info.ts';
import { joinPrivateRedis } from './private.ts';

const OLDEST_VERSION = '6.2';
const CONNECT_TIMEOUT_MS = 5000;

/** A connection that fails at once if Redis cannot be reached now, and that reconnects for ever afterwards. */
async function connectRedis(url: string): Promise<Redis> {
  let connected = false;
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: (attempt) => (connected ? Math.min(attempt * 100, 1000) : null),
  });
  // A server that is loading its data answers, and is waited for. One that says nothing is not Redis.
  const silence = setTimeout(() => {
    if (redis.stream?.bytesRead) return;
    redis.emit('error', new Error(`no answer in ${CONNECT_TIMEOUT_MS / 1000} s`));
  }, CONNECT_TIMEOUT_MS);
  try {
    await new Promise((resolve, reject) => {
      redis.on('error', reject).connect().then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    throw unreachable(url, error);
  } finally {
    clearTimeout(silence);
  }
  connected = true;
  const { redis_version: version } = await redisInfo(redis);
  if (version && version.localeCompare(OLDEST_VERSION, 'en', { numeric: true }) < 0) {
    redis.disconnect();
    throw new UserError(
      `Redis at ${redisAddress(url)} is version ${version}. Install Redis ${OLDEST_VERSION} or later, or Valkey, or set REDIS_URL to one.`,
    );
  }
  return redis;
}

/** The address without its user name and password, fit to be shown. */
export function redisAddress(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

function unreachable(url: string, error: unknown): UserError {
  const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  return new UserError(
    /NOAUTH|WRONGPASS|password/i.test(cause)
      ? `Redis at ${redisAddress(url)} refused the password. Put the right one in REDIS_URL: redis://:PASSWORD@HOST:PORT, with any % / # ? @ in it percent-encoded.`
      : `Cannot use Redis at ${redisAddress(url)} (${cause}). Start it, correct REDIS_URL, or unset REDIS_URL to run a private one.`,
  );
}

export interface OpenRedis {
  redis: Redis;
  url: string;
  close(): Promise<void>;
}

/** Connects to `REDIS_URL`, or else to the private Redis, which is started if need be. */
export async function openRedis(settings: Settings, logger: Logger): Promise<OpenRedis> {
  const { url, leave } = settings.redisUrl
    ? { url: settings.redisUrl, leave: undefined }
    : await joinPrivateRedis(settings.dataDir, logger);
  const redis = await connectRedis(url).catch(async (error: unknown) => {
    await leave?.();
    throw error;
  });
  logOutages(redis, redisAddress(url), logger);
  return {
    redis,
    url,
    async close() {
      redis.disconnect();
      await leave?.();
    },
  };
}

function logOutages(redis: Redis, address: string, logger: Logger): void {
  let down = false;
  redis.on('reconnecting', () => {
    if (!down) logger.warn(`Lost Redis at ${address}. Trying again until it is back.`);
    down = true;
  });
  redis.on('ready', () => {
    if (down) logger.info('Redis is back.');
    down = false;
  });
}
