import { Redis } from 'ioredis';
import { type Collection, openCollection } from '../lib/collection/collection.ts';
import { site } from './site.ts';

const REDIS_PATIENCE_MS = 4000;

let open: { redis: Redis; collection: Collection } | undefined;

/**
 * A lost connection is not retried in the background: the next request makes a new one. So requests fail at
 * once while Redis is away, and the first one after its return succeeds.
 */
export function collection(): Collection {
  if (!open || open.redis.status === 'end') {
    const redis = new Redis(site().redisUrl, {
      retryStrategy: () => null,
      connectTimeout: REDIS_PATIENCE_MS,
      commandTimeout: REDIS_PATIENCE_MS,
      socketTimeout: REDIS_PATIENCE_MS,
    });
    // Commands report the same failures to their requests.
    redis.on('error', () => {});
    // The host decides when the process ends.
    redis.on('connect', () => redis.stream.unref());
    open = { redis, collection: openCollection(redis, site().namespace) };
  }
  return open.collection;
}
