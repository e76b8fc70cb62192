import { brandKey } from '../classification.ts';
import type { Post } from '../post.ts';
import type { Store } from '../store.ts';
import type { Watch } from '../watch.ts';
import type { Page, Range } from './pages.ts';
import { posts } from './posts.ts';
import { watchesById } from './watches.ts';

export interface Person {
  /** Their latest post, which has their name, a picture, and when they were last seen. */
  latest: Post;
  postCount: number;
  watchCount: number;
}

/** Of a model's watches so many are read, since one person may have any number of them. */
const MAX_OF_A_MODEL = 200;

/** Everyone with a post that is shown, those with most posts first. */
export async function people(store: Store, { offset, limit }: Range): Promise<Page<Person>> {
  const { redis, keys } = store;
  const [dids, total] = await Promise.all([
    limit > 0 ? redis.zrevrange(keys.postsByAuthor, offset, offset + limit - 1) : [],
    redis.zcard(keys.postsByAuthor),
  ]);
  return { items: await peopleByDid(store, dids), total };
}

export async function peopleByDid(store: Store, dids: string[]): Promise<Person[]> {
  const { redis, keys } = store;
  const found = await Promise.all(
    dids.map(async (did) => {
      const [ids, postCount, watchCount] = await Promise.all([
        redis.zrevrange(keys.posts({ did }), 0, 0),
        redis.zcard(keys.posts({ did })),
        redis.zcard(keys.watchesBy('worn', did)),
      ]);
      return (await posts(store, ids)).map((latest) => ({ latest, postCount, watchCount }));
    }),
  );
  return found.flat();
}

/** One watch of each other person who owns this model, in any spelling. The most worn come first. */
export async function othersWith(store: Store, { brand, model, owner }: Watch): Promise<Watch[]> {
  if (!brand || !model) return [];
  const start = `[${brandKey(brand)} ${brandKey(model)} `;
  const index = store.keys.watchesBy('name', `brand:${brandKey(brand)}`);
  const members = await store.redis.zrangebylex(
    index,
    start,
    `${start}\u{10ffff}`,
    'LIMIT',
    0,
    MAX_OF_A_MODEL,
  );
  const watches = await watchesById(
    store,
    members.map((member) => member.slice(member.lastIndexOf(' ') + 1)),
  );
  const seen = new Set([owner.did]);
  return watches
    .sort((a, b) => b.postCount - a.postCount || b.lastAt - a.lastAt)
    .filter(({ status, owner: { did } }) => status === 'owned' && !seen.has(did) && seen.add(did));
}
