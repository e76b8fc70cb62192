import { beforeEach } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { useRedis } from '../../support/redis.ts';

export const ALL = { offset: 0, limit: 10_000 };
const FIRST_DAY = Date.parse('2026-01-01T00:00:00Z');

export const authorNamed = (name) => ({ did: `did:plc:${name}`, handle: `${name}.test`, displayName: name });

/** An admitted post. `day` places it in time. */
export function incoming(rkey, { by = 'ann', day = 0, pictures = 1, ...fields } = {}) {
  const sortAt = FIRST_DAY + day * 86_400_000;
  return {
    uri: `at://did:plc:${by}/app.bsky.feed.post/${rkey}`,
    cid: `cid-${rkey}`,
    author: authorNamed(by),
    text: `Post ${rkey}`,
    pictures: Array.from({ length: pictures }, (_, index) => ({
      index,
      fullsize: `https://cdn.example/feed_fullsize/${rkey}/${index}`,
      thumb: `https://cdn.example/feed_thumbnail/${rkey}/${index}`,
      alt: '',
    })),
    createdAt: new Date(sortAt).toISOString(),
    sortAt,
    ...fields,
  };
}

export function verdict(kind, fields = {}) {
  const unnamed = { brand: null, model: null, references_post_id: null };
  return { kind, ...unnamed, confidence: 0.9, classified_at: '2026-06-01T00:00:00.000Z', ...fields };
}

/** A fresh collection on a real Redis for each test. */
export function useCollection() {
  const redis = useRedis();
  const context = {};
  beforeEach(async () => {
    Object.assign(context, { redis: redis.client, url: redis.url, collection: openCollection(redis.client) });
  });
  return context;
}

/** Every key under a namespace with its value, without the namespace. */
export async function dump(redis, namespace = '') {
  const read = {
    string: (key) => redis.get(key),
    list: (key) => redis.lrange(key, 0, -1),
    hash: (key) => redis.hgetall(key),
    set: async (key) => (await redis.smembers(key)).sort(),
    stream: (key) => redis.xrange(key, '-', '+'),
    zset: (key) => redis.zrange(key, 0, -1, 'WITHSCORES'),
  };
  const keys = await redis.keys(`${namespace}*`);
  const values = await Promise.all(keys.map(async (key) => read[await redis.type(key)](key)));
  return Object.fromEntries(keys.map((key, at) => [key.slice(namespace.length), values[at]]));
}

export const ids = (page) => (page.items ?? page).map(({ id }) => id);
