import { Redis } from 'ioredis';
import { openCollection } from '../../lib/collection/collection.ts';

/** Makes the classifier unsure of the sample's `count` newest posts that nobody has corrected. Gives their ids. */
export async function castDoubt(product, count) {
  const redis = new Redis(product.redisUrl);
  const collection = openCollection(redis, 'wristcheck-sample:');
  const { items } = await collection.page({}, { offset: 0, limit: 100 });
  const posts = items.filter(({ corrected }) => !corrected).slice(0, count);
  await collection.recordVerdicts(
    posts.map(({ id, meta }) => ({ id, verdict: { ...meta, confidence: 0.4 } })),
  );
  redis.disconnect();
  return posts.map(({ id }) => id);
}
