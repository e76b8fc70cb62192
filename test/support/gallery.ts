import { afterAll, beforeAll } from 'vitest';
import { openCollection } from '../../lib/collection/collection.ts';
import { startProduct } from './product.ts';
import { startRedis } from './redis.ts';

export const ANN = { did: 'did:plc:ann', handle: 'ann.test', displayName: 'Ann Archer' };
export const BOB = { did: 'did:plc:bob', handle: 'bob.test', displayName: '' };

/** A post as ingest would hand it over. `day` counts from 1 January 2026. */
export function incoming(
  id,
  { author = ANN, day = 0, text = `Post ${id} #WristLog`, alts = [''], facets } = {},
) {
  const sortAt = Date.UTC(2026, 0, 1, 12) + day * 86_400_000;
  return {
    uri: `at://${author.did}/app.bsky.feed.post/${id}`,
    author,
    text,
    facets,
    pictures: alts.map((alt, index) => ({
      index,
      alt,
      fullsize: `https://cdn.example/full/${id}-${index}`,
      thumb: `https://cdn.example/thumb/${id}-${index}`,
      aspectRatio: { width: 4, height: 3 },
    })),
    createdAt: new Date(sortAt).toISOString(),
    sortAt,
  };
}

export function verdict(id, kind, brand = null, model = null, references_post_id = null) {
  const classified_at = '2026-06-01T00:00:00.000Z';
  return { id, verdict: { kind, brand, model, references_post_id, confidence: 0.9, classified_at } };
}

/** Sixty-six posts over two pages: three watches, one of them posted three times, and one of each other kind. */
export async function seedWatches(collection) {
  await collection.store([
    incoming('tudor', {
      text: 'Finally, the BB58 #wristlog',
      alts: ['The dial', 'The gilt bezel', 'The clasp'],
      day: 70,
    }),
    incoming('strap', { text: 'New strap day #WristLog', day: 80 }),
    incoming('beach', { text: 'At the beach, still my #1 #WristLog', day: 130, alts: ['Sand', 'Surf'] }),
    incoming('square', { author: BOB, text: 'A square peg #WristLog', day: 90 }),
    incoming('seiko', { author: BOB, text: 'Flea market find #WristLog', day: 100 }),
    incoming('fair', { author: BOB, text: 'At the fair #WristLog', day: 110 }),
    incoming('box', { text: 'The whole box #WristLog', day: 120 }),
    ...Array.from({ length: 59 }, (_, day) => incoming(`old${day}`, { author: BOB, day })),
  ]);
  await collection.recordVerdicts([
    verdict('tudor', 'unique-watch', 'Tudor', 'Black Bay 58'),
    verdict('strap', 'follow-on', 'Tudor', 'Black Bay 58', 'tudor'),
    verdict('beach', 'follow-on', 'Tudor', 'Black Bay 58', 'tudor'),
    verdict('square', 'unique-watch', 'Bell + Ross', 'BR 03'),
    verdict('seiko', 'unique-watch', 'Seiko', 'SKX007'),
    verdict('fair', 'event'),
    verdict('box', 'family'),
  ]);
}

/** The gallery alone, on a Redis of its own that the test writes to. */
async function startGallery(env = {}, seed = () => {}) {
  const redis = await startRedis();
  const collection = openCollection(redis.client, '');
  await seed(collection, redis.client);
  const settings = {
    HASHTAG_TO_WATCH: '#WristLog',
    REDIS_URL: redis.url,
    RATE_LIMIT_PER_MINUTE: '0',
    ...env,
  };
  const product = await startProduct(settings, { role: 'web' });
  const get = (path, init) => fetch(product.galleryUrl + path, { redirect: 'manual', ...init });
  return {
    url: product.galleryUrl,
    redis,
    collection,
    get,
    text: async (path, init) => (await get(path, init)).text(),
    json: async (path, init) => (await get(path, init)).json(),
    async stop() {
      await product.stop();
      await redis.stop();
    },
  };
}

/** One gallery for a file or a group. */
export function useGallery(env, seed) {
  const gallery = {};
  beforeAll(async () => {
    Object.assign(gallery, await startGallery(env, seed));
  });
  afterAll(() => gallery.stop());
  return gallery;
}
