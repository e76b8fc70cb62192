import type { Redis } from 'ioredis';
import type { Logger } from 'pino';

/** What `INFO` says, by name. A hosted Redis may leave out any of it. */
export async function redisInfo(redis: Redis): Promise<Partial<Record<string, string>>> {
  const text = await redis.info().catch(() => '');
  return Object.fromEntries([...text.matchAll(/^(\w+):(.*)$/gm)].map(([, name, value]) => [name, value]));
}

export async function warnOfEviction({ redis, logger }: { redis: Redis; logger: Logger }): Promise<void> {
  const { maxmemory_policy: policy = 'noeviction' } = await redisInfo(redis);
  if (policy === 'noeviction') return;
  logger.warn(
    `Redis throws keys away when it is full (${policy}), and posts and corrections with them. Set its maxmemory-policy to noeviction, then run \`wristcheck reindex\`.`,
  );
  // BullMQ reads this from the connection, and would otherwise repeat the warning for each of its own.
  Object.assign(redis.options, { skipVersionCheck: true });
}
