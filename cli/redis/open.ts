import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Settings } from '../../lib/config/settings.ts';
import { connectRedis, redisAddress } from './connect.ts';
import { joinPrivateRedis } from './private.ts';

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
