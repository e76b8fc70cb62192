import type { Store } from './store.ts';

// The hashtags that the collection is of, as they were typed and without `#`.

export async function hashtags({ redis, keys }: Store): Promise<string[]> {
  return (await redis.smembers(keys.hashtags)).sort();
}

export async function addHashtags({ redis, keys }: Store, tags: string[]): Promise<void> {
  if (tags.length > 0) await redis.sadd(keys.hashtags, tags);
}
