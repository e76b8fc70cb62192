import type { ChainableCommander, Redis } from 'ioredis';
import { DAY_MS } from '../lib/base/durations.ts';
import { pick, seeded } from '../lib/base/random.ts';
import type { Classification } from '../lib/collection/classification.ts';

export const HASHTAG = 'WristLog';
export const BUSIEST = { handle: 'collector0.example', brand: 'Seiko', word: 'dial' };

const BRANDS =
  `${BUSIEST.brand} Casio Omega Tudor Rolex Citizen Hamilton Longines Oris Sinn Nomos Orient`.split(' ');
const COMMON = `${BUSIEST.word} the on a my today with strap and this new blue wrist for in light`.split(' ');
const SYLLABLES = 'ba co di fu ga he ki lo mu na po ri sa tu ve wo'.split(' ');
const AUTHORS = 200;
const TID_DIGITS = '234567abcdefghijklmnopqrstuvwxyz';
/** Every size spans the same three years, up to this day. */
const LAST_POST = Date.parse('2026-06-01T00:00:00Z');
const SPAN_MS = 3 * 365 * DAY_MS;

/** A post as rpj/watches stores it. */
export interface OldPost {
  did: string;
  handle: string;
  id: string;
  text: string;
  createdAt: string;
  imageUrls: string[];
  meta: Classification;
}

/** Queues the writes that the rpj/watches listener makes for a post. */
export function listen(
  writes: ChainableCommander,
  { did, handle, id, text, createdAt, imageUrls, meta }: OldPost,
): void {
  const uri = `at://${did}/app.bsky.feed.post/${id}`;
  const byteEnd = Buffer.byteLength(text);
  const index = { byteStart: byteEnd - HASHTAG.length - 1, byteEnd };
  for (const [at, url] of imageUrls.entries()) {
    const entryUri = `${uri}#image${at}`;
    const entry = JSON.stringify({
      uri: entryUri,
      authorHandle: handle,
      authorDisplayName: handle.split('.')[0],
      text,
      imageUrls: [url],
      createdAt,
      postUrl: `https://bsky.app/profile/${handle}/post/${id}`,
      facets: [{ features: [{ $type: 'app.bsky.richtext.facet#tag', tag: HASHTAG }], index }],
    });
    writes
      .lpush('all-doodles:posts', entry)
      .set(`post:${entryUri}`, entry)
      .lpush(`handle:${handle}:posts`, entryUri);
    writes.sadd('all-doodles:processed-uris', entryUri, uri);
  }
  writes.sadd('handles:all', handle);
  writes.hset(
    '__doodles:watch-meta',
    id,
    JSON.stringify({ ...meta, confidence: 0.9, classified_at: createdAt }),
  );
  if (meta.kind === 'unique-watch') {
    writes.rpush(
      '__doodles:watch-canonical',
      JSON.stringify({ post_id: id, brand: meta.brand, model: meta.model }),
    );
  }
}

function recordKey(ms: number): string {
  const digits = (BigInt(ms) * 1_024_000n).toString(32).padStart(13, '0');
  return [...digits].map((digit) => TID_DIGITS[Number.parseInt(digit, 32)]).join('');
}

/** Invented posts, oldest first, with two pictures each on average. A few authors and brands have most of them. */
function* invent(count: number): Generator<OldPost> {
  const random = seeded(1);
  const skewed = (length: number): number => Math.floor(random() ** 3 * length);
  const rareWord = (): string => [0, 1, 2].map(() => SYLLABLES[skewed(SYLLABLES.length)]).join('');
  const name = (length: number): string =>
    Array.from({ length }, () => pick(random, [...TID_DIGITS])).join('');
  const dids = Array.from({ length: AUTHORS }, () => `did:plc:${name(24)}`);
  const watches = dids.map((): Classification[] => []);

  for (let number = 0; number < count; number++) {
    const time = Math.round(LAST_POST - (SPAN_MS * (count - number)) / count);
    const id = recordKey(time);
    const author = skewed(AUTHORS);
    const [did, owned] = [dids[author] as string, watches[author] as Classification[]];
    const chance = random();
    let meta: Classification = {
      kind: pick(random, ['family', 'event', 'other'] as const),
      brand: null,
      model: null,
      references_post_id: null,
    };
    if (chance < 0.4 && owned.length > 0) meta = pick(random, owned);
    else if (chance < 0.85) {
      meta = {
        ...meta,
        kind: 'unique-watch',
        brand: BRANDS[skewed(BRANDS.length)] as string,
        model: `${rareWord()} ${skewed(900)}`,
      };
      owned.push({ ...meta, kind: 'follow-on', references_post_id: id });
    }
    const words = Array.from({ length: 12 }, () => (random() < 0.6 ? pick(random, COMMON) : rareWord()));
    yield {
      did,
      handle: `collector${author}.example`,
      id,
      text: [meta.brand, meta.model, ...words, `#${HASHTAG}`].filter(Boolean).join(' '),
      createdAt: new Date(time).toISOString(),
      imageUrls: Array.from(
        { length: 1 + (number % 3) },
        () => `https://cdn.bsky.app/img/feed_fullsize/plain/${did}/bafkrei${name(52)}@jpeg`,
      ),
      meta,
    };
  }
}

/** Fills a Redis in the layout of rpj/watches. Gives some first posts' ids, from all over the collection. */
export async function seed(redis: Redis, count: number): Promise<string[]> {
  const firstPosts: string[] = [];
  let writes = redis.pipeline();
  for (const post of invent(count)) {
    listen(writes, post);
    if (post.meta.kind === 'unique-watch') firstPosts.push(post.id);
    if (writes.length < 5000) continue;
    await writes.exec();
    writes = redis.pipeline();
  }
  await writes.exec();
  const step = Math.ceil(firstPosts.length / 100);
  return firstPosts.filter((_, at) => at % step === 0);
}
